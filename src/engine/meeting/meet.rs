//! One *meeting*: finds all members that have a given core.

use super::core::Core;
use super::ground::Ground;
use super::group::{Cosets, Group};
use super::join::Join;
use super::moves::Moves;
use super::outlook::Borders;
use super::problem::Problem;
use super::side::{Parts, Shelving, Side};
use crate::arith::big::UBig;
use crate::arith::vector::Vector;
use crate::arith::word::remainder;
use crate::cancel::Cancel;
use crate::query::harvest::Harvest;

/// What one meeting leaves to the next, since fresh memory is slow.
pub(super) struct Memory {
    pub heads: Side,
    pub tails: Side,
    pub join: Join,
}

/// What the meetings of a unit share.
pub(super) struct Meeter<'a, 'h> {
    pub problem: &'a Problem,
    pub borders: &'a Borders,
    pub shelving: Shelving,
    pub memory: &'a mut Memory,
    pub cancel: &'a Cancel,
    pub harvest: &'a mut Harvest<'h>,
}

impl Meeter<'_, '_> {
    /// Offers the members whose heads lie in every `shares`-th coset, from the one numbered `share`.
    #[inline(always)]
    pub fn meet<V: Vector>(&mut self, core: &Core, ground: &Ground, [share, shares]: [u32; 2]) {
        let (problem, borders, group) = (self.problem, self.borders, &Group::new(core));
        let Some(target) = group.target(core, problem) else { return };
        let moves = &Moves::new(core, ground, problem, borders.slack(ground), borders.balance);
        let cosets = &Cosets::new(Cosets::choose(core, problem, borders.cosets(moves.tails)).0);
        let parts = Parts { moves, group, cosets, shelving: self.shelving };
        let Memory { heads, tails, join } = self.memory;
        heads.set_heads(parts);
        tails.set_tails(parts, target);

        let (mut subset, mut primes) = (Vec::new(), Vec::new());
        for coset in (share as usize..cosets.len()).step_by(shares as usize) {
            if self.cancel.is_cancelled() {
                return;
            }
            join.run::<V>([heads, tails], group, cosets, coset);
            for (head, tail) in
                join.matches().filter(|(head, tail)| head.weight + tail.weight <= moves.slack)
            {
                subset.clear();
                head.names.iter().for_each(|&name| heads.moves_of(name, &mut subset));
                let head_len = subset.len();
                tail.names.iter().for_each(|&name| tails.moves_of(name, &mut subset));
                // Any other pair is too heavy, or is met again with its own cut.
                if moves.is_cut_at(&subset, head_len) {
                    primes_of(core, moves, &subset, &mut primes);
                    judge(core, &primes, problem, self.harvest);
                }
            }
        }
    }
}

/// The primes of n / M for a subset of the moves.
fn primes_of(core: &Core, moves: &Moves, subset: &[usize], primes: &mut Vec<u64>) {
    primes.clear();
    primes.extend(&moves.ground);
    for dropped in subset.iter().flat_map(|&index| moves.dropped(index)) {
        primes.retain(|p| p != dropped);
    }
    primes.extend(&core.primes);
    primes.extend(subset.iter().rev().flat_map(|&index| moves.added(index)));
}

/// Offers n if it meets the criterion at each of these primes. The last are the likeliest to fail.
fn judge(core: &Core, primes: &[u64], problem: &Problem, harvest: &mut Harvest) {
    let suits = |&p: &u64| {
        let modulus = problem.criterion.modulus(p);
        let times = |product: u64, &q: &u64| {
            product
                .checked_mul(q)
                .unwrap_or_else(|| remainder(u128::from(product) * u128::from(q), modulus))
        };
        core.modulus.is_multiple_of(modulus)
            || primes.iter().fold(&problem.multiple % modulus, times) % modulus
                == problem.criterion.target(modulus)
    };
    if core.left.is_none_or(|left| primes.len() == core.primes.len() + left)
        && primes.iter().rev().all(suits)
    {
        let mut all = Vec::from_iter(
            primes.iter().map(|&p| UBig::from(p)).chain(problem.required.iter().cloned()),
        );
        all.sort_unstable();
        if !all.is_empty() {
            harvest.offer_large(all.iter().product(), all);
        }
    }
}
