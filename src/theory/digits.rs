//! Sums of base-p digits.

use crate::arith::big::{DivRem, UBig};

/// The base-p digits of n, most significant first, for p >= 2. Zero has none.
pub(crate) fn digits(n: &UBig, p: &UBig) -> Vec<UBig> {
    let squares = std::iter::successors(Some(p.clone()), |power| Some(power.sqr()));
    let powers: Vec<UBig> = squares.take_while(|power| power <= n).collect();
    let halve = |parts: Vec<UBig>, power: &UBig| -> Vec<UBig> {
        parts.into_iter().flat_map(|part| <[UBig; 2]>::from(part.div_rem(power))).collect()
    };
    powers.iter().rev().fold(vec![n.clone()], halve).into_iter().skip_while(UBig::is_zero).collect()
}

/// s_p(n), for p >= 2.
pub(crate) fn big_digit_sum(n: &UBig, p: &UBig) -> UBig {
    digits(n, p).into_iter().sum()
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
