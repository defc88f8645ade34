//! Universal forms and s-decompositions.

use korselt::{Cancel, ErrorKind, Inspector, Natural, Query, Runner, Set, UniversalForm, Verdict};
use num_prime::nt_funcs::{is_prime, is_prime64};

use crate::naive;
use crate::shell::run;

fn form(r: [u128; 3]) -> UniversalForm {
    UniversalForm::new(r.map(Natural::from)).unwrap()
}

/// The primes of each member.
fn members(form: &UniversalForm, start: u128, stop: u128) -> Vec<Vec<u128>> {
    let members = Runner::new().form_members(form, start.into(), Some(stop.into()), u64::MAX);
    let words = |primes: &[Natural]| primes.iter().map(|p| p.to_u128().unwrap()).collect();
    members.unwrap().map(|member| words(member.unwrap().prime_factors())).collect()
}

#[test]
fn a_form_equals_a_test_of_each_t() {
    let mut total = 0;
    for r in [[1, 2, 3], [1, 2, 5], [1, 3, 4], [1, 5, 8], [2, 3, 5], [3, 5, 7], [1, 2, 4099]] {
        let ([a, b, c], period) = (r, r.iter().product::<u128>());
        let offset =
            (0..).find(|l| ((a * b + a * c + b * c) * l + a + b + c) % period == 0).unwrap();
        for (start, stop) in
            [(0, 20_000), (1, 2), (7, 7), (333, 9000), (1 << 80, (1 << 80) + 30_000)]
        {
            let is_prime = |&p: &u128| match u64::try_from(p) {
                Ok(word) => is_prime64(word),
                Err(_) => (2..200).all(|q| p % q != 0) && is_prime(&p, None).probably(),
            };
            let factors = (start..stop).map(|t| r.map(|r| r * (period * t + offset) + 1).to_vec());
            let expected = Vec::from_iter(factors.filter(|factors| factors.iter().all(is_prime)));
            assert_eq!(members(&form([c, a, b]), start, stop), expected, "{r:?} {start}");
            total += expected.len();
        }
    }
    assert!(total > 500, "{total}");
}

#[test]
fn each_number_with_three_primes_is_a_member_of_its_form() {
    let query = Query::new(Set::Carmichael, 0..10u128.pow(11)).unwrap();
    for n in Runner::new().numbers(&query).unwrap().map(Result::unwrap) {
        let (primes, universal) =
            (naive::factor(n), Inspector::new().inspect(n).unwrap().universal);
        assert_eq!(universal.is_some(), primes.len() == 3, "{n}");
        if let Some((form, t)) = universal.map(|(form, t)| (form, t.to_u128().unwrap())) {
            assert!(t < 2 || naive::holds(Set::Primary, n, &primes), "{n}");
            assert_eq!(members(&form, t, t + 1), [primes], "{n}");
        }
    }
    assert_eq!(Inspector::new().inspect(231u8).unwrap().universal, None);
}

#[test]
fn bad_forms_are_refused_and_large_members_marked() {
    for (arguments, cause) in [
        ("2 3 4 10", "2 divides 2 and 4"),
        ("1 1 2 10", "different"),
        ("0 1 2 10", "from 1 up"),
        ("1 2 -3 10", "R3"),
        ("1 2 3", "STOP is missing"),
        ("1 2 3 inf", "--first"),
        ("1 2 3 9 8", "START is above STOP"),
    ] {
        run(&format!("form {arguments}")).assert_fails(2, cause);
    }
    assert_eq!(run("form 3 2 1 --first 2 --format bfile").success(), "1 1729\n2 294409\n");
    let large = run("form 1 2 3 1e30 inf --first 1 --format factors");
    assert!(large.stdout.matches('?').count() == 3 && large.stderr.contains("PROBABLE members: 1"));

    let cancel = Cancel::new();
    cancel.cancel();
    let members =
        Runner::new().cancel_with(cancel).form_members(&form([1, 2, 3]), 0u8.into(), None, 9);
    assert_eq!(members.unwrap().next().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
}

fn is_good(m: u128, g: u128, strictly: bool) -> bool {
    g > 1
        && g < m
        && if strictly { naive::digit_sum(m, g) == g } else { naive::digit_sum(m, g) >= g }
}

fn has_decomposition(m: u128, strictly: bool) -> bool {
    let divisors = Vec::from_iter((1..=m).filter(|&g| m.is_multiple_of(g)));
    let good = Vec::from_iter(divisors.iter().filter(|&&g| is_good(m, g, strictly)));
    let mut made = vec![1];
    for &e in &divisors {
        if good.iter().any(|&&g| e % g == 0 && made.contains(&(e / g))) {
            made.push(e);
        }
    }
    m > 1 && made.contains(&m)
}

#[test]
fn decompositions_equal_the_definition() {
    let inspector = Inspector::new();
    for m in (0..4000).chain([8911, 41_041, 62_745, 63_973, 720_720]) {
        let found = inspector.decomposition(&inspector.inspect(m).unwrap()).unwrap();
        let verdict =
            |strictly| if has_decomposition(m, strictly) { Verdict::Yes } else { Verdict::No };
        assert_eq!((found.exists, found.is_strict), (verdict(false), verdict(true)), "{m}");
        let powers = Vec::from_iter(found.powers.iter().map(|(g, e)| (g.to_u128().unwrap(), *e)));
        let product: u128 = powers.iter().map(|(g, e)| g.pow(*e)).product();
        assert_eq!(product, if found.exists == Verdict::Yes { m } else { 1 });
        assert!(powers.iter().all(|&(g, _)| is_good(m, g, found.is_strict == Verdict::Yes)), "{m}");
    }
}

#[test]
fn too_many_divisors_leave_a_decomposition_open() {
    let inspector = Inspector::new();
    for (text, expected) in [
        ("349407515342287435050603204719587201", (Verdict::Yes, Verdict::Undecided)),
        ("200# * (2^607 - 1)", (Verdict::Undecided, Verdict::Undecided)),
        ("3 * (2^127 - 1)", (Verdict::ProbablyNo, Verdict::ProbablyNo)),
    ] {
        let facts = inspector.inspect(text.parse::<korselt::Hinted>().unwrap()).unwrap();
        let found = inspector.decomposition(&facts).unwrap();
        assert_eq!((found.exists, found.is_strict), expected, "{text}");
    }
}
