//! The choice of an engine.

pub(crate) mod rules;

use std::ops::Range;

use crate::engine::{knodel, rising, s_sieve, s_walk, shapes, squarefree, three, tree};
use crate::error::Error;
use crate::query::Query;
use crate::query::conditions::Conditions;
use crate::query::harvest::Detail;
use crate::query::plan::{Chain, Method, Plan};
use crate::theory::criterion::Criterion;
use crate::theory::polygonal::Shape;
use crate::theory::set::Set;
use rules::{CUTS_1, CUTS_2, Cuts};

/// A query past the limit of its whole set is refused if it would cost more.
const MOST_YEARS: f64 = 1000.0;
const CYCLES_PER_YEAR: f64 = 1e17;

type Plans = Vec<Box<dyn Plan>>;

/// A plan, with the name of the rules that made it.
pub(crate) struct Chosen {
    pub plan: Box<dyn Plan>,
    pub rules: &'static str,
}

/// Chooses the engine for a query and cuts the work, by the rules that a checkpoint names or else
/// by the newest. It refuses a query that is out of reach.
pub(crate) fn plan(
    query: &Query,
    detail: Detail,
    method: Method,
    stored_rules: Option<&str>,
) -> Result<Chosen, Error> {
    let is_stored = |cuts: &&Cuts| stored_rules.is_some_and(|name| cuts.names.contains(&name));
    let planner =
        Planner { query, method, cuts: [&CUTS_1].into_iter().find(is_stored).unwrap_or(&CUTS_2) };
    let plan = planner.rising().unwrap_or_else(|| planner.without_rising(detail));
    // A run that the first release would cut alike keeps its name, so that both can share it.
    let is_as_first = !query.conditions().need_primes()
        && query.range().end <= Query::max_stop(query.set())
        && Planner { cuts: &CUTS_1, ..planner }.without_rising(detail).total_cost()
            == plan.total_cost();
    let cuts = if is_as_first { &CUTS_1 } else { planner.cuts };
    let years = plan.total_cost() / CYCLES_PER_YEAR;
    if years > MOST_YEARS && query.range().end > Query::max_stop(query.set()) {
        let cost =
            if years < 1e12 { format!("about {years:.0e}") } else { "more than 1e12".into() };
        return Err(Error::invalid(format!(
            "this query is out of reach: it would take {cost} core-years, and the limit is {MOST_YEARS}. Lower STOP or add a condition"
        )));
    }
    Ok(Chosen { plan, rules: cuts.names[method as usize] })
}

struct Planner<'a> {
    query: &'a Query,
    method: Method,
    cuts: &'static Cuts,
}

