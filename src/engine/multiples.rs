//! A window of a dense set, where M is large: each multiple of M is factored, and the definition decides.

use std::ops::Range;

use crate::arith::factor::words::prime_factors;
use crate::query::Query;
use crate::query::harvest::Harvest;
use crate::query::plan::Context;
use crate::query::windows::{WindowSearch, Windows};

/// Cycles to factor a small number. The rho method adds about its fourth root.
const FACTORING_COST: f64 = 1000.0;

/// The same windows, searched by the multiples of M wherever that is cheaper than their own search.
pub(super) fn where_cheaper(plan: Windows<impl WindowSearch>) -> Windows<impl WindowSearch> {
    let Windows { range, len, rate: own_rate, search: own_search } = plan;
    let search = move |window: Range<u64>, context: &Context, harvest: &mut Harvest| {
        if rate(harvest.query, window.end) >= own_rate {
            return own_search(window, context, harvest);
        }
        let multiple = multiple(harvest.query);
        for m in
            (window.start.div_ceil(multiple)..window.end.div_ceil(multiple)).map(|k| k * multiple)
        {
            harvest.offer(m.into(), &prime_factors(m));
        }
    };
    Windows { range, len, rate: own_rate, search }
}

/// Cycles for each integer of a window that ends at `stop`. It is infinite without an M.
pub(crate) fn rate(query: &Query, stop: u64) -> f64 {
    match multiple(query) {
        1 => f64::INFINITY,
        multiple => (FACTORING_COST + (stop as f64).sqrt().sqrt()) / multiple as f64,
    }
}

/// M, or a number past every window.
fn multiple(query: &Query) -> u64 {
    query.conditions().multiple().map_or(1, |m| m.try_into().unwrap_or(u64::MAX))
}
