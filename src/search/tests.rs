//! What the tests of all engines share.

use std::ops::Range;

use super::harvest::{Detail, Harvest};
use super::plan::{Context, Plan};
use super::query::Query;
use crate::arith::vector::VectorPath;
use crate::cancel::Cancel;

/// Runs every unit on this thread. A member that is found twice shows twice.
pub(crate) fn run_all(plan: &dyn Plan, query: &Query, path: VectorPath) -> Vec<u128> {
    let (context, mut harvest) =
        (Context { path, cancel: Cancel::new() }, Harvest::new(query, Detail::Numbers));
    (0..plan.units()).for_each(|unit| plan.search(unit, &context, &mut harvest));
    let mut found: Vec<u128> = harvest.findings.members.iter().map(|member| member.value).collect();
    assert!(!plan.is_ascending() || found.is_sorted());
    found.sort_unstable();
    found
}

/// The members of S in a range, from the definition, each with its primes.
pub(crate) fn members_of_s(range: Range<u64>) -> Vec<(u128, Vec<u64>)> {
    let digit_sum = |m: u64, p: u64| {
        std::iter::successors(Some(m), |m| Some(m / p))
            .take_while(|&m| m > 0)
            .map(|m| m % p)
            .sum::<u64>()
    };
    let factored =
        (range.start.max(2)..range.end).map(|m| (m, crate::arith::factor::prime_factors(m)));
    factored
        .filter(|(m, primes)| primes.iter().all(|&p| m / p % p != 0 && digit_sum(*m, p) >= p))
        .map(|(m, primes)| (m.into(), primes))
        .collect()
}
