//! Spares most squarefree numbers their tests to some bases.
//!
//! A multiple m of a prime p passes only if the order of each base modulo p divides m - 1. That leaves little
//! but the primes, which pass every test whose base they do not divide.

use std::ops::Range;
use std::sync::OnceLock;

use crate::arith::primes::order::order;
use crate::arith::primes::sieve::primes_in;
use crate::engine::striking::strike_by_order;
use crate::query::Query;

/// Only the primes below this strike.
const END_OF_STRIKERS: u64 = 1 << 16;

/// A prime with fewer multiples in the range is not worth finding its order.
const LEAST_MULTIPLES: u64 = 64;

pub(super) struct Bases {
    bases: Vec<u64>,
    depth: u64,
    /// Each odd prime below `depth` that divides no base, with the common order of the bases.
    strikers: OnceLock<Vec<(u64, u64)>>,
}

impl Bases {
    /// None if the query has no test.
    pub fn new(query: &Query, range: &Range<u64>) -> Option<Self> {
        let bases = Vec::from_iter(query.conditions().bases());
        let width = range.end.saturating_sub(range.start);
        let depth = (range.end.isqrt() + 1).min(width / LEAST_MULTIPLES).clamp(3, END_OF_STRIKERS);
        (!bases.is_empty()).then(|| Self { bases, depth, strikers: OnceLock::new() })
    }

    /// Clears the cells of some numbers of the window that fail a test.
    pub fn strike(&self, cells: &mut [bool], window: &Range<u64>) {
        let find_strikers = || {
            let divides_no_base = |p: &u64| self.bases.iter().all(|base| base % p != 0);
            let primes = primes_in(3..self.depth).filter(divides_no_base);
            primes.map(|p| (p, order(&self.bases, p))).collect()
        };
        for &(p, order) in self.strikers.get_or_init(find_strikers) {
            strike_by_order(cells, window.start.into(), p, Some(order));
        }
    }
}

/// The primes of the window, or none if sieving them would take longer than testing them.
pub(super) fn sieved_primes(window: &Range<u64>) -> impl Iterator<Item = u64> + use<> {
    let is_wide = window.end.isqrt() <= window.end - window.start;
    primes_in(if is_wide { window.clone() } else { 0..0 })
}
