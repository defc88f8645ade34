//! Exact Bernoulli polynomials. No digit sum is used, so they can check the paper's formulas.
//!
//! Numbers of small index come from their recurrence, and the others from `zeta`.

mod zeta;

use std::fmt;

use crate::arith::big::{IBig, Natural, UBig, lcm, product};
use crate::arith::primes::sieve::primes_in;
use crate::arith::rational::Rational;
use crate::error::Error;
use crate::parallel::{cores, map_pieces};
use zeta::{Constants, Descent, LEAST_INDEX};

/// The Bernoulli polynomial B_n(x), the sum of C(n, k) B_k x^(n-k), with B_1 = -1/2.
///
/// ```
/// let b4 = korselt::BernoulliPolynomial::new(4)?;
/// assert_eq!(b4.to_string(), "x^4 - 2*x^3 + x^2 - 1/30");
/// assert_eq!(b4.coefficients()[0].to_string(), "-1/30");
/// # Ok::<(), korselt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BernoulliPolynomial {
    coefficients: Vec<Rational>,
}

impl BernoulliPolynomial {
    /// The greatest degree. That polynomial has 350 million digits.
    pub const MAX_DEGREE: u64 = 20_000;

    /// Computes B_n(x) on every core, in about n^2.6 steps. It fails past [`Self::MAX_DEGREE`].
    pub fn new(n: u64) -> Result<Self, Error> {
        Self::derivative(n, 0)
    }

    /// The k-th derivative of B_n(x), which is n (n - 1) ... (n - k + 1) B_(n-k)(x). For k > n it has
    /// the one coefficient 0. Its cost and limit are those of [`Self::new`].
    ///
    /// ```
    /// assert_eq!(korselt::BernoulliPolynomial::derivative(4, 2)?.to_string(), "12*x^2 - 12*x + 2");
    /// # Ok::<(), korselt::Error>(())
    /// ```
    pub fn derivative(n: u64, k: u64) -> Result<Self, Error> {
        if n > Self::MAX_DEGREE {
            return Err(Error::invalid(format!(
                "the degree is past the limit, {}",
                Self::MAX_DEGREE
            )));
        }
        let Some(degree) = n.checked_sub(k) else {
            return Ok(Self { coefficients: vec![Rational::new(IBig::ZERO, UBig::ONE)] });
        };
        let falling = product(&Vec::from_iter(degree + 1..=n));
        let terms = binomials(degree).zip(bernoulli_numbers(degree));
        let mut coefficients: Vec<_> =
            terms.map(|(binomial, number)| number.times(&(binomial * &falling))).collect();
        coefficients.reverse();
        Ok(Self { coefficients })
    }

    /// The coefficients of x^0, x^1 and so on. In B_n(x) itself the first is the Bernoulli number B_n.
    pub fn coefficients(&self) -> &[Rational] {
        &self.coefficients
    }
}

/// The least common denominator.
pub(crate) fn common_denominator(fractions: &[Rational]) -> Natural {
    Natural(fractions.iter().map(|fraction| fraction.denominator().0.clone()).fold(UBig::ONE, lcm))
}

/// Writes it as PARI/GP and Sage do, from the highest power down.
impl fmt::Display for BernoulliPolynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let degree = self.coefficients.len() - 1;
        let term = |&power: &usize| {
            let coefficient = self.coefficients[power].to_string();
            let (sign, size) =
                coefficient.strip_prefix('-').map_or((" + ", &*coefficient), |size| (" - ", size));
            let sign = if power == degree { "" } else { sign };
            let x = if power == 1 { "x".into() } else { format!("x^{power}") };
            match size {
                "0" if degree > 0 => String::new(),
                _ if power == 0 => format!("{sign}{size}"),
                "1" => format!("{sign}{x}"),
                _ => format!("{sign}{size}*{x}"),
            }
        };
        // Decimal digits cost as much as the numbers did.
        let powers: Vec<usize> = (0..=degree).rev().collect();
        let texts = |powers| {
            map_pieces(cores(), powers, |piece| piece.iter().map(term).collect::<String>())
        };
        powers.chunks(1024).flat_map(texts).try_for_each(|text| f.write_str(&text))
    }
}

/// The binomial coefficients of row n.
fn binomials(n: u64) -> impl Iterator<Item = UBig> {
    (0..=n)
        .scan(UBig::ONE, move |next, k| Some(std::mem::replace(next, &*next * (n - k) / (k + 1))))
}

/// B_0, ..., B_n, by the definition: the binomials of row m + 1 times B_0, ..., B_m sum to zero.
fn by_recurrence(n: u64) -> Vec<Rational> {
    let scale = product(&primes_in(2..n + 2).collect::<Vec<_>>());
    let mut scaled = vec![IBig::from(scale.clone())];
    for m in 1..=n {
        let terms = binomials(m + 1).zip(&scaled).map(|(binomial, b)| binomial * b);
        scaled.push(if m > 1 && m % 2 == 1 { IBig::ZERO } else { -terms.sum::<IBig>() / (m + 1) });
    }
    scaled.into_iter().map(|b| Rational::new(b, scale.clone())).collect()
}

/// B_0, ..., B_n.
fn bernoulli_numbers(n: u64) -> Vec<Rational> {
    let mut numbers = by_recurrence(n.min(LEAST_INDEX - 1));
    if n < LEAST_INDEX {
        return numbers;
    }
    // Each descent covers the even indices in (end, start].
    let descent = |start: u64| (start, (start * 7 / 16 * 2).max(LEAST_INDEX - 2));
    let descents = std::iter::successors(Some(descent(n - n % 2)), |&(_, end)| {
        (end >= LEAST_INDEX).then(|| descent(end))
    });
    let constants = Constants::up_to(n);
    let run = |&(start, end): &(u64, u64)| {
        let mut descent = Descent::new(start, &constants);
        (0..(start - end) / 2).map(move |_| descent.next())
    };
    let pieces = map_pieces(cores(), &descents.collect::<Vec<_>>(), |piece| {
        piece.iter().flat_map(run).collect::<Vec<_>>()
    });
    let zero = Rational::new(IBig::ZERO, UBig::ONE);
    numbers.extend(pieces.into_iter().flatten().rev().flat_map(|even| [even, zero.clone()]));
    numbers.truncate(n as usize + 1);
    numbers
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_zeta_function_gives_what_the_recurrence_does() {
        let expected = by_recurrence(1100);
        for n in (250..300).chain([511, 720, 1100]) {
            assert!(bernoulli_numbers(n) == expected[..=n as usize], "{n}");
        }
    }
}
