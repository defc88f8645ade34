//! The choice of an engine.
//!
//! `candidates` plans the `engine`s that can serve a query, with the constants in `rules`, and this
//! file chooses among them by cost. `narrow` does a part of that.

mod candidates;
pub(crate) mod engine;
mod narrow;
pub(crate) mod rules;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::error::Error;
use crate::query::Query;
use crate::query::conditions::Conditions;
use crate::query::harvest::Detail;
use crate::query::plan::{Chain, Method, Plan};
use candidates::{Candidate, Candidates, is_dense_count, needs_third_rules};
use engine::Engine;
use narrow::Direct;
use rules::{CUTS, Cuts};

/// A query past the limit of its whole set is refused if it would cost more.
const MOST_YEARS: f64 = 1000.0;
const CYCLES_PER_YEAR: f64 = 1e17;

/// Where more effort on factoring might spare a search, one of more cycles is not started: ten core-hours.
const MOST_AFTER_OBSTACLE: f64 = 1e14;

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
    /// The engine to take, whatever it costs.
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
    let oldest = if is_far || query.conditions().need_primes() { 2 } else { 1 };
    let is_stored = |cuts: &&Cuts| stored_rules == Some(cuts.names[method as usize]);
    let stored = CUTS[oldest - 1..].iter().find(is_stored);
    let planner =
        Planner { query, detail, cuts: stored.unwrap_or(&CUTS[CUTS.len() - 1]), most_cost };
    let name = |since: usize| stored.unwrap_or(&CUTS[since.max(oldest) - 1]).names[method as usize];

    if !query.can_have_its_factors() {
        let (plan, engines) = (Box::new(Chain(Vec::new())), Vec::new());
        return Ok(Chosen { plan, rules: name(1), engines });
    }
    let is_by_decade = is_dense_count(query, detail, planner.cuts.of(method));
    let ranges = if is_by_decade { decades(query.range()) } else { vec![query.range()] };
    let since = if needs_third_rules(query, detail, method, planner.cuts) { 3 } else { 1 };
    let (mut plans, mut engines, mut since) = (Vec::new(), Vec::new(), since);
    for range in &ranges {
        let (chosen, first) = match engine {
            Some(engine) => (planner.take(engine, range, method)?, engine),
            None => planner.choose(range, method)?,
        };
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

fn out_of_reach(years: f64) -> Error {
    let cost = if years < 1e12 { format!("about {years:.0e}") } else { "more than 1e12".into() };
    Error::invalid(format!(
        "this query is out of reach: it would take {cost} core-years, and the limit is {MOST_YEARS}. Lower STOP or add a condition"
    ))
}

struct Planner<'a> {
    query: &'a Query,
    detail: Detail,
    cuts: &'static Cuts,
    most_cost: f64,
}

impl Planner<'_> {
    /// The plan of a method, and the engine of the first method.
    fn choose(&self, range: &Range<u128>, method: Method) -> Result<(Candidate, Engine), Error> {
        let candidates = self.candidates(Method::First);
        let general =
            candidates.general(range).into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost()));
        let Direct { cheapest: direct, obstacle } = match *range == self.query.range() {
            true => {
                Direct::new(&candidates, general.as_ref(), self.cuts.worth_planning, self.most_cost)
            }
            false => Direct::default(),
        };
        // Each engine here is slow to plan, and must beat all before it. Single integers are decided by now.
        let to_beat = |best: Option<&Candidate>| best.map_or(f64::INFINITY, Candidate::cost);
        let is_open = |best: Option<&Candidate>| {
            best.is_none_or(|it| {
                it.cost() > self.cuts.worth_planning && it.engine != Engine::SINGLES
            })
        };
        let most_cost = to_beat(direct.as_ref()).min(self.most_cost);
        let rising = is_open(direct.as_ref())
            .then(|| self.rising_if_cheaper(general.as_ref(), most_cost))
            .flatten();
        let best = rising.as_ref().or(direct.as_ref()).or(general.as_ref());
        let most_cost = match &rising {
            Some(rising) => self.cuts.feared_of_rising(rising.cost(), self.query),
            None => to_beat(best).min(self.most_cost),
        };
        let most_cost = most_cost.min(MOST_YEARS * CYCLES_PER_YEAR);
        let meeting =
            (self.is_narrowed() && is_open(best)).then(|| candidates.meeting(most_cost)).flatten();

        let best = meeting.as_ref().or(best);
        if let Some(obstacle) = obstacle.filter(|_| to_beat(best) > MOST_AFTER_OBSTACLE) {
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

    /// The plan of a given engine. No older rules would make it.
    fn take(
        &self,
        engine: Engine,
        range: &Range<u128>,
        method: Method,
    ) -> Result<Candidate, Error> {
        let plan = self.candidates(method).of(
            engine,
            range,
            self.most_cost.min(MOST_YEARS * CYCLES_PER_YEAR),
        );
        let refusal = || {
            Error::invalid(format!(
                "{engine} does not serve this query, or not within its limits on time and memory"
            ))
        };
        plan.map(|plan| Candidate { since: CUTS.len(), ..plan }).ok_or_else(refusal)
    }

    fn is_narrowed(&self) -> bool {
        *self.query.conditions() != Conditions::default()
    }

    /// Another engine if one is affordable, or else the same with another cut.
    fn second_to_narrow(&self, first: Candidate, general: Option<Candidate>) -> Candidate {
        let (candidates, most_cost) =
            (self.candidates(Method::Second), self.cuts.affordable_second(first.cost()));
        let general = general.filter(|general| general.cost() <= most_cost);
        let same = || candidates.of(first.engine, &self.query.range(), f64::INFINITY);
        let second = (self
            .rising_if_cheaper(general.as_ref(), most_cost)
            .filter(|it| self.cuts.feared_of_rising(it.cost(), self.query) <= most_cost)
            .or(general))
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
                (first != Engine::MEETING && self.is_narrowed())
                    .then(|| candidates.meeting(most_cost))?
            })
    }

    /// The rising search is the first method where no general engine reaches. Elsewhere it needs
    /// a condition, and since its estimate is rough, rising * margin <= general.
    fn rising_if_cheaper(&self, general: Option<&Candidate>, most_cost: f64) -> Option<Candidate> {
        let to_beat = match general.map(Candidate::cost) {
            None => f64::INFINITY,
            Some(cost) if self.is_narrowed() && cost > self.cuts.worth_planning => {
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
            candidates.rising(cuts.affordable(general?.cost())).or_else(other_general)
        }
    }

    /// Of the general engines in their second tuning, one that is not `cheapest`, if that is affordable.
    fn other_general(&self, range: &Range<u128>, cheapest: &Candidate) -> Option<Candidate> {
        let mut candidates = self.candidates(Method::Second).general(range);
        let most_cost = self.cuts.affordable(cheapest.cost());
        let is_same = |it: &Candidate| it.engine == cheapest.engine;
        let other = candidates.iter().position(|it| !is_same(it) && it.cost() <= most_cost);
        let place = other.or(candidates.iter().position(is_same)).unwrap_or(0);
        // A choice between two rests on the first method's plan, and so on its rules.
        let since = if candidates.len() > 1 { cheapest.since } else { 1 };
        let chosen = candidates.drain(..).nth(place)?;
        Some(Candidate { since: chosen.since.max(since), ..chosen })
    }

    fn candidates(&self, method: Method) -> Candidates<'_> {
        Candidates { query: self.query, detail: self.detail, method, rules: self.cuts.of(method) }
    }
}
