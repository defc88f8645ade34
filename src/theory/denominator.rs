//! The denominators of the Bernoulli numbers and polynomials (Section 3), in about sqrt(n) steps.

use super::digits::compare_digit_sum;
use crate::arith::big::{Natural, product};
use crate::arith::factor::words::{divisors, prime_factors};
use crate::arith::primes::primality::is_prime;
use crate::arith::primes::sieve::primes_in;
use crate::error::Error;
use crate::names::named;

type Primes = Box<dyn Iterator<Item = u64> + Send>;

/// Up to this multiple of sqrt(n), sieving is cheaper than testing each candidate.
const SIEVED_ROOTS: u64 = 6;

/// A denominator that depends on an index n. It parses from, and prints as, its name.
///
/// ```
/// use korselt::Denominator;
///
/// assert_eq!(Denominator::Polynomial.value(10)?.to_u64(), Some(66));
/// assert!(Denominator::Coprime.primes(198)?.eq([5, 17, 29]));
/// # Ok::<(), korselt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Denominator {
    /// `number`: of B_n. For even n >= 2, the primes p with p - 1 | n.
    Number,
    /// `polynomial`: of B_n(x). It is the product of the last three kinds at n + 1 (Theorem 3.1).
    Polynomial,
    /// `no-constant`: of B_n(x) - B_n, the primes p with s_p(n) >= p.
    NoConstant,
    /// `dividing`: the primes p | n with s_p(n) >= p, for n >= 1.
    Dividing,
    /// `coprime`: the primes p that do not divide n, with s_p(n) >= p, for n >= 1.
    Coprime,
    /// `complement`: the primes p | n with s_p(n) < p, for n >= 1.
    Complement,
    /// `power-sum`: of the polynomial 1^n + ... + x^n. It is n + 1 times `no-constant` at n + 1, and
    /// the one kind that need not be squarefree.
    PowerSum,
}

named!(Denominator, "kind":
    Number "number",
    Polynomial "polynomial",
    NoConstant "no-constant",
    Dividing "dividing",
    Coprime "coprime",
    Complement "complement",
    PowerSum "power-sum",
);

impl Denominator {
    /// The greatest n for [`Denominator::primes`].
    pub const MAX_INDEX: u64 = 10u64.pow(18);

    /// The greatest n for [`Denominator::value`]: 10^14 for the kinds that have about sqrt(n)
    /// digits, and 10^18 for the others.
    pub fn max_value_index(self) -> u64 {
        match self {
            Self::Polynomial | Self::NoConstant | Self::Coprime | Self::PowerSum => 10u64.pow(14),
            _ => Self::MAX_INDEX,
        }
    }

    /// The denominator at n, in about sqrt(n) steps. It fails past [`Denominator::max_value_index`], and
    /// for n = 0 in the kinds that start at 1.
    pub fn value(self, n: u64) -> Result<Natural, Error> {
        self.multiplied_out(n, self.primes(n)?)
    }

    /// The denominator of the k-th derivative of B_n(x), within the limit of [`Denominator::Polynomial`].
    ///
    /// ```
    /// assert_eq!(korselt::Denominator::of_derivative(8, 2)?.to_u64(), Some(3));
    /// # Ok::<(), korselt::Error>(())
    /// ```
    pub fn of_derivative(n: u64, k: u64) -> Result<Natural, Error> {
        Self::Polynomial.multiplied_out(n, Self::derivative_primes(n, k)?)
    }

    /// The primes of [`Denominator::of_derivative`], as [`Denominator::primes`] gives them.
    pub fn derivative_primes(n: u64, k: u64) -> Result<Primes, Error> {
        check_index(n)?;
        // The derivative is n (n - 1) ... (n - k + 1) B_(n-k)(x).
        let primes = Self::Polynomial.primes(n.saturating_sub(k))?;
        Ok(Box::new(primes.filter(move |p| n % p >= k)))
    }

    fn multiplied_out(self, n: u64, primes: Primes) -> Result<Natural, Error> {
        let limit = self.max_value_index();
        if n > limit {
            let limit = limit.ilog10();
            return Err(Error::invalid(format!(
                "past n = 10^{limit} only the primes of this denominator are given"
            )));
        }
        Ok(Natural(product(&primes.collect::<Vec<_>>())))
    }

    /// The primes of the denominator at n, ascending, each as often as it divides it. They are found
    /// as they are asked for, all in about sqrt(n) steps. It fails past [`Denominator::MAX_INDEX`], and for
    /// n = 0 in the kinds that start at 1.
    pub fn primes(self, n: u64) -> Result<Primes, Error> {
        check_index(n)?;
        let passes = move |&p: &u64| compare_digit_sum(n.into(), p).is_ge();
        Ok(match self {
            Self::Number => Box::new(von_staudt_clausen(n).into_iter()),
            Self::NoConstant => Box::new(passing_primes(n)),
            Self::Polynomial if n == 0 => Box::new(std::iter::empty()),
            Self::Polynomial => {
                let coprime = passing_primes(n + 1).filter(move |&p| !(n + 1).is_multiple_of(p));
                Box::new(merged(coprime, distinct_primes(n + 1)))
            }
            Self::PowerSum => {
                Box::new(merged(passing_primes(n + 1), prime_factors(n + 1).into_iter()))
            }
            _ if n == 0 => return Err(Error::invalid(format!("'{self}' is defined from n = 1"))),
            Self::Dividing => Box::new(distinct_primes(n).filter(passes)),
            Self::Coprime => Box::new(passing_primes(n).filter(move |&p| !n.is_multiple_of(p))),
            Self::Complement => Box::new(distinct_primes(n).filter(move |p| !passes(p))),
        })
    }
}

fn check_index(n: u64) -> Result<(), Error> {
    if n > Denominator::MAX_INDEX {
        Err(Error::invalid("n is past the limit, 10^18"))
    } else {
        Ok(())
    }
}

fn distinct_primes(n: u64) -> impl Iterator<Item = u64> {
    let mut primes = prime_factors(n);
    primes.dedup();
    primes.into_iter()
}

/// The primes of the denominator of B_n.
pub(super) fn von_staudt_clausen(n: u64) -> Vec<u64> {
    if n == 0 || n > 1 && n % 2 == 1 {
        return Vec::new();
    }
    let mut divisors = divisors(n);
    divisors.sort_unstable();
    divisors.into_iter().map(|d| d + 1).filter(|&p| is_prime(p)).collect()
}

/// The primes with s_p(n) >= p, ascending.
///
/// Above sqrt(n), with a = floor(n / p), that means n < (a + 1) p <= n + a: one candidate for each a.
fn passing_primes(n: u64) -> impl Iterator<Item = u64> {
    let sieved = SIEVED_ROOTS * n.isqrt() + 2;
    let small = primes_in(2..sieved).filter(move |&p| compare_digit_sum(n.into(), p).is_ge());
    let candidates = (1..=n / sieved).rev().map(move |a| (a, (n + a) / (a + 1)));
    let large = candidates.filter(move |&(a, p)| p >= sieved && (a + 1) * p > n && is_prime(p));
    small.chain(large.map(|(_, p)| p))
}

/// Two ascending runs as one.
fn merged(a: impl Iterator<Item = u64>, b: impl Iterator<Item = u64>) -> impl Iterator<Item = u64> {
    let (mut a, mut b) = (a.peekable(), b.peekable());
    std::iter::from_fn(move || {
        let least = *a.peek().into_iter().chain(b.peek()).min()?;
        a.next_if_eq(&least).or_else(|| b.next())
    })
}
