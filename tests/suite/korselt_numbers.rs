//! The Korselt numbers for other A, and the exceptional Carmichael numbers.

use korselt::{Inspector, Natural, Query, Runner, Set, Verdict};
use num_bigint::BigUint;
use tempfile::tempdir;

use crate::naive;
use crate::published::terms;
use crate::shell::{run, run_in, run_with_input};

#[test]
fn lists_and_counts_equal_the_oeis() {
    for (entry, a) in [("A006972", -1), ("A029561", 2), ("A029562", -2)] {
        let expected = terms(entry);
        let found = korselt::list(Set::Korselt(a), 0..expected.last().unwrap() + 1).unwrap();
        assert_eq!(found, expected, "{entry}");
    }
    let query = Query::new(Set::LUCAS_CARMICHAEL, 0..10u128.pow(14)).unwrap();
    let counts = Runner::new().count(&query).unwrap();
    let by_decade = (1..=14).map(|e| u128::from(counts.below_power_of_ten(e).total()));
    assert_eq!(Vec::from_iter(by_decade), terms("A216929")[..14]);
}

#[test]
fn searches_and_verdicts_equal_the_definition() {
    const STOP: u128 = 60_000;
    let (inspector, mut total) = (Inspector::new(), 0);
    let factored: Vec<_> = (2..STOP).map(|m| (m, naive::factor(m))).collect();
    let far = [-1_000_000, -999_983, -30_030, -5040, 210, 1_000_000];
    for set in (-24..=24).chain(far).filter(|&a| a != 0).map(Set::Korselt) {
        let members = factored.iter().filter(|(m, primes)| naive::holds(set, *m, primes));
        let members: Vec<u128> = members.map(|(m, _)| *m).collect();
        assert_eq!(korselt::list(set, 0..STOP).unwrap(), members, "{set}");
        for m in (0..500).chain(members.iter().copied()) {
            let expected = if members.contains(&m) { Verdict::Yes } else { Verdict::No };
            assert_eq!(inspector.verdict(set, m).unwrap(), expected, "{set} {m}");
            assert_eq!(inspector.membership(set, m).unwrap().verdict, expected, "{set} {m}");
        }
        total += members.len();
    }
    assert!(total > 200, "{total}");
}

#[test]
fn the_greatest_a_have_all_their_members_with_two_primes() {
    let (stop, mut total) = (1_002_000_000_000, 0);
    let primes = num_prime::nt_funcs::primes(1_003_000).into_iter().map(u128::from);
    let primes: Vec<u128> = primes.filter(|&p| p > 999_900).collect();
    for set in (999_990..=1_000_000).map(Set::Korselt) {
        let pairs = primes.iter().flat_map(|&q| primes.iter().map(move |&p| [q, p]));
        let pairs =
            pairs.filter(|&[q, p]| q < p && q * p < stop && naive::holds(set, q * p, &[q, p]));
        let mut expected: Vec<u128> = pairs.map(|[q, p]| q * p).collect();
        expected.sort_unstable();
        assert_eq!(korselt::list(set, 0..stop).unwrap(), expected, "{set}");
        total += expected.len();
    }
    assert!(total > 0);
}

#[test]
fn the_exceptional_numbers_are_a_filter_of_the_carmichael_numbers() {
    let all = korselt::list(Set::Carmichael, 0..10u128.pow(12)).unwrap();
    let is_exceptional = |&m: &u128| naive::holds(Set::Exceptional, m, &naive::factor(m));
    let expected: Vec<u128> = all.iter().copied().filter(is_exceptional).collect();
    assert_eq!(korselt::list(Set::Exceptional, 0..10u128.pow(12)).unwrap(), expected);
    for m in all.into_iter().take(1500) {
        let verdict = Inspector::new().membership(Set::Exceptional, m).unwrap().verdict;
        assert_eq!(verdict == Verdict::Yes, expected.contains(&m), "{m}");
    }
    assert!(expected.len() > 20);
}

#[test]
fn a_large_lucas_carmichael_number_is_factored_without_a_hint() {
    let primes = |k: u128| [6, 12, 18].map(|r| r * k - 1);
    let is_prime = |p: &u128| num_prime::nt_funcs::is_prime(p, None).probably();
    let is_rough = |primes: &[u128; 3]| (5..300).all(|q| primes.iter().all(|p| p % q != 0));
    let primes =
        (1 << 100..).map(primes).filter(is_rough).find(|primes| primes.iter().all(is_prime));
    let n: BigUint = primes.unwrap().map(BigUint::from).iter().product();
    let inspector = Inspector::new().effort(0);
    let verdict =
        inspector.verdict(Set::LUCAS_CARMICHAEL, Natural::from_le_bytes(&n.to_bytes_le()));
    assert_eq!(verdict.unwrap(), Verdict::ProbablyYes);
}

#[test]
fn every_command_takes_the_new_sets() {
    let folder = tempdir().unwrap();
    let search = "list korselt:-2 1e9 --format factors --double-check --checkpoint run -o table";
    assert_eq!(run_in(&folder, search).status, Some(0));
    let table = std::fs::read_to_string(folder.path().join("table")).unwrap();
    assert!(table.starts_with("598 2 13 23\n"));
    assert_eq!(run_in(&folder, "merge run").stdout, table);
    assert_eq!(run_in(&folder, "verify korselt:-2 table --complete").status, Some(0));
    assert_eq!(run_in(&folder, "verify korselt:2 table").status, Some(1));
    assert_eq!(
        run_with_input("filter lucas-carmichael", "399\n561\n935\n").success(),
        "399\n935\n"
    );
    assert_eq!(run("list lucas-carmichael --factors 4 --first 1").success(), "8855\n");
    assert_eq!(run("list lucas-carmichael inf --max-prime 19").success(), "399\n935\n");
    assert_eq!(run("count korselt:1 1e9").success(), "646\n");
    let report = run("inspect 1595 --set korselt:2 --set korselt:5").success();
    for reason in ["29 + 1 does not divide n + 1", "its prime 5 is not above 5", "korselt:2   yes"]
    {
        assert!(report.contains(reason), "{report}");
    }
}

#[test]
fn names_are_read_and_bad_ones_refused() {
    for (name, set) in [
        ("korselt:1", Set::Carmichael),
        ("korselt:-1", Set::LUCAS_CARMICHAEL),
        ("korselt:-1e6", Set::Korselt(-1_000_000)),
        ("exceptional", Set::Exceptional),
    ] {
        assert_eq!(
            (name.parse::<Set>().unwrap(), set.to_string().parse::<Set>().unwrap()),
            (set, set)
        );
    }
    for a in ["0", "-0", "", "-", "--1", "-2+1", "1000001", "-1000001", "2^32+1", "x"] {
        run(&format!("count korselt:{a} 1000")).assert_fails(2, "A must be an integer");
    }
    assert!(korselt::count(Set::Korselt(i32::MIN), 0..10).is_err());
    run("count korselt:2 1e28 --factors 20").assert_fails(2, "10^27");
}
