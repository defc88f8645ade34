//! The engines that can serve a query, each with its plan.

use std::ops::Range;

use super::engine::Engine;
use super::rules::{CUTS, Cuts, Rules};
use crate::arith::big::UBig;
use crate::engine::{
    divisors, knodel, large_prime, meeting, multiples, pseudoprime_sieve, reference, rising,
    s_sieve, s_walk, shapes, singles, squarefree, subsets, three, tree,
};
use crate::query::Query;
use crate::query::harvest::Detail;
use crate::query::plan::{Chain, Method, Plan};
use crate::theory::criterion::Criterion;
use crate::theory::polygonal::Shape;
use crate::theory::set::Set;

pub(super) struct Candidate {
    pub engine: Engine,
    pub plan: Box<dyn Plan>,
    /// The number of the oldest rules that are sure to make this very plan.
    pub since: usize,
}

impl Candidate {
    fn new(engine: Engine, plan: impl Plan + 'static, since: usize) -> Self {
        Self { engine, plan: Box::new(plan), since }
    }

    pub fn cost(&self) -> f64 {
        self.plan.total_cost()
    }
}

/// Whether the members need only be counted, which the engines for wide ranges of a dense set can do.
pub(super) fn is_dense_count(query: &Query, detail: Detail, rules: &Rules) -> bool {
    let is_counted = match query.set() {
        Set::Squarefree => {
            detail == Detail::Count
                && query.factors().is_none()
                && query.conditions().r#where.is_none()
        }
        Set::S | Set::SEven => detail.is_compact(),
        _ => false,
    };
    let takes_conditions = rules.s_walk.takes_conditions && query.set() != Set::Squarefree;
    is_counted && query.shape().is_none() && (takes_conditions || !query.conditions().need_primes())
}

/// Whether the second rules may plan the query otherwise than these, whichever engine is chosen.
pub(super) fn needs_third_rules(
    query: &Query,
    detail: Detail,
    method: Method,
    cuts: &Cuts,
) -> bool {
    let (set, conditions) = (query.set(), query.conditions());
    let Some(criterion) = set.criterion() else {
        return conditions.need_primes() && is_dense_count(query, detail, cuts.of(method));
    };
    let cost = |cuts: &Cuts, method| tree::cost(query, criterion, &cuts.of(method).tree);
    let differs = |method| cost(cuts, method) != cost(&CUTS[1], method);
    (conditions.multiple().is_some() || !criterion.is_unit())
        && query.range().end <= Query::max_stop(set)
        && (differs(Method::First) || method == Method::Second && differs(method))
}

/// Makes the plans of one method for a query.
pub(super) struct Candidates<'a> {
    pub query: &'a Query,
    pub detail: Detail,
    pub method: Method,
    pub rules: &'a Rules,
}

