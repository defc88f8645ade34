//! The names that the planner gives to its plans.

use fastrand::Rng;

use super::*;
use crate::arith::tests::edgy;
use crate::theory::set::Set;

/// A run resumes by the rules that it names, so they must make the plan that the newest made.
#[test]
fn the_named_rules_make_the_same_plan() {
    let (mut rng, mut names) = (Rng::with_seed(1), std::collections::BTreeSet::new());
    let sets = [
        Set::Carmichael,
        Set::LUCAS_CARMICHAEL,
        Set::SMod(6),
        Set::Korselt(2),
        Set::S,
        Set::Squarefree,
    ];
    for round in 0..600 {
        let (set, method) = (sets[round % 6], [Method::First, Method::Second][rng.usize(..2)]);
        let stop = rng.u128(1..10) * 10u128.pow(rng.u32(..if round % 6 < 4 { 23 } else { 14 }));
        let start = if rng.bool() { 0 } else { stop - edgy(&mut rng, stop) };
        let mut query = Query::new(set, start..stop).unwrap();
        if rng.bool() {
            query = query.with_factors([3, 3, rng.u32(4..14)][rng.usize(..3)]);
        }
        if rng.u8(..4) == 0 {
            let conditions =
                query.conditions().clone().with_multiple_of(Some(rng.u32(1..12).into()));
            query = Query::between(set, query.bounds().clone(), conditions).unwrap();
        }
        let request = Request::new(Detail::Count, method);
        let newest = plan(&query, request).unwrap();
        let named = plan(&query, Request { stored_rules: Some(newest.rules), ..request }).unwrap();
        let [newest_cut, named_cut] =
            [&newest, &named].map(|it| (it.rules, it.plan.units(), it.plan.boundaries()));
        assert!(newest_cut == named_cut, "{query} {method:?}");
        names.insert(newest.rules);
    }
    assert_eq!(
        Vec::from_iter(names),
        ["first-1", "first-2", "first-3", "second-1", "second-2", "second-3"]
    );
}
