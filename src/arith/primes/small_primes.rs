//! A quick look for small prime factors, in vectors.

use super::sieve::primes_in;
use crate::arith::vector::Vector;

/// A larger prime divides too few numbers to be worth the look.
const LIMIT: u64 = 100;

/// Some odd primes below 100, as their reciprocals.
#[derive(Default)]
pub(crate) struct SmallPrimes(Vec<f64>);

impl SmallPrimes {
    pub fn new(is_wanted: impl Fn(u64) -> bool) -> Self {
        Self(primes_in(3..LIMIT).filter(|&p| is_wanted(p)).map(|p| 1.0 / p as f64).collect())
    }

    /// False only if one of the primes divides n, for n up to 2^48. A quotient that is no integer is
    /// then at least 15 / (16 p) from one.
    #[inline(always)]
    pub fn may_lack_all<V: Vector>(&self, n: V) -> V::Mask {
        let mut nearest = V::one();
        for &reciprocal in &self.0 {
            nearest = nearest.min_abs((n * V::splat(reciprocal)).fraction());
        }
        V::splat(0.75 / LIMIT as f64).lt(nearest)
    }
}
