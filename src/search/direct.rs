//! The engines that go straight to the members, and are quick to plan. The first two rules have none of them.

use super::candidates::{Candidate, Candidates};
use crate::arith::big::UBig;
use crate::error::{Error, ErrorKind};
use crate::theory::membership::shown;

#[derive(Default)]
pub(super) struct Direct {
    pub cheapest: Option<Candidate>,
    /// Why one of them cannot serve, though it would be quick.
    pub obstacle: Option<Error>,
}

impl Direct {
    /// `general` is the plan to beat, in its parts, if there is one. A window of one integer is to be
    /// one unit, whatever that costs.
    pub fn new(
        candidates: &Candidates,
        general: &[Candidate],
        worth_planning: f64,
        most_cost: f64,
    ) -> Self {
        let bounds = candidates.query.bounds();
        let is_one_integer = bounds.end.0 == &bounds.start.0 + 1u8;
        let cost = |parts: &[Candidate]| match parts.is_empty()
            || is_one_integer && parts[0].plan.units() > 1
        {
            true => f64::INFINITY,
            false => parts.iter().map(Candidate::cost).sum(),
        };
        let mut direct = Self::default();
        if cost(general) <= worth_planning {
            return direct;
        }
        let to_beat =
            |direct: &Self| cost(direct.cheapest.as_slice()).min(cost(general)).min(most_cost);
        let (divisors, unfactored) = candidates.divisors();
        direct.obstacle = unfactored
            .map(|n| obstacle(candidates, "factor", &n, ", whose divisors give the last prime"));
        direct.cheapest =
            divisors.or_else(|| candidates.subsets()).filter(|it| it.cost() < to_beat(&direct));

        match candidates.singles(to_beat(&direct)) {
            Some(Ok(singles)) => direct.cheapest = Some(singles),
            Some(Err(n)) => direct.obstacle = Some(obstacle(candidates, "decide", &n, "")),
            None => {}
        }
        direct
    }
}

fn obstacle(candidates: &Candidates, verb: &str, n: &UBig, role: &str) -> Error {
    let (n, effort) = (shown(n), candidates.query.effort());
    let message = format!(
        "an effort of {effort} did not {verb} {n}{role}, and a search would take too long: raise the effort"
    );
    Error::new(ErrorKind::Incomplete, message)
}
