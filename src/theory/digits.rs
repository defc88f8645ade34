//! Sums of base-p digits.

use std::cmp::Ordering;
use std::iter::Sum;

use crate::arith::big::{BitTest, DivRem, UBig};

/// The base-p digits of n, most significant first, for p >= 2. Zero has none.
fn digits(n: &UBig, p: &UBig) -> Vec<UBig> {
    let squares = std::iter::successors(Some(p.clone()), |power| Some(power.sqr()));
    let powers: Vec<UBig> = squares.take_while(|power| power <= n).collect();
    let halve = |parts: Vec<UBig>, power: &UBig| -> Vec<UBig> {
        parts.into_iter().flat_map(|part| <[UBig; 2]>::from(part.div_rem(power))).collect()
    };
    powers.iter().rev().fold(vec![n.clone()], halve).into_iter().skip_while(UBig::is_zero).collect()
}

/// The base-p digits of n, or those at its two ends.
pub(crate) struct Expansion {
    pub digits: Vec<UBig>,
    pub len: usize,
    pub sum: UBig,
}

impl Expansion {
    /// Keeps at most `most` digits, for p >= 2.
    pub fn new(n: &UBig, p: &UBig, most: usize) -> Self {
        let Ok(word) = u64::try_from(p) else { return Self::of(digits(n, p), most) };
        // A word holds several digits, and splits much more quickly than a big integer.
        let per_word = u64::MAX.ilog(word);
        let mut low_first = Vec::new();
        for group in digits(n, &word.pow(per_word).into()).iter().rev() {
            let mut group = u64::try_from(group).unwrap_or(0);
            for _ in 0..per_word {
                low_first.push(u128::from(group % word));
                group /= word;
            }
        }
        Self::of(low_first.into_iter().rev().skip_while(|&digit| digit == 0).collect(), most)
    }

    fn of<T: Into<UBig> + for<'a> Sum<&'a T>>(mut digits: Vec<T>, most: usize) -> Self {
        let (len, sum) = (digits.len(), digits.iter().sum::<T>().into());
        if len > most {
            digits.drain(most.div_ceil(2)..len - most / 2);
        }
        Self { digits: Vec::from_iter(digits.drain(..).map(Into::into)), len, sum }
    }
}

/// s_p(n), for p >= 2.
pub(crate) fn big_digit_sum(n: &UBig, p: &UBig) -> UBig {
    Expansion::new(n, p, 0).sum
}

/// Whether the last few digits alone show that s_p(n) >= p. They nearly always do for a long n.
pub(crate) fn low_digits_reach(n: &UBig, p: &UBig) -> bool {
    const DIGITS: usize = 12;
    DIGITS * p.bit_len() < n.bit_len() && big_digit_sum(&(n % p.pow(DIGITS)), p) >= *p
}

/// s_p(n), for p >= 2 and a sum that fits a word.
pub(crate) fn digit_sum(mut n: u128, p: u64) -> u64 {
    let mut sum = 0;
    while n > u64::MAX.into() {
        sum += (n % u128::from(p)) as u64;
        n /= u128::from(p);
    }
    let mut n = n as u64;
    while n >= p {
        sum += n % p;
        n /= p;
    }
    sum + n
}

/// s_p(n) against p, for p >= 2. It stops at the digit that takes the sum past p.
pub(crate) fn compare_digit_sum(mut n: u128, p: u64) -> Ordering {
    let (mut sum, base) = (0, u128::from(p));
    while n > 0 && sum <= base {
        let above = u64::try_from(n).map_or_else(|_| n / base, |n| (n / p).into());
        (sum, n) = (sum + (n - above * base), above);
    }
    sum.cmp(&base)
}

/// [`compare_digit_sum`] for numbers of any size.
pub(crate) fn compare_big_digit_sum(n: &UBig, p: &UBig) -> Ordering {
    match (u128::try_from(n), u64::try_from(p)) {
        (Ok(n), Ok(p)) => compare_digit_sum(n, p),
        _ => big_digit_sum(n, p).cmp(p),
    }
}
