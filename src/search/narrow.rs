//! The choice among the engines that serve only narrow questions. The first two rules have none of them.

use super::candidates::{Candidate, Candidates};
use crate::arith::big::UBig;
use crate::error::{Error, ErrorKind};
use crate::theory::membership::shown;

/// What the engines have to offer that go straight to the members, and are quick to plan.
#[derive(Default)]
pub(super) struct Direct {
    pub cheapest: Option<Candidate>,
    /// Why one of them cannot serve, though it would be quick.
    pub obstacle: Option<Error>,
}

impl Direct {
    /// `usual` is the plan to beat. A window of one integer is to be one unit, whatever that costs.
    pub fn new(
        candidates: &Candidates,
        usual: Option<&Candidate>,
        worth_planning: f64,
        most_cost: f64,
    ) -> Self {
        let bounds = candidates.query.bounds();
        let is_one_integer = bounds.end.0 == &bounds.start.0 + 1u8;
        let is_split = |it: &Candidate| is_one_integer && it.plan.units() > 1;
        let is_cheap = |it: &Candidate| it.cost() <= worth_planning && !is_split(it);
        let mut direct = Self::default();
        if usual.is_some_and(is_cheap) {
            return direct;
        }
        let to_beat = |direct: &Self| {
            let best = direct.cheapest.as_ref().or(usual).filter(|it| !is_split(it));
            best.map_or(f64::INFINITY, Candidate::cost).min(most_cost)
        };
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
