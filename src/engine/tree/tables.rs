//! What all units of one search share: the small primes and their products.

use std::ops::Range;

use super::narrowing::Narrowing;
use super::node::SLACK;
use super::tuning::Tuning;
use super::zones::Zones;
use crate::arith::modular::modulus::MAX_MODULUS;
use crate::arith::primes::sieve::primes_in;
use crate::arith::primes::small_primes::SmallPrimes;
use crate::theory::criterion::Criterion;

/// How many products the test for smoothness uses in each tier of limits. They are even, for
/// two chains. Past the last tier, Fermat's test alone is cheaper.
const TIER_PRODUCTS: [usize; 9] = [2, 4, 6, 8, 12, 16, 22, 30, 40];

/// The products hold only primes below this.
const SMALL: u64 = 4096;

/// The tiers, with the last one for larger limits.
pub(super) const TIERS: usize = TIER_PRODUCTS.len() + 1;

pub(super) struct Tables {
    pub range: Range<u128>,
    /// The end of the range as the zones see it, and that rounded up: see [`Zones::reach`].
    pub reach: u128,
    pub stop: f64,
    pub criterion: Criterion,
    pub narrowing: Narrowing,
    /// No root is as large as this.
    pub root_bound: u64,
    pub tuning: Tuning,
    pub zones: Zones,
    /// The primes below `prime_limit` that can divide n. Below a root, only they are branched on.
    pub primes: Vec<u32>,
    pub prime_limit: u64,
    /// Small primes that no rest may have.
    pub barred: SmallPrimes,
    /// Products of consecutive primes, each at most 2^48.
    products: Vec<f64>,
    /// The least prime that each tier lacks.
    tier_limits: [u64; TIERS - 1],
    /// Each prime with the product of the primes up to it, while that is below 2^90.
    primorials: Vec<(u64, f64)>,
}

impl Tables {
    pub fn new(
        range: Range<u128>,
        narrowing: Narrowing,
        tuning: Tuning,
        zones: Zones,
        prime_limit: u64,
    ) -> Self {
        let (criterion, reach) = (narrowing.criterion, zones.reach(range.end));
        let admitted = |end: u64| {
            primes_in(criterion.least_prime().min(end)..end).filter(|&p| narrowing.admits(p))
        };
        let mut small = admitted(SMALL).peekable();
        let (mut products, mut tier_limits) = (Vec::new(), [0; TIERS - 1]);
        for (limit, count) in tier_limits.iter_mut().zip(TIER_PRODUCTS) {
            while products.len() < count {
                let mut product = 1;
                while let Some(p) = small.next_if(|p| p * product <= MAX_MODULUS) {
                    product *= p;
                }
                products.push(product as f64);
            }
            *limit = small.peek().copied().unwrap_or(SMALL);
        }
        let primorials = admitted(72).scan(1.0, |product, p| {
            *product *= p as f64 * SLACK;
            Some((p, *product))
        });
        let (primes, primorials) =
            (admitted(prime_limit).map(|p| p as u32).collect(), primorials.collect());
        drop(small);
        let barred =
            SmallPrimes::new(|p| !narrowing.admits(p) && !narrowing.lambda.is_multiple_of(p));
        Self {
            reach,
            stop: reach as f64 * SLACK,
            root_bound: criterion.root_bound(range.end),
            range,
            criterion,
            narrowing,
            tuning,
            zones,
            primes,
            prime_limit,
            barred,
            products,
            tier_limits,
            primorials,
        }
    }

    /// The residue that n must have for its prime q.
    #[inline(always)]
    pub fn target(&self, q: u64) -> f64 {
        self.criterion.target(self.criterion.modulus(q)) as f64
    }

    /// The first tier whose products hold every prime below `limit`.
    pub fn tier(&self, limit: u64) -> usize {
        self.tier_limits.partition_point(|&lacking| lacking < limit)
    }

    /// The products of a tier, or none for the last.
    pub fn products(&self, tier: usize) -> &[f64] {
        &self.products[..TIER_PRODUCTS.get(tier).copied().unwrap_or(0)]
    }

    /// A bound on the squarefree numbers whose greatest prime is q.
    pub fn largest_with_prime(&self, q: u64) -> f64 {
        let known = self.primorials.iter().take_while(|_| q < 72).find(|&&(p, _)| p == q);
        known.map_or(f64::INFINITY, |&(_, primorial)| primorial)
    }
}
