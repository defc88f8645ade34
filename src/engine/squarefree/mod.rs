//! The squarefree numbers: a sieve for windows, and a formula for the count of a wide range.
//!
//! The sieve also strikes the multiples of each small prime that the conditions do not allow. What the small
//! primes leave of a number has at most two primes, and is factored only if the conditions could refuse it.

mod large_primes;

use std::ops::Range;
use std::sync::OnceLock;

use super::multiples;
use crate::arith::big::Natural;
use crate::arith::primes::mobius::squarefree_count;
use crate::arith::primes::sieve::{pack_where, primes_in};
use crate::arith::vector::set_bits;
use crate::arith::word::cube_root;
use crate::cancel::Cancel;
use crate::query::Query;
use crate::query::harvest::Harvest;
use crate::query::plan::Context;
use crate::query::windows::{WindowLen, WindowSearch, Windows};
use large_primes::LargePrimes;

/// Where the large primes of a member matter, the sieve goes on toward the square root: to at most this
/// bound, and this many times the length of a window. Past that, factoring is quicker.
const MOST_DEPTH: u64 = 1 << 26;
const DEPTH_PER_CELL: u64 = 300;

pub(crate) fn plan(range: Range<u64>, len: WindowLen) -> Windows<impl WindowSearch> {
    debug_assert!(range.end <= 1 << 60);
    let bound = (cube_root(range.end.into()) + 1).max((range.end.isqrt() + 1).min(1 << 16));
    let (len, width) = (len.at(bound), range.end.saturating_sub(range.start));
    let depth =
        (range.end.isqrt() + 1).min(MOST_DEPTH).min(DEPTH_PER_CELL * len.min(width)).max(bound);
    let sieve =
        Sieve { bound, primes: primes_in(2..bound).collect(), depth, deeper: OnceLock::new() };
    let search = move |window: Range<u64>, context: &Context, harvest: &mut Harvest| {
        sieve.search(window, &context.cancel, harvest)
    };
    let rate = 12.0 + 50.0 * bound as f64 / len as f64;
    multiples::where_cheaper(Windows { range, len, rate, search })
}

struct Sieve {
    /// The primes below `bound`, whose cube is above the range.
    bound: u64,
    primes: Vec<u64>,
    /// Those from there to `depth`, once a query needs them.
    depth: u64,
    deeper: OnceLock<Vec<u32>>,
}

impl Sieve {
    fn search(&self, window: Range<u64>, cancel: &Cancel, harvest: &mut Harvest) {
        let (query, is_counted) = (harvest.query, harvest.needs_factor_count());
        let wanted = if is_counted { u64::MAX } else { end_of_doubt(query) };
        let large = LargePrimes::new(query, wanted.clamp(self.bound, self.depth));
        let mut free = sift(&window, &self.primes, self.bound);
        let needs_rest = is_counted || !large.are_allowed_up_to(window.end);
        let mut parts = vec![SmallPart::ONE; if needs_rest { free.len() } else { 0 }];
        if needs_rest || query.conditions().need_primes() {
            for p in self.primes_below(large.bound) {
                if !query.allows_prime(p) {
                    cells_of_multiples(&mut free, &window, p).for_each(|free| *free = false);
                } else if needs_rest {
                    cells_of_multiples(&mut parts, &window, p).for_each(|part| part.multiply(p));
                }
            }
        }
        places(&free, cancel).for_each(|place| {
            let (m, mut factors) = (window.start + place as u64, 0);
            if needs_rest {
                let rest = m / parts[place].product();
                if !large.are_allowed_in(rest) {
                    return;
                }
                factors = if is_counted { parts[place].count() + large.count_in(rest) } else { 0 };
            }
            harvest.add(m, factors);
        });
    }

    fn primes_below(&self, end: u64) -> impl Iterator<Item = u64> {
        debug_assert!((self.bound..=self.depth).contains(&end));
        let list = || primes_in(self.bound..self.depth).map(|p| p as u32).collect();
        let deeper = if end > self.bound { &self.deeper.get_or_init(list)[..] } else { &[] };
        let deeper = &deeper[..deeper.partition_point(|&p| u64::from(p) < end)];
        self.primes.iter().copied().chain(deeper.iter().map(|&p| p.into()))
    }
}

/// From this on, the conditions allow all primes or none.
fn end_of_doubt(query: &Query) -> u64 {
    let conditions = query.conditions();
    let end = match query.prime_bound() {
        Some(most) => (most + 1u8).try_into().ok(),
        None if conditions.primes_mod.is_some() => None,
        None => conditions.min_prime.as_ref().map_or(Some(0), Natural::to_u64),
    };
    end.unwrap_or(u64::MAX)
}

/// The places of the true cells, until the run is cancelled.
fn places(cells: &[bool], cancel: &Cancel) -> impl Iterator<Item = usize> {
    let chunks = cells.chunks(64).zip((0..).step_by(64)).take_while(|_| !cancel.is_cancelled());
    chunks.flat_map(|(chunk, start)| {
        set_bits(pack_where(chunk, |&cell| cell)).map(move |bit| start + bit)
    })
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
    for p in primes {
        cells_of_multiples(&mut free, window, p * p).for_each(|free| *free = false);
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

fn cells_of_multiples<'a, T>(
    cells: &'a mut [T],
    window: &Range<u64>,
    divisor: u64,
) -> impl Iterator<Item = &'a mut T> {
    let first = window.start.next_multiple_of(divisor) - window.start;
    cells.iter_mut().skip(first as usize).step_by(divisor as usize)
}

/// Some distinct primes of a number below 2^60, as 16 times their product plus their count. No such number
/// has 16 primes.
#[derive(Clone, Copy)]
struct SmallPart(u64);

impl SmallPart {
    const ONE: Self = Self(16);

    fn multiply(&mut self, p: u64) {
        self.0 = (self.0 & !15) * p + (self.0 & 15) + 1;
    }

    fn product(self) -> u64 {
        self.0 / 16
    }

    fn count(self) -> u32 {
        (self.0 % 16) as u32
    }
}
