//! What both halves of the search are given: a share of the work, and a place for candidates.

use std::ops::Range;

use super::super::borders::CommonBorders;
use crate::query::estimate::primes_in_class;
use crate::query::grid::part_of;

/// Takes p, q and R. Both p - a and q - a divide n - a d, for n = R q p. That n may be a little past
/// the range, and p may be composite.
pub(crate) trait Found: FnMut(u64, u64, u64) {}

impl<F: FnMut(u64, u64, u64)> Found for F {}

/// One of some equal shares of the work on each q.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub index: u64,
    pub count: u64,
    /// The roots are dealt out in segments of this many multiples of g.
    pub segment: u64,
}

impl Share {
    /// Shares take slices of the second primes, while each has enough of them that are a modulo g to
    /// pay for its list of roots. Further shares split the work on each prime.
    pub fn of(
        share: u64,
        shares: u64,
        g: u64,
        seconds: Range<u64>,
        borders: &CommonBorders,
    ) -> (Range<u64>, Self) {
        let primes = (seconds.end - seconds.start) as f64 * primes_in_class(g, seconds.end as f64);
        let slices = ((primes / borders.least_seconds) as u64).clamp(1, shares);
        let (slice, index) = (share % slices, share / slices);
        let count = (shares - slice).div_ceil(slices);
        (part_of(&seconds, slice, slices), Self { index, count, segment: borders.segment })
    }
}
