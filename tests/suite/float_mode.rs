//! The library under a host that has changed the floating-point environment.

use std::fmt::Debug;
use std::time::Duration;

use korselt::{
    BernoulliPolynomial, Cancel, Conditions, Denominator, Filter, Hinted, Inspector, Job, Natural,
    OeisEntry, Query, Runner, Set, Shape, StoredRun, TableReader, UniversalForm, Verifier,
};

#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    /// MXCSR, trapping on every exception, even an inexact result, so that any arithmetic outside
    /// the shield ends the tests; rounding down, up and to zero; and flushing tiny values.
    pub const HOSTILE: [u64; 5] = [0, 0x3f80, 0x5f80, 0x7f80, 0x9fc0];

    pub fn swap(new: u64) -> u64 {
        let (mut old, new) = (0u32, new as u32);
        unsafe { asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &mut old, in(reg) &new) };
        old.into()
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    /// FPCR, rounding up, down and to zero, and flushing tiny values.
    pub const HOSTILE: [u64; 4] = [1 << 22, 2 << 22, 3 << 22, 1 << 24];

    pub fn swap(new: u64) -> u64 {
        let old;
        unsafe { asm!("mrs {}, fpcr", "msr fpcr, {}", out(reg) old, in(reg) new) };
        old
    }
}

#[track_caller]
fn check<T: PartialEq + Debug>(work: impl Fn() -> T) {
    let expected = work();
    for mode in register::HOSTILE {
        let usual = register::swap(mode);
        let found = work();
        assert_eq!(register::swap(usual), mode, "the environment was changed");
        assert_eq!(found, expected, "{mode:x}");
    }
}

fn runner() -> Runner<'static> {
    Runner::new().on_progress(|_| {})
}

fn with_factors(factors: u32, stop: &str) -> Query {
    let mut conditions = Conditions::default();
    conditions.factors = Some(factors);
    Query::between(Set::Carmichael, Natural::default()..stop.parse().unwrap(), conditions).unwrap()
}

#[test]
fn searches_give_the_same_in_any_environment() {
    check(|| assert_eq!(korselt::count(Set::Carmichael, 0..10u128.pow(9)).unwrap(), 646));
    let query = |set, stop: u64| Query::new(set, 0..stop.into()).unwrap();
    for query in [
        query(Set::LUCAS_CARMICHAEL, 1 << 33),
        query(Set::Korselt(6), 1 << 24),
        query(Set::S, 1 << 22),
        query(Set::S, 1 << 30).with_shape(Shape::Hexagonal),
        query(Set::Knodel(2), 1 << 20),
        query(Set::Squarefree, 1 << 18),
        with_factors(3, "1e13"),
        with_factors(17, "1.1e28"),
    ] {
        check(|| runner().count(&query).unwrap());
        check(|| runner().second_method().members(&query).unwrap().count());
    }
    check(|| runner().count(&query(Set::Squarefree, 1 << 40)).unwrap());
    check(|| runner().first(&with_factors(9, "1e20"), 2).unwrap().flatten().collect::<Vec<_>>());
    check(|| runner().count(&with_factors(3, "1e100")).unwrap_err().to_string());
    check(|| {
        let estimate = runner().estimate(&with_factors(4, "1e9"), Job::List, Duration::MAX, |_| 1);
        estimate.unwrap().members.expected.to_bits()
    });
}

#[test]
fn a_checkpoint_is_cut_alike_in_any_environment() {
    check(|| {
        let (folder, query) = (tempfile::tempdir().unwrap(), with_factors(11, "1e19"));
        let runner = runner().threads(1).checkpoint(folder.path());
        let counts = [runner.count(&query).unwrap(), runner.count(&query).unwrap()];
        let stored = StoredRun::open(&[folder.path()], &Cancel::new()).unwrap();
        let journal = std::fs::read(folder.path().join("shard-0-of-1.log")).unwrap();
        (counts, stored.counts().clone(), journal)
    });
}

#[test]
fn a_callback_may_change_the_environment() {
    let usual = register::swap(register::HOSTILE[1]);
    let runner = Runner::new().on_progress(|_| _ = register::swap(register::HOSTILE[2]));
    let query = Query::starting_at(Set::Carmichael, 0u8.into(), Conditions::default()).unwrap();
    let last = runner.first(&query, 8241).unwrap().last().unwrap().unwrap();
    assert_eq!(register::swap(usual), register::HOSTILE[1]);
    assert_eq!(last.value().to_u64(), Some(999_629_786_233));
}

#[test]
fn single_numbers_and_tables_give_the_same_in_any_environment() {
    let inspector = || Inspector::new().on_progress(|_| {});
    // The last is long enough for products in vectors.
    for n in ["1729", "1296000000000000043416000000000484812000000001", "2^127-1", "2^3217-1"] {
        let n = || n.parse::<Hinted>().unwrap();
        check(|| {
            let facts = inspector().inspect(n()).unwrap();
            let decomposition = inspector().decomposition(&facts).unwrap();
            (facts.lambda, decomposition.powers, Inspector::effort_for(n().value()))
        });
        check(|| inspector().verdict(Set::Carmichael, n()).unwrap());
    }
    let words = Vec::from_iter(0..20_000u64);
    check(|| Filter::new(Set::Carmichael).verdicts(&words, &runner()).unwrap());
    let text = "561\n1105\n1729\n2467\n2^89-1\n";
    let table = || TableReader::new(text.as_bytes(), &Default::default()).unwrap();
    check(|| {
        let (verifier, mut findings) = (Verifier::new(Set::Carmichael), Vec::new());
        let report = |finding: korselt::Finding| findings.push(finding.to_string());
        verifier.complete_in(0..3000).verify(table(), &runner(), report).unwrap();
        findings
    });
    check(|| {
        let mut conditions = Conditions::default();
        conditions.multiple_of = Some("(2^31-1)*(2^89-1)+0".parse().unwrap());
        Query::starting_at(Set::Carmichael, 0u8.into(), conditions).unwrap()
    });
}

#[test]
fn the_rest_of_the_paper_gives_the_same_in_any_environment() {
    let form = UniversalForm::new([1u8, 2, 3].map(Into::into)).unwrap();
    check(|| {
        let (start, stop) = ("1e30".parse().unwrap(), "1e31".parse().ok());
        runner().form_members(&form, start, stop, 2).unwrap().flatten().collect::<Vec<_>>()
    });
    check(|| BernoulliPolynomial::new(600).unwrap().to_string());
    check(|| Denominator::Polynomial.value(10u64.pow(9)).unwrap().to_string());
    check(|| "1000! / 13# + 2.5e900".parse::<Natural>().unwrap());
    for entry in ["A002997", "A006931", "A027642", "A055553", "A324460", "A324975", "A366169"] {
        check(|| entry.parse::<OeisEntry>().unwrap().terms(4, &runner()).unwrap());
    }
}
