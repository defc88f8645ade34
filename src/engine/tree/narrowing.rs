//! What the tree takes from the conditions: the primes that it may use, and a required multiple M,
//! which is then part of every product.

use std::ops::Range;

use crate::arith::big::Natural;
use crate::arith::word::gcd;
use crate::query::Query;
use crate::query::conditions::Conditions;
use crate::theory::criterion::Criterion;

/// Numbers that stand for the primes in the estimates.
const SAMPLE: Range<u64> = 1 << 16..(1 << 16) + 4096;

#[derive(Clone)]
pub(super) struct Narrowing {
    /// None if they bar no prime.
    conditions: Option<Conditions>,
    pub criterion: Criterion,
    pub required: Vec<u64>,
    pub multiple: u64,
    pub lambda: u64,
    /// No prime outside this is admitted.
    pub primes: Range<u64>,
    /// For the cost: the part of those that is, and by how much M thins the candidates of some roots.
    pub density: f64,
    pub thinnings: Vec<f64>,
}

impl Narrowing {
    /// Leaves any multiple to the harvest.
    pub fn of_primes(query: &Query, criterion: Criterion) -> Self {
        let conditions = query.conditions();
        let word = |bound: &Natural| bound.to_u64().unwrap_or(u64::MAX).min(1 << 62);
        let (least, most) = (
            conditions.min_prime.as_ref().map_or(0, word).max(criterion.too_small()),
            conditions.max_prime.as_ref().map_or(1 << 62, word),
        );
        let density = conditions.primes_mod.as_ref().map_or(1.0, |(q, residues)| {
            let units = || SAMPLE.filter(|&n| gcd(n, *q) == 1).count() as f64;
            let period = (SAMPLE.end - SAMPLE.start) as f64;
            (residues.len() as f64 * period / (*q as f64 * units())).min(1.0)
        });
        let conditions = conditions.need_primes().then(|| conditions.clone());
        Self {
            conditions,
            criterion,
            required: Vec::new(),
            multiple: 1,
            lambda: 1,
            primes: least..most + 1,
            density,
            thinnings: vec![1.0],
        }
    }

    /// There is none without a multiple, or for one that a word cannot hold. Nor is there for a < -1,
    /// where 2 could be a root and its step too large.
    pub fn with_multiple(&self, query: &Query) -> Option<Self> {
        let criterion = Some(self.criterion).filter(|criterion| criterion.has_small_moduli())?;
        let mut required: Vec<u64> =
            query.required_primes().iter().map(|p| p.try_into().ok()).collect::<Option<_>>()?;
        // 2 cannot be a root.
        if *required.first()? > 2 && criterion.needs_two() {
            required.push(2);
        }
        let multiple = required
            .iter()
            .try_fold(1u64, |product, &p| product.checked_mul(p))
            .filter(|&m| m < 1 << 62)?;
        let lambda = required
            .iter()
            .map(|&p| criterion.modulus(p))
            .fold(1, |lambda, m| lambda / gcd(lambda, m) * m);
        let barring = required.iter().filter(|&&p| !criterion.divides_target(p));
        let density =
            barring.fold(self.density, |density, &p| density * (p as f64 - 2.0) / (p as f64 - 1.0));
        let roots = SAMPLE.filter(|&p| p % 2 == 1 && gcd(p, lambda) == 1).take(64);
        let thinnings = roots
            .map(|p| {
                multiple as f64
                    * (lambda / gcd(lambda, (criterion.modulus(p) as i64).unsigned_abs())) as f64
            })
            .collect();
        Some(Self { required, multiple, lambda, density, thinnings, ..self.clone() })
    }

    /// Whether q may be a prime of n / M.
    #[inline]
    pub fn admits(&self, q: u64) -> bool {
        let suits = |&p: &u64| p != q && !self.criterion.bars(p.min(q), p.max(q));
        q >= self.primes.start
            && self.conditions.as_ref().is_none_or(|conditions| {
                conditions.allow_prime(q) && self.required.iter().all(suits)
            })
    }
}
