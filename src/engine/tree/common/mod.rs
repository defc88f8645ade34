//! Finds n = R q p from the common factor g of x = p - a and y = q - a, for the two largest primes.
//!
//! Write y = g b, s = x + q and h = (R q - d) / x. Then y | n - a d says that b divides R + h, and
//! with R + h = j b,
//!
//! s h = j q b - d.
//!
//! A small p is tried in `tried`: it fixes h modulo q b, and h is nearly always too large. A large
//! p has a small j, so `factored` factors the right side for each j. Both cost less as g grows, and
//! their border moves up with it.

mod factored;
mod multiples;
mod share;
#[cfg(test)]
mod tests;
mod tried;

use std::ops::Range;

use super::tables::Tables;
use crate::arith::primes::primality::is_prime;
use crate::arith::vector::Vector;
use crate::cancel::Cancel;
use factored::FactoredRoots;
use share::Found;
pub(super) use share::Share;
use tried::TriedRoots;

/// Finds the candidates of its zone whose q lies in `seconds`, and whose g is twice one of `halves`. For the
/// large p, g is instead the least even denominator of j / g.
pub(super) fn search<V: Vector>(
    halves: Range<u64>,
    seconds: Range<u64>,
    share: Share,
    tables: &Tables,
    cancel: &Cancel,
    found: &mut impl Found,
) {
    let (mut tried, mut factored) = (TriedRoots::default(), FactoredRoots::<V>::new(tables));
    let (zones, criterion, mut primes) = (&tables.zones, tables.criterion, Vec::new());
    for g in halves.map(|half| 2 * half).take_while(|_| !cancel.is_cancelled()) {
        let class = (criterion.prime(criterion.modulus(seconds.start).next_multiple_of(g))
            ..seconds.end)
            .step_by(g as usize);
        let has_roots = |&q: &u64| zones.last_tree_root(q) < zones.last_common_root(q);
        primes.clear();
        primes
            .extend(class.filter(has_roots).filter(|&q| is_prime(q) && tables.narrowing.admits(q)));
        tried.search::<V>(g, &primes, share, tables, found);
        primes.iter().for_each(|&q| factored.search(g, q, share, found));
    }
    factored.finish(found);
}
