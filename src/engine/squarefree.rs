//! The squarefree numbers: a sieve for windows, and a formula for the count of a wide range.

use std::ops::Range;

use crate::query::harvest::Harvest;
use crate::query::plan::Context;
use crate::query::windows::{WindowLen, WindowSearch, Windows};

use crate::arith::primes::mobius::squarefree_count;
use crate::arith::primes::primality::is_prime;
use crate::arith::primes::sieve::primes_in;
use crate::arith::word::cube_root;

pub(crate) fn plan(range: Range<u64>, len: WindowLen) -> Windows<impl WindowSearch> {
    let bound = (cube_root(range.end.into()) + 1).max((range.end.isqrt() + 1).min(1 << 16));
    let primes: Vec<u64> = primes_in(2..bound).collect();
    let search = move |window: Range<u64>, context: &Context, harvest: &mut Harvest| {
        let free = sift(&window, &primes, bound);
        let members = window.clone().zip(free).filter(|&(_, free)| free).map(|(m, _)| m);
        let mut members = members.take_while(|_| !context.cancel.is_cancelled());
        if harvest.needs_factor_count() {
            let cells = small_parts(&window, &primes);
            for m in members.by_ref() {
                let (smooth, factors) = cells[(m - window.start) as usize];
                harvest.add(m, factors + large_factors(m / smooth, bound));
            }
        }
        members.for_each(|m| harvest.add(m, 0));
    };
    let len = len.at(bound);
    Windows { range, len, rate: 12.0 + 50.0 * bound as f64 / len as f64, search }
}

/// Counts a range within one decade by the formula, as one unit.
pub(crate) fn formula(range: Range<u64>) -> Windows<impl WindowSearch> {
    let search = |range: Range<u64>, _: &Context, harvest: &mut Harvest| {
        let count = squarefree_count(range.end - 1) - squarefree_count(range.start - 1);
        harvest.add_unseen(range.start.ilog10() + 1, count);
    };
    // Below this cost the sieve is quick too, and it gives a checksum.
    let cost = 1e8 + 3.0 * (range.end as f64).sqrt();
    let len = range.end - range.start;
    Windows { range, len, rate: cost / len as f64, search }
}

/// Whether each number of the window is squarefree, given the primes below `bound`.
fn sift(window: &Range<u64>, primes: &[u64], bound: u64) -> Vec<bool> {
    let mut free = vec![true; (window.end - window.start) as usize];
    for square in primes.iter().map(|p| p * p) {
        let first = window.start.next_multiple_of(square) - window.start;
        free.iter_mut()
            .skip(first as usize)
            .step_by(square as usize)
            .for_each(|free| *free = false);
    }
    // A large square has a small cofactor. Its root need not be prime.
    for cofactor in 1..=window.end / (bound * bound) {
        let least_root = (window.start as f64 / cofactor as f64).sqrt() as u64;
        let multiples = (least_root.max(bound + 1) - 1..).map(|root| cofactor * root * root);
        for m in multiples.take_while(|&m| m < window.end).filter(|&m| m >= window.start) {
            free[(m - window.start) as usize] = false;
        }
    }
    free
}

/// For each number of the window, the product and the number of the given primes that divide it.
fn small_parts(window: &Range<u64>, primes: &[u64]) -> Vec<(u64, u32)> {
    let mut cells = vec![(1, 0); (window.end - window.start) as usize];
    for &p in primes {
        let first = window.start.next_multiple_of(p) - window.start;
        for (product, count) in cells.iter_mut().skip(first as usize).step_by(p as usize) {
            (*product, *count) = (*product * p, *count + 1);
        }
    }
    cells
}

/// The number of primes of `rest`, which has none below `bound` and is below its cube.
fn large_factors(rest: u64, bound: u64) -> u32 {
    if rest < bound * bound { u32::from(rest > 1) } else { 2 - u32::from(is_prime(rest)) }
}
