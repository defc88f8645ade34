//! What all units of one walk share: the primes and their tests.

use std::ops::Range;

use super::digits::FixedPrime;
use crate::arith::primes::sieve::primes_in;
use crate::arith::vector::MAX_LANES;
use crate::arith::vector::columns::Columns;

pub(super) struct Tables {
    pub least_product: u64,
    /// The odd primes that can divide a member.
    pub primes: Vec<u64>,
    /// Those of them below the least P.
    pub tests: Vec<FixedPrime>,
    /// The same with their reciprocals, and then a vector of numbers past every range.
    pub roots: Columns<2>,
    /// For each x up to the least P, how many of them are below x.
    ranks: Vec<u32>,
}

impl Tables {
    pub fn new(least_product: u64, stop: u64) -> Self {
        let primes: Vec<u64> = primes_in(3..stop.isqrt() + 1).collect();
        let small = &primes[..primes.partition_point(|&p| p < least_product)];
        let mut roots = Columns::default();
        for &p in small.iter().chain(&[least_product; MAX_LANES]) {
            roots.push([p as f64, 1.0 / p as f64]);
        }
        let rank = |x: u64| small.partition_point(|&p| p < x) as u32;
        let ranks = (0..=least_product).map(rank).collect();
        let tests = small.iter().map(|&p| FixedPrime::new(p, stop)).collect();
        Self { least_product, primes, tests, roots, ranks }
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
