//! The choice of an engine.
//!
//! `candidates` plans the `engine`s that can serve a query, with the constants in `rules`. The
//! `planner` chooses among them by cost, and asks the `direct` ones first.

mod candidates;
mod direct;
pub(crate) mod engine;
mod planner;
pub(crate) mod rules;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::error::Error;
use crate::query::Query;
use crate::query::harvest::Detail;
use crate::query::plan::{CYCLES_PER_YEAR, Chain, Method, Plan};
use candidates::{is_dense_count, needs_third_rules};
use engine::Engine;
use planner::{MOST_YEARS, Planner, out_of_reach};
use rules::{CUTS, Cuts};

pub(crate) struct Chosen {
    pub plan: Box<dyn Plan>,
    /// The name of the oldest rules that are sure to make the plan, so that older releases can share the run.
    pub rules: &'static str,
    /// For each part of the range, the engine of the plan and that of the first method.
    pub engines: Vec<(Engine, Engine)>,
}

/// What a caller asks of a plan, beside the query.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub detail: Detail,
    pub method: Method,
    /// The engine to take, in place of the cheapest.
    pub engine: Option<Engine>,
    /// The rules that a checkpoint names. Without them the newest hold.
    pub stored_rules: Option<&'a str>,
    /// The engines that are slow to plan give up past these cycles.
    pub most_cost: f64,
}

impl Request<'_> {
    pub fn new(detail: Detail, method: Method) -> Self {
        Self { detail, method, engine: None, stored_rules: None, most_cost: f64::INFINITY }
    }
}

/// Chooses the engine for a query and cuts the work. It refuses a query that is out of reach.
pub(crate) fn plan(query: &Query, request: Request) -> Result<Chosen, Error> {
    let Request { detail, method, engine, stored_rules, most_cost } = request;
    let is_far = query.range().end > Query::max_stop(query.set());
    let oldest = match query.set().base() {
        Some(_) => 3,
        None if is_far || query.conditions().need_primes() => 2,
        None => 1,
    };
    let is_stored = |cuts: &&Cuts| stored_rules == Some(cuts.names[method as usize]);
    let stored = CUTS[oldest - 1..].iter().find(is_stored);
    let planner =
        Planner { query, detail, cuts: stored.unwrap_or(&CUTS[CUTS.len() - 1]), most_cost };
    let name = |since: usize| stored.unwrap_or(&CUTS[since.max(oldest) - 1]).names[method as usize];

    let is_plainly_empty = !query.can_have_its_factors();
    if is_plainly_empty || planner.cuts.sees_barred_two && query.bars_its_two() {
        let (plan, engines) = (Box::new(Chain(Vec::new())), Vec::new());
        return Ok(Chosen { plan, rules: name(if is_plainly_empty { 1 } else { 3 }), engines });
    }
    let is_by_decade = is_dense_count(query, detail, planner.cuts.of(method))
        && !is_far
        && !matches!(engine, Some(Engine::SUBSETS | Engine::SINGLES));
    let ranges = if is_by_decade { decades(query.range()) } else { vec![query.range()] };
    let parts = match engine {
        Some(engine) => ranges
            .iter()
            .map(|range| planner.take(engine, range, method))
            .collect::<Result<_, _>>()?,
        None if is_by_decade => planner.choose_by_decade(&ranges, method)?,
        None => vec![planner.choose(method)?],
    };
    let since = if needs_third_rules(query, detail, method, planner.cuts) { 3 } else { 1 };
    let (mut plans, mut engines, mut since) = (Vec::new(), Vec::new(), since);
    for (chosen, first) in parts {
        let years = chosen.cost() / CYCLES_PER_YEAR;
        if is_far && years > MOST_YEARS {
            return Err(out_of_reach(years));
        }
        since = since.max(chosen.since);
        engines.push((chosen.engine, first));
        plans.push(chosen.plan);
    }
    let plan = if is_by_decade { Box::new(Chain(plans)) } else { plans.remove(0) };
    Ok(Chosen { plan, rules: name(since), engines })
}

/// The parts of a range from 2 to 10^18 that lie between powers of ten.
fn decades(range: Range<u128>) -> Vec<Range<u128>> {
    let decade = |e: u32| 10u128.pow(e).max(range.start).max(2)..10u128.pow(e + 1).min(range.end);
    (0..18).map(decade).filter(|decade| !decade.is_empty()).collect()
}
