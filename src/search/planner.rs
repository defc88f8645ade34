//! Weighs the engines against each other, for the first method and for the second.

use std::ops::Range;

use super::candidates::{Candidate, Candidates};
use super::direct::Direct;
use super::engine::Engine;
use super::rules::{CUTS, Cuts};
use crate::error::Error;
use crate::query::Query;
use crate::query::harvest::Detail;
use crate::query::plan::{CYCLES_PER_YEAR, Chain, Method};

/// A query past the limit of its whole set is refused if it would cost more.
pub(super) const MOST_YEARS: f64 = 1000.0;

/// Where more effort on factoring might spare a search, one of more cycles is not started: ten core-hours.
const MOST_AFTER_OBSTACLE: f64 = 1e14;

/// The plan for a part of the range, and the engine of the first method there.
pub(super) type Part = (Candidate, Engine);

pub(super) fn out_of_reach(years: f64) -> Error {
    let cost = if years < 1e12 { format!("about {years:.0e}") } else { "more than 1e12".into() };
    Error::invalid(format!(
        "this query is out of reach: it would take {cost} core-years, and the limit is {MOST_YEARS}. Lower STOP or add a condition"
    ))
}

pub(super) struct Planner<'a> {
    pub query: &'a Query,
    pub detail: Detail,
    pub cuts: &'static Cuts,
    /// The engines that are slow to plan give up past these cycles.
    pub most_cost: f64,
}

fn cost_of(candidate: Option<&Candidate>) -> f64 {
    candidate.map_or(f64::INFINITY, Candidate::cost)
}

