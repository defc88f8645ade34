//! The Carmichael tree: finds the n that meet a [`Criterion`], by choosing their primes from the
//! largest down.
//!
//! A node is the product P of the largest primes. The rest n / P lies in one progression, and the
//! search either walks that progression or branches on the next prime, whichever is cheaper.
//! It is fast because every step works on whole vectors of nodes, which pass through queues:
//!
//! `roots` -> `batch` <-> `descent` -> `walk` -> `screen` -> `proof`
//!
//! | Part | Job |
//! |---|---|
//! | `tables`, `narrowing` | what all units share: small primes, and what the conditions allow |
//! | `cut`, `borders`, `tuning` | the units, the constants that fix them, and those that are free |
//! | `node`, `roots` | nodes in vectors, and the first ones |
//! | `batch`, `descent` | try one prime at many nodes, and make the children |
//! | `walk` | tries each rest of a node |
//! | `screen` | sends candidates to Fermat's test, to that of `wide` rests, or else to trial `division` |
//! | `proof` | factors what passes |
//! | `zones` | in a wide range, gives the dearest pairs of largest primes to `common`, `sweep` and `cofactors` |
//!
//! `docs/algorithms/tree.md` follows one member, and explains why none is missed.

mod batch;
mod borders;
mod cofactors;
mod common;
mod cut;
mod descent;
mod division;
mod narrowing;
mod node;
mod proof;
mod roots;
mod screen;
mod sweep;
mod tables;
#[cfg(test)]
mod tests;
mod tuning;
mod walk;
mod wide;
mod zones;

use crate::arith::primes::sieve::primes_in;
use crate::arith::vector::Vector;
use crate::query::Query;
use crate::query::grid::{Grid, GridEngine, Unit, part_of};
use crate::query::harvest::Harvest;
use crate::query::plan::Context;
use crate::theory::criterion::Criterion;
pub(crate) use borders::{Borders, CommonBorders};
use cut::{Cut, Model, Task};
use descent::Descent;
use narrowing::Narrowing;
use node::Nodes;
use proof::Prover;
use screen::Screen;
use tables::Tables;
pub(crate) use tuning::{Costs, Tuning};
use walk::Walker;
use zones::Zones;

pub(crate) struct TreePlan {
    tables: Tables,
    borders: Borders,
    cut: Cut,
}

impl TreePlan {
    /// Plans the search of a range that ends by 2^90.
    pub fn new(query: &Query, criterion: Criterion, borders: &Borders, tuning: Tuning) -> Self {
        let borders = Borders { costs: borders.costs.of(criterion), ..*borders };
        let tuning = Tuning { costs: tuning.costs.of(criterion), ..tuning };
        let (range, of_primes) = (query.range(), Narrowing::of_primes(query, criterion));
        let cut = |narrowing| (Cut::new(&range, &narrowing, &borders), narrowing);
        let (with_multiple, without) = (of_primes.with_multiple(query).map(cut), cut(of_primes));
        let is_cheaper = |(cut, _): &(Cut, _)| cut.grid.total_cost < without.0.grid.total_cost;
        let (cut, narrowing) = with_multiple.filter(is_cheaper).unwrap_or(without);
        // A child with the limit q has about W / q^4 candidates, where W is the width. So above a few
        // times W^(1/4) it is always walked, and the table of primes to branch on can end there.
        let worth_branching = 4 * (range.end - range.start).isqrt().isqrt() as u64
            + (1 << 14)
            + 2 * criterion.too_small().saturating_sub(2);
        let prime_limit = worth_branching.min(cut.branch_bound()).max(3);
        Self { tables: Tables::new(range, narrowing, tuning, cut.zones, prime_limit), borders, cut }
    }

    /// Whether other methods take some pairs of largest primes from the tree.
    pub fn has_zones(&self) -> bool {
        self.cut.zones != Zones::TREE_ALONE
    }

    /// Whether the search by common factors is one of them.
    pub fn has_common_factors(&self) -> bool {
        self.cut.zones.has_common_factors()
    }