impl Candidates<'_> {
    /// The plan of one engine, if it serves the range. One that is slow to plan gives up past `most_cost`.
    pub fn of(&self, engine: Engine, range: &Range<u128>, most_cost: f64) -> Option<Candidate> {
        match engine {
            Engine::RISING => self.rising(most_cost),
            Engine::MEETING => self.meeting(most_cost),
            Engine::REFERENCE => self.reference(most_cost),
            Engine::DIVISORS => self.divisors().0,
            Engine::SUBSETS => self.subsets(),
            Engine::SINGLES if *range == self.query.range() => self.singles(most_cost)?.ok(),
            _ => self.general(range).into_iter().find(|it| it.engine == engine),
        }
    }

    /// The one or two engines that serve the whole set, up to its limit. Only a dense count may ask
    /// for a part of the query's range.
    pub fn general(&self, range: &Range<u128>) -> Vec<Candidate> {
        let &Self { query, method, rules, .. } = self;
        if range.end > Query::max_stop(query.set()) {
            Vec::new()
        } else if let Some(cofactor) = query.shape().and_then(Shape::cofactor) {
            let plan = shapes::plan(range.clone(), cofactor, rules.shapes);
            vec![Candidate::new(Engine::SHAPES, plan.cut_for(method), 1)]
        } else if let Some(criterion) = query.criterion() {
            self.of_criterion(criterion)
        } else {
            // The other sets end by 10^18, and hold neither 0 nor 1.
            self.of_dense_set((range.start as u64).max(2)..(range.end as u64).max(2))
        }
    }

    /// The rising search, if it serves the query and costs no more than `most_cost`.
    pub fn rising(&self, most_cost: f64) -> Option<Candidate> {
        let criterion = self.criterion().filter(|it| it.is_unit() || it.is_by_orders())?;
        let tuning = match self.method {
            Method::First => rising::Tuning::default(),
            Method::Second => rising::Tuning::second(),
        };
        let plan =
            rising::RisingPlan::new(self.query, criterion, &self.rules.rising?, tuning, most_cost)?;
        Some(Candidate::new(Engine::RISING, plan, 2))
    }

    /// The meeting search, likewise.
    pub fn meeting(&self, most_cost: f64) -> Option<Candidate> {
        let (criterion, borders) =
            (self.criterion().filter(|it| !it.is_by_orders())?, self.rules.meeting?);
        let plan = meeting::MeetingPlan::new(
            self.query,
            criterion,
            &borders,
            Default::default(),
            most_cost,
        )?;
        Some(Candidate::new(Engine::MEETING, plan, 3))
    }

    /// The reference search, likewise.
    pub fn reference(&self, most_cost: f64) -> Option<Candidate> {
        let (criterion, borders) = (self.criterion()?, self.rules.reference?);
        let plan = reference::ReferencePlan::new(self.query, criterion, &borders, most_cost)?;
        Some(Candidate::new(Engine::REFERENCE, plan, 3))
    }

    /// The search by divisors, and the number that it could not factor.
    pub fn divisors(&self) -> (Option<Candidate>, Option<UBig>) {
        let Some((criterion, borders)) = self.query.set().criterion().zip(self.rules.divisors)
        else {
            return (None, None);
        };
        if let Some(ending) = self.query.ending() {
            let primes = ending.wants_factors().then(|| self.query.dividend_primes(&ending));
            let unfactored = (primes == Some(None)).then(|| ending.dividend.clone());
            let plan =
                divisors::OnePlan::new(self.query, criterion, ending, primes.flatten(), &borders);
            return (plan.map(|plan| Candidate::new(Engine::DIVISORS, plan, 3)), unfactored);
        }
        let has_two = self.query.more_primes() == Some(2);
        let plan =
            has_two.then(|| divisors::TwoPlan::new(self.query, criterion, &borders)).flatten();
        (plan.map(|plan| Candidate::new(Engine::DIVISORS, plan, 3)), None)
    }

    /// The search of subsets. Its list must be sorted, so a long one is left to an engine that streams.
    pub fn subsets(&self) -> Option<Candidate> {
        let &Self { query, detail, rules, .. } = self;
        let borders = rules.subsets.filter(|_| query.set().criterion().is_none())?;
        let plan = subsets::SubsetPlan::new(query, &borders)?;
        let could_stream = detail.is_list() && query.range().end <= Query::max_stop(query.set());
        let is_long = could_stream && plan.total_cost() > borders.most_sorted_cost;
        (!is_long).then(|| Candidate::new(Engine::SUBSETS, plan, 3))
    }

    /// The test of single integers, if it is cheaper than `most_cost`. It fails with an undecided one.
    pub fn singles(&self, most_cost: f64) -> Option<Result<Candidate, UBig>> {
        let cost = singles::SinglesPlan::cost_of(self.query, &self.rules.singles?)?;
        let plan = (cost < most_cost).then(|| singles::SinglesPlan::new(self.query, cost))?;
        Some(plan.map(|plan| Candidate::new(Engine::SINGLES, plan, 3)))
    }

    /// The criterion of the set, for the engines that stop at the limit.
    fn criterion(&self) -> Option<Criterion> {
        self.query.criterion().filter(|_| self.query.is_within_limit())
    }

    fn of_criterion(&self, criterion: Criterion) -> Vec<Candidate> {
        let &Self { query, method, rules, .. } = self;
        let tuning = match method {
            Method::First => tree::Tuning::default(),
            Method::Second => tree::Tuning::second(),
        };
        let tree = tree::TreePlan::new(query, criterion, &rules.tree, tuning);
        if criterion.is_by_orders() {
            return self.of_pseudoprimes(tree, criterion);
        }
        // The first rules have no common factors, and their second method has no zones at all.
        let is_new = tree.has_common_factors() || method == Method::Second && tree.has_zones();
        let mut candidates = vec![Candidate::new(Engine::TREE, tree, if is_new { 2 } else { 1 })];
        if criterion.is_unit() && criterion.d == 1 && query.factors() == Some(3) {
            let plan = three::ThreePlan::new(query.range(), criterion, &rules.three);
            candidates.push(Candidate::new(Engine::THREE, plan, 1));
        }
        candidates
    }

    /// The tree with the search for a large prime, and the sieve.
    fn of_pseudoprimes(&self, tree: tree::TreePlan, criterion: Criterion) -> Vec<Candidate> {
        let &Self { query, method, rules, .. } = self;
        let with_large = rules.large_prime.map(|borders| {
            let large =
                large_prime::LargePrimePlan::new(query, criterion, tree.remainder(), &borders);
            let engine = if large.is_plain() { Engine::TREE_WITH_PLAIN } else { Engine::TREE };
            Candidate::new(engine, Chain(vec![Box::new(tree), Box::new(large)]), 3)
        });
        let sieve = rules
            .pseudoprime_sieve
            .and_then(|it| pseudoprime_sieve::plan(query, criterion.bases()[0], &it));
        let sieve =
            sieve.map(|plan| Candidate::new(Engine::PSEUDOPRIME_SIEVE, plan.cut_for(method), 3));
        with_large.into_iter().chain(sieve).collect()
    }

    fn of_dense_set(&self, range: Range<u64>) -> Vec<Candidate> {
        let &Self { query, detail, method, rules } = self;
        let is_count = is_dense_count(query, detail, rules);
        let mut candidates = Vec::new();
        match query.set() {
            set @ (Set::Knodel(d) | Set::KnodelHat(d)) => {
                let floor = if set == Set::Knodel(d) { d } else { 0 };
                let plan = knodel::plan(range, d, floor, method, rules.knodel);
                candidates.push(Candidate::new(Engine::KNODEL, plan.cut_for(method), 1));
            }
            Set::Squarefree => {
                if is_count {
                    let plan = squarefree::formula(range.clone()).cut_for(method);
                    candidates.push(Candidate::new(Engine::SQUAREFREE_FORMULA, plan, 1));
                }
                let plan = squarefree::plan(query, range, rules.squarefree).cut_for(method);
                candidates.push(Candidate::new(Engine::SQUAREFREE_SIEVE, plan, 1));
            }
            _ => {
                // A walk with pairs has another cost, so the first rules may choose otherwise.
                let since = if is_count && rules.s_walk.pairs_in(&range).is_some() { 2 } else { 1 };
                let mut plan = s_sieve::plan(range.clone(), rules.s_sieve).cut_for(method);
                // With an M the released rules have no walk to choose instead, so this moves none of
                // their cuts.
                plan.rate = plan.rate.min(multiples::rate(query, range.end));
                candidates.push(Candidate::new(Engine::S_SIEVE, plan, since));
                let walk = is_count.then(|| s_walk::WalkPlan::new(range, &rules.s_walk)).flatten();
                candidates.extend(walk.map(|plan| Candidate::new(Engine::S_WALK, plan, since)));
            }
        }
        candidates
    }
}
