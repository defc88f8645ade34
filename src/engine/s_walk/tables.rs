//! What all units of one walk share: the primes and their tests.

use std::ops::Range;

use super::digits::FixedPrime;
use crate::arith::primes::sieve::primes_in;
use crate::arith::vector::MAX_LANES;
use crate::arith::vector::columns::Columns;

pub(super) struct Tables {
    pub least_product: u64,
    /// The odd primes that can divide a member, and that the conditions allow.
    pub primes: Vec<u64>,
    /// Whether each odd number is one of them. It is None if the conditions allow all.
    allowed: Option<Vec<bool>>,
    /// The odd primes up to the square root of every R.
    pub sieving: Vec<u64>,
    /// Those of them below the least P.
    pub tests: Vec<FixedPrime>,
    /// The same with their reciprocals, and then a vector of numbers past every range.
    pub roots: Columns<2>,
    /// For each x up to the least P, how many of them are below x.
    ranks: Vec<u32>,
}

impl Tables {
    pub fn new(least_product: u64, stop: u64, allows: impl Fn(u64) -> bool) -> Self {
        let mut primes: Vec<u64> = primes_in(3..stop.isqrt() + 1).collect();
        let all = primes.len();
        primes.retain(|&p| allows(p));
        let allowed = (primes.len() < all).then(|| {
            let mut allowed = vec![false; primes.last().map_or(0, |&p| p as usize / 2 + 1)];
            primes.iter().for_each(|&p| allowed[p as usize / 2] = true);
            allowed
        });
        let sieving = primes_in(3..(stop / least_product).isqrt() + 1).collect();
        let small = &primes[..primes.partition_point(|&p| p < least_product)];
        let mut roots = Columns::default();
        for &p in small.iter().chain(&[least_product; MAX_LANES]) {
            roots.push([p as f64, 1.0 / p as f64]);
        }
        let rank = |x: u64| small.partition_point(|&p| p < x) as u32;
        let ranks = (0..=least_product).map(rank).collect();
        let tests = small.iter().map(|&p| FixedPrime::new(p, stop)).collect();
        Self { least_product, primes, allowed, sieving, tests, roots, ranks }
    }

    /// False only if the odd prime p is in no member that the conditions allow.
    #[inline(always)]
    pub fn allows(&self, p: u64) -> bool {
        self.allowed.as_ref().is_none_or(|allowed| allowed.get(p as usize / 2) == Some(&true))
    }

    pub fn allows_all(&self) -> bool {
        self.allowed.is_none()
    }

    /// The places of the primes in a range that are below the least P.
    #[inline(always)]
    pub fn places(&self, range: Range<u64>) -> Range<usize> {
        let rank = |x: u64| self.ranks[x.min(self.least_product) as usize] as usize;
        rank(range.start)..rank(range.end)
    }

    /// The test of an odd prime below the least P.
    #[inline(always)]
    pub fn test(&self, p: u64) -> &FixedPrime {
        &self.tests[self.ranks[p as usize] as usize]
    }
}