    /// Whether to branch on a root. With a multiple, neighbouring roots differ widely in their number of
    /// candidates, so each chooses for itself.
    ///
    /// Several units share these roots and divide their second primes. A root that is walked has no second
    /// primes to divide, so just one unit adds it to `walks`. The same holds for the rest 1.
    fn branches(&self, root: Nodes<f64>, unit: &Unit<Task>, walks: &mut Vec<Nodes<f64>>) -> bool {
        let Tables { range, narrowing, zones, .. } = &self.tables;
        let model = Model { range, narrowing, zones: *zones, borders: &self.borders };
        let [walk, branch] = model.walk_and_branch(root.limit, root.span + 1.0);
        let walked = if walk <= branch {
            Some(root)
        } else {
            (root.first.high == 1.0).then_some(Nodes { span: 0.0, ..root })
        };
        walks.extend(walked.filter(|_| root.limit as u64 / 2 % unit.shares == unit.share));
        branch < walk
    }
}

impl GridEngine for TreePlan {
    type Task = Task;

    fn grid(&self) -> &Grid<Task> {
        &self.cut.grid
    }

    fn boundaries(&self) -> String {
        let Cut { grid, turn, zones } = &self.cut;
        format!("tree {turn} {} {zones} {}", self.tables.prime_limit, grid.boundaries(Task::number))
    }

    fn search<V: Vector>(&self, unit: Unit<Task>, context: &Context, harvest: &mut Harvest) {
        let (Self { tables, cut, .. }, cancel) = (self, &context.cancel);
        let for_pairs = matches!(unit.task, Task::Sweep | Task::Cofactors | Task::Common { .. });
        let screen = Screen::<V>::new(tables, Prover::new(tables, harvest, for_pairs));
        let mut descent = Descent::new(tables, cancel, Walker::new(tables, screen));
        let running = |_: &u64| !cancel.is_cancelled();
        let primes = || {
            primes_in(unit.range.clone())
                .take_while(running)
                .filter(|&p| tables.narrowing.admits(p))
        };
        let roots = || primes().filter_map(|p| roots::root(p, tables));
        let multiple = u128::from(tables.narrowing.multiple);
        match unit.task {
            Task::Branch => {
                let mut walks = Vec::new();
                let branched =
                    roots().filter(|&root| multiple == 1 || self.branches(root, &unit, &mut walks));
                descent.branch_roots(branched, || second_primes(&unit, tables));
                walks.into_iter().for_each(|root| descent.walker.walk_one(root));
            }
            Task::Multiple => descent.walker.screen.push_wide(multiple, 1, 2),
            Task::Walk => roots().for_each(|root| descent.walker.walk_one(root)),
            Task::Sweep => sweep::search(primes(), tables, &mut descent.walker),
            Task::Common { start, end } => {
                let Some(borders) = &self.borders.common else { return };
                let (seconds, share) = common::Share::of(
                    unit.share,
                    unit.shares,
                    2 * unit.range.start,
                    start..end,
                    borders,
                );
                let mut found = |p, q, rest| descent.walker.walk_pair(p, q, rest);
                common::search::<V>(unit.range.clone(), seconds, share, tables, cancel, &mut found);
            }
            Task::Cofactors => {
                cofactors::search(unit.range.clone(), tables, cancel, &mut descent.walker.screen)
            }
            Task::Multipliers => {
                for h in unit.range.clone().take_while(running) {
                    let screen = &mut descent.walker.screen;
                    let test = |p: u64, rest| {
                        screen.push_wide(multiple * u128::from(p), rest, tables.zones.limit(p))
                    };
                    roots::for_each_root_of_multiplier(h, cut.turn, tables, test);
                }
            }
        }
        descent.finish();
    }
}

/// The unit's share of the primes below its roots. The small ones, whose subtrees differ most,
/// are dealt out in turn.
fn second_primes(unit: &Unit<Task>, tables: &Tables) -> impl Iterator<Item = u64> {
    let small = tables.primes.iter().skip(unit.share as usize).step_by(unit.shares as usize);
    let large = part_of(
        &(tables.prime_limit..unit.range.end.min(tables.zones.second_bound + 1)),
        unit.share,
        unit.shares,
    );
    small.map(|&q| q.into()).chain(primes_in(large).filter(|&q| tables.narrowing.admits(q)))
}
