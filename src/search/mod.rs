//! The engines. An engine turns a query into units of work, and a unit into results.

pub(crate) mod counts;
mod estimate;
mod grid;
pub(crate) mod harvest;
mod knodel;
pub(crate) mod plan;
pub(crate) mod query;
mod s_sieve;
mod s_walk;
mod shapes;
mod squarefree;
#[cfg(test)]
mod tests;
mod tree;
mod windows;

use std::ops::Range;

use crate::theory::polygonal::Shape;
use crate::theory::set::Set;
use harvest::Detail;
use plan::{Chain, Plan};
use query::Query;

/// Chooses the engine for a query and cuts the work.
pub(crate) fn plan(query: &Query, detail: Detail) -> Box<dyn Plan> {
    if let Some(cofactor) = query.shape().and_then(Shape::cofactor) {
        return Box::new(shapes::plan(query.range(), cofactor));
    }
    if let Some(d) = query.set().modular_index() {
        return Box::new(tree::TreePlan::new(query.range(), d, tree::Tuning::default()));
    }
    // The other sets end by 10^18, and hold neither 0 nor 1.
    let range = (query.range().start as u64).max(2)..(query.range().end as u64).max(2);
    let count_only = !detail.is_list() && query.shape().is_none();
    match query.set() {
        Set::Knodel(d) => Box::new(knodel::plan(range, d, d)),
        Set::KnodelHat(d) => Box::new(knodel::plan(range, d, 0)),
        Set::Squarefree if count_only && detail == Detail::Count && query.factors().is_none() => {
            by_decade(range, |range| {
                cheaper(squarefree::formula(range.clone()), squarefree::plan(range))
            })
        }
        Set::Squarefree => Box::new(squarefree::plan(range)),
        _ if count_only => by_decade(range, |range| {
            match s_walk::WalkPlan::new(range.clone(), s_walk::Tuning::default()) {
                Some(walk) => cheaper(walk, s_sieve::plan(range)),
                None => Box::new(s_sieve::plan(range)),
            }
        }),
        _ => Box::new(s_sieve::plan(range)),
    }
}

fn cheaper(a: impl Plan + 'static, b: impl Plan + 'static) -> Box<dyn Plan> {
    if a.total_cost() < b.total_cost() { Box::new(a) } else { Box::new(b) }
}

/// Plans each decade of the range on its own.
fn by_decade(range: Range<u64>, plan: impl Fn(Range<u64>) -> Box<dyn Plan>) -> Box<dyn Plan> {
    let decades = (0..18).map(|e| 10u64.pow(e).max(range.start)..10u64.pow(e + 1).min(range.end));
    Box::new(Chain(decades.filter(|decade| !decade.is_empty()).map(plan).collect()))
}