impl Planner<'_> {
    /// The plan of the rising search, if it is the one to run. It is the first method where it is
    /// clearly the cheapest, and otherwise the second where it is affordable.
    fn rising(&self) -> Option<Box<dyn Plan>> {
        let (query, cuts) = (self.query, self.cuts);
        let criterion =
            query.set().criterion().filter(|it| it.is_unit() && query.can_have_its_factors())?;
        let plan = |method, most_cost| {
            let borders = cuts.of(method).rising?;
            let tuning = if method == Method::First {
                rising::Tuning::default()
            } else {
                rising::Tuning::second()
            };
            Some(Box::new(rising::RisingPlan::new(query, criterion, &borders, tuning, most_cost)?)
                as Box<dyn Plan>)
        };
        let is_narrowed = *query.conditions() != Conditions::default();
        if query.range().end > Query::max_stop(query.set()) {
            return plan(self.method, f64::INFINITY);
        } else if !is_narrowed && self.method == Method::First {
            return None;
        }
        let other_cost =
            |method| Planner { method, ..*self }.without_rising(Detail::Count).total_cost();
        let to_beat = other_cost(Method::First);
        let is_weighed = is_narrowed && to_beat > cuts.worth_planning;
        let first = is_weighed.then(|| plan(Method::First, to_beat / cuts.rising_margin)).flatten();
        match (first, self.method) {
            (first, Method::First) => first,
            (Some(first), _)
                if other_cost(Method::Second)
                    <= cuts
                        .affordable_after_rising
                        .max(cuts.affordable_ratio * first.total_cost()) =>
            {
                None
            }
            (Some(_), _) => plan(Method::Second, f64::INFINITY),
            (None, _) => plan(Method::Second, cuts.affordable(to_beat)),
        }
    }

    fn without_rising(&self, detail: Detail) -> Box<dyn Plan> {
        let (&Self { query, method, .. }, rules) = (self, self.cuts.of(self.method));
        if !query.can_have_its_factors() {
            return Box::new(Chain(Vec::new()));
        }
        if let Some(cofactor) = query.shape().and_then(Shape::cofactor) {
            return Box::new(shapes::plan(query.range(), cofactor, rules.shapes).cut_for(method));
        }
        if let Some(criterion) = query.set().criterion() {
            return self.choose(|method| self.korselt_plans(criterion, method));
        }
        // The other sets end by 10^18, and hold neither 0 nor 1.
        let range = (query.range().start as u64).max(2)..(query.range().end as u64).max(2);
        let count_only =
            detail.is_compact() && query.shape().is_none() && !query.conditions().need_primes();
        let knodel =
            |d, floor| knodel::plan(range.clone(), d, floor, method, rules.knodel).cut_for(method);
        match query.set() {
            Set::Knodel(d) => Box::new(knodel(d, d)),
            Set::KnodelHat(d) => Box::new(knodel(d, 0)),
            Set::Squarefree
                if count_only && detail == Detail::Count && query.factors().is_none() =>
            {
                self.by_decade(range, Self::squarefree_counts)
            }
            Set::Squarefree => Box::new(squarefree::plan(range, rules.squarefree).cut_for(method)),
            _ if count_only => self.by_decade(range, Self::counts_of_s),
            _ => Box::new(s_sieve::plan(range, rules.s_sieve).cut_for(method)),
        }
    }

    fn korselt_plans(&self, criterion: Criterion, method: Method) -> Plans {
        let (query, rules) = (self.query, self.cuts.of(method));
        let tuning =
            if method == Method::First { tree::Tuning::default() } else { tree::Tuning::second() };
        let mut plans: Plans =
            vec![Box::new(tree::TreePlan::new(query, criterion, &rules.tree, tuning))];
        if criterion.is_unit() && criterion.d == 1 && query.factors() == Some(3) {
            plans.push(Box::new(three::ThreePlan::new(query.range(), criterion, &rules.three)));
        }
        plans
    }

    fn squarefree_counts(&self, range: Range<u64>, method: Method) -> Plans {
        let sieve = squarefree::plan(range.clone(), self.cuts.of(method).squarefree);
        vec![Box::new(squarefree::formula(range).cut_for(method)), Box::new(sieve.cut_for(method))]
    }

    fn counts_of_s(&self, range: Range<u64>, method: Method) -> Plans {
        let rules = self.cuts.of(method);
        let mut plans: Plans =
            vec![Box::new(s_sieve::plan(range.clone(), rules.s_sieve).cut_for(method))];
        plans.extend(s_walk::WalkPlan::new(range, &rules.s_walk).map(|walk| Box::new(walk) as _));
        plans
    }

    /// Chooses among the plans of one or two engines. The first method takes the cheaper. The second
    /// takes the other if it is affordable, and otherwise the same engine with its second tuning.
    fn choose(&self, engines: impl Fn(Method) -> Plans) -> Box<dyn Plan> {
        let mut first = engines(Method::First);
        let best = usize::from(
            first.get(1).is_some_and(|other| other.total_cost() < first[0].total_cost()),
        );
        if self.method == Method::First {
            return first.swap_remove(best);
        }
        let limit = self.cuts.affordable(first[best].total_cost());
        let mut second = engines(Method::Second);
        let other = second.get(1 - best).is_some_and(|other| other.total_cost() <= limit);
        second.swap_remove(if other { 1 - best } else { best.min(second.len() - 1) })
    }

    /// Plans each decade of the range on its own.
    fn by_decade(
        &self,
        range: Range<u64>,
        engines: fn(&Self, Range<u64>, Method) -> Plans,
    ) -> Box<dyn Plan> {
        let decades =
            (0..18).map(|e| 10u64.pow(e).max(range.start)..10u64.pow(e + 1).min(range.end));
        let plan = |decade: Range<u64>| self.choose(|method| engines(self, decade.clone(), method));
        Box::new(Chain(decades.filter(|decade| !decade.is_empty()).map(plan).collect()))
    }
}
