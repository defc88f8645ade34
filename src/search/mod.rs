//! The engines. An engine turns a query into units of work, and a unit into results.

pub(crate) mod counts;
mod estimate;
pub(crate) mod harvest;
pub(crate) mod plan;
pub(crate) mod query;
#[cfg(test)]
mod tests;
pub(crate) mod tree;

use crate::theory::set::Set;
use plan::Plan;
use query::Query;

/// Chooses the engine for a query and cuts the work.
pub(crate) fn plan(query: &Query) -> Box<dyn Plan> {
    let d = if let Set::SMod(d) = query.set() { d } else { 1 };
    Box::new(tree::TreePlan::new(query.range(), d, tree::Tuning::default()))
}