impl Planner<'_> {
    /// Asks the engines in the order of what they cost to plan. Each must beat all before it.
    pub fn choose(&self, method: Method) -> Result<Part, Error> {
        let range = &self.query.range();
        let general = self.cheapest_general(range);
        let Direct { cheapest: direct, obstacle } = self.direct(general.as_slice());
        let most_cost = cost_of(direct.as_ref()).min(self.most_cost);
        let rising = self
            .is_open(direct.as_ref())
            .then(|| self.rising_if_cheaper(general.as_ref(), most_cost))
            .flatten();
        let best = rising.as_ref().or(direct.as_ref()).or(general.as_ref());
        let meeting = self.meeting_if_cheaper(best);

        let best = meeting.as_ref().or(best);
        if let Some(obstacle) = obstacle.filter(|_| cost_of(best) > MOST_AFTER_OBSTACLE) {
            return Err(obstacle);
        }
        let first = best.ok_or_else(|| out_of_reach(f64::INFINITY))?.engine;
        let narrow = meeting.or(direct.filter(|_| rising.is_none()));
        let chosen = match (method, narrow) {
            (Method::First, narrow) => narrow.or(rising).or(general),
            (Method::Second, Some(narrow)) => Some(self.second_to_narrow(narrow, general)),
            (Method::Second, None) => {
                self.second(range, general.as_ref(), rising.as_ref()).map(|second| {
                    let other =
                        (second.engine == first).then(|| self.other_narrow(first, second.cost()));
                    other.flatten().unwrap_or(second)
                })
            }
        };
        Ok((chosen.ok_or_else(|| out_of_reach(f64::INFINITY))?, first))
    }

    /// For the count of a dense set: an engine for each decade, unless one serves the whole range for less.
    pub fn choose_by_decade(
        &self,
        decades: &[Range<u128>],
        method: Method,
    ) -> Result<Vec<Part>, Error> {
        let generals: Option<Vec<_>> =
            decades.iter().map(|range| self.cheapest_general(range)).collect();
        let generals = generals.ok_or_else(|| out_of_reach(f64::INFINITY))?;
        let Some(last) = generals.last().map(|general| general.engine) else {
            return Ok(Vec::new());
        };
        if let Some(direct) = self.direct(&generals).cheapest {
            let (first, since) = (direct.engine, direct.since);
            let plan = Box::new(Chain(generals.into_iter().map(|general| general.plan).collect()));
            return Ok(vec![match method {
                Method::First => (direct, first),
                Method::Second => (
                    self.second_to_narrow(direct, Some(Candidate { engine: last, plan, since })),
                    first,
                ),
            }]);
        }
        let part = |(general, range): (Candidate, &Range<u128>)| {
            let (first, second) = (
                general.engine,
                (method == Method::Second).then(|| self.other_general(range, &general)),
            );
            (second.flatten().unwrap_or(general), first)
        };
        Ok(generals.into_iter().zip(decades).map(part).collect())
    }

    /// The plan of a given engine. No older rules would make it.
    pub fn take(&self, engine: Engine, range: &Range<u128>, method: Method) -> Result<Part, Error> {
        let most_cost = self.most_cost.min(MOST_YEARS * CYCLES_PER_YEAR);
        let Some(plan) = self.candidates(method).of(engine, range, most_cost) else {
            return Err(Error::invalid(format!(
                "{engine} does not serve this query, or not within its limits on time and memory"
            )));
        };
        Ok((Candidate { since: CUTS.len(), ..plan }, engine))
    }

    fn cheapest_general(&self, range: &Range<u128>) -> Option<Candidate> {
        self.candidates(Method::First)
            .general(range)
            .into_iter()
            .min_by(|a, b| a.cost().total_cmp(&b.cost()))
    }

    fn direct(&self, general: &[Candidate]) -> Direct {
        Direct::new(
            &self.candidates(Method::First),
            general,
            self.cuts.worth_planning,
            self.most_cost,
        )
    }

    /// Whether it is worth looking for a better plan than this. That of single integers has done its
    /// work already.
    fn is_open(&self, best: Option<&Candidate>) -> bool {
        best.is_none_or(|it| it.cost() > self.cuts.worth_planning && it.engine != Engine::SINGLES)
    }

    fn meeting_if_cheaper(&self, best: Option<&Candidate>) -> Option<Candidate> {
        let most_cost = match best.filter(|it| it.engine == Engine::RISING) {
            Some(rising) => self.cuts.feared_of_rising(rising.cost(), self.query),
            None => cost_of(best).min(self.most_cost),
        };
        let is_open = self.is_open(best)
            || best.is_some_and(|it| {
                it.engine == Engine::RISING && most_cost > self.cuts.worth_planning
            });
        let most_cost = most_cost.min(MOST_YEARS * CYCLES_PER_YEAR);
        (self.query.conditions().narrow() && is_open)
            .then(|| self.candidates(Method::First).meeting(most_cost))?
    }

    /// Another engine if one is affordable, or else the same with another cut.
    fn second_to_narrow(&self, first: Candidate, general: Option<Candidate>) -> Candidate {
        let (candidates, most_cost) =
            (self.candidates(Method::Second), self.cuts.affordable_second(first.cost()));
        let general = general.filter(|general| general.cost() <= most_cost);
        let same = || candidates.of(first.engine, &self.query.range(), f64::INFINITY);
        let is_affordable =
            |rising: &Candidate| self.cuts.feared_of_rising(rising.cost(), self.query) <= most_cost;
        let rising = self.rising_if_cheaper(general.as_ref(), most_cost).filter(is_affordable);
        let second = rising
            .or(general)
            .or_else(|| self.other_narrow(first.engine, first.cost()))
            .or_else(same);
        Candidate { since: first.since, ..second.unwrap_or(first) }
    }

    /// An engine of the third rules other than `first`, if one is affordable after a run of this cost.
    fn other_narrow(&self, first: Engine, cost: f64) -> Option<Candidate> {
        let (candidates, most_cost) =
            (self.candidates(Method::Second), self.cuts.affordable_second(cost));
        let divisors = || candidates.divisors().0.filter(|it| it.cost() <= most_cost);
        candidates
            .reference(self.cuts.affordable_reference)
            .or_else(|| (first != Engine::DIVISORS).then(divisors)?)
            .or_else(|| {
                (first != Engine::MEETING && self.query.conditions().narrow())
                    .then(|| candidates.meeting(most_cost))?
            })
    }

    /// The rising search is the first method where no general engine reaches. Elsewhere it needs
    /// a condition, and since its estimate is rough, rising * margin <= general.
    fn rising_if_cheaper(&self, general: Option<&Candidate>, most_cost: f64) -> Option<Candidate> {
        let to_beat = match general.map(Candidate::cost) {
            None => f64::INFINITY,
            Some(cost) if self.query.conditions().narrow() && cost > self.cuts.worth_planning => {
                cost / self.cuts.rising_margin
            }
            Some(_) => return None,
        };
        self.candidates(Method::First).rising(to_beat.min(most_cost))
    }

    /// Another engine than that of the first method if one is affordable, and otherwise the same with
    /// its second tuning. The first method is `rising` if that is given, and otherwise `general`.
    fn second(
        &self,
        range: &Range<u128>,
        general: Option<&Candidate>,
        rising: Option<&Candidate>,
    ) -> Option<Candidate> {
        let (cuts, candidates) = (self.cuts, self.candidates(Method::Second));
        let other_general = || self.other_general(range, general?);
        if let Some(rising) = rising {
            let most_cost = cuts.affordable_second(rising.cost());
            let affordable = other_general().filter(|other| other.cost() <= most_cost);
            affordable.or_else(|| candidates.rising(f64::INFINITY))
        } else {
            candidates.rising(self.affordable(general?.cost())).or_else(other_general)
        }
    }

    /// Of the general engines in their second tuning, one that is not `cheapest`, if that is affordable.
    fn other_general(&self, range: &Range<u128>, cheapest: &Candidate) -> Option<Candidate> {
        let mut candidates = self.candidates(Method::Second).general(range);
        let most_cost = self.affordable(cheapest.cost());
        let is_same = |it: &Candidate| it.engine == cheapest.engine;
        let other = candidates.iter().position(|it| !is_same(it) && it.cost() <= most_cost);
        let place = other.or(candidates.iter().position(is_same)).unwrap_or(0);
        // A choice between two rests on the first method's plan, and so on its rules.
        let since = if candidates.len() > 1 { cheapest.since } else { 1 };
        let chosen = candidates.drain(..).nth(place)?;
        Some(Candidate { since: chosen.since.max(since), ..chosen })
    }

    /// The most that another engine may cost as the second method. For the pseudoprimes, the others take
    /// time in proportion to the width, and the tree has a second way of its own to the large primes.
    fn affordable(&self, first_cost: f64) -> f64 {
        match self.query.set().base() {
            Some(_) => self.cuts.affordable_second(first_cost),
            None => self.cuts.affordable(first_cost),
        }
    }

    fn candidates(&self, method: Method) -> Candidates<'_> {
        Candidates { query: self.query, detail: self.detail, method, rules: self.cuts.of(method) }
    }
}
