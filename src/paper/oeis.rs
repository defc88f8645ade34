//! The OEIS entries of the paper's objects, of its sequels, and of members with conditions.

use std::str::FromStr;

use super::sequels::{
    has_decomposition, has_good_divisor, has_good_primes, has_integral_derivative,
};
use crate::arith::big::Natural;
use crate::arith::primes::sieve::primes_in;
use crate::error::{Error, ErrorKind, quoted};
use crate::float_mode::with_default_floats;
use crate::query::Query;
use crate::query::conditions::Conditions;
use crate::query::member::LargeMember;
use crate::run::listing::LargeMembers;
use crate::run::runner::Runner;
use crate::theory::denominator::Denominator;
use crate::theory::form::UniversalForm;
use crate::theory::inspector::Inspector;
use crate::theory::polygonal::Shape;
use crate::theory::set::Set;

/// The most terms of an entry, which are held in memory until all are known.
const MAX_TERMS: u64 = 10_000_000;
const MAX_COMPUTED_TERMS: u64 = 1_000_000;

/// An entry of the On-Line Encyclopedia of Integer Sequences. It parses from its A-number.
///
/// ```
/// let entry: korselt::OeisEntry = "A324316".parse()?;
/// let terms = entry.terms(2, &korselt::Runner::new())?;
/// assert_eq!((entry.offset(), terms), (1, vec![1729u32.into(), 2821u32.into()]));
/// # Ok::<(), korselt::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct OeisEntry {
    number: &'static str,
    offset: u32,
    description: &'static str,
    source: Source,
}

#[derive(Clone, Copy, Debug)]
enum Source {
    Members(Set, Option<u32>, Option<Shape>),
    /// The Carmichael numbers that pass a test, with the quick terms.
    Where(&'static str, u64),
    /// A value for each member of a set.
    OfMembers(Set, fn(Natural) -> Result<Natural, Error>),
    /// The members below 10^n, perhaps with some number of primes, and passing some test.
    Counts(Set, Option<u32>, Option<&'static str>),
    Function(fn(u64) -> Result<Natural, Error>),
    /// The least member that meets the conditions of each index.
    Least(Family),
    /// How many members meet them.
    HowMany(Family),
    /// The members of a universal form.
    Form([u8; 3]),
    /// The numbers from 1 up that pass a test, with the quick and the most terms.
    Passing(fn(u64) -> bool, u64, u64),
}

/// Conditions that depend on an index.
#[derive(Clone, Copy, Debug)]
struct Family {
    set: Set,
    conditions: fn(u32) -> Conditions,
    quick_terms: u64,
    most_terms: u64,
}

const fn family(conditions: fn(u32) -> Conditions, quick_terms: u64, most_terms: u64) -> Family {
    Family { set: Set::Carmichael, conditions, quick_terms, most_terms }
}

const fn base_2(conditions: fn(u32) -> Conditions, quick_terms: u64, most_terms: u64) -> Source {
    Source::Least(Family { set: Set::Pseudoprime(2), conditions, quick_terms, most_terms })
}

fn with_factors(n: u32) -> Conditions {
    Conditions { factors: Some(n), ..Conditions::default() }
}

fn passing(test: &str) -> Conditions {
    Conditions::default().with_where(Some(test.parse().expect("each entry's test is well formed")))
}

const IMPRIMITIVE: &str = "gcd(p - 1)^2 > lambda";

fn nth_prime(n: u32) -> Option<Natural> {
    // The n-th prime is at most n^2 + 1.
    primes_in(0..u64::from(n).pow(2) + 2).nth(n as usize - 1).map(Natural::from)
}

fn with_prime(n: u32) -> Conditions {
    Conditions { multiple_of: nth_prime(n).map(Into::into), ..Conditions::default() }
}

const fn entry(
    number: &'static str,
    offset: u32,
    description: &'static str,
    source: Source,
) -> OeisEntry {
    OeisEntry { number, offset, description, source }
}

const fn members(set: Set) -> Source {
    Source::Members(set, None, None)
}

const fn counts_with(factors: u32) -> Source {
    Source::Counts(Set::Carmichael, Some(factors), None)
}

#[rustfmt::skip]
const ENTRIES: &[OeisEntry] = &[
    entry("A002997", 1, "Carmichael numbers", members(Set::Carmichael)),
    entry("A324316", 1, "primary Carmichael numbers", members(Set::Primary)),
    entry("A324315", 1, "the set S", members(Set::S)),
    entry("A087788", 1, "Carmichael numbers with 3 primes", Source::Members(Set::Carmichael, Some(3), None)),
    entry("A074379", 1, "Carmichael numbers with 4 primes", Source::Members(Set::Carmichael, Some(4), None)),
    entry("A112428", 1, "Carmichael numbers with 5 primes", Source::Members(Set::Carmichael, Some(5), None)),
    entry("A033181", 1, "absolute Euler pseudoprimes", Source::Where("index % 2 == 0", 1000)),
    entry("A265285", 1, "Carmichael numbers n with n - 1 a square", Source::Where("issquare(n - 1)", 6)),
    entry("A328935", 1, "imprimitive Carmichael numbers", Source::Where(IMPRIMITIVE, 1000)),
    entry("A328937", 6, "imprimitive Carmichael numbers below 10^n with 3 primes", Source::Counts(Set::Carmichael, Some(3), Some(IMPRIMITIVE))),
    entry("A207080", 1, "least Carmichael number m for which phi(m) does not divide (m-1)^n", Source::Least(family(|n| passing(&format!("(n - 1)^{n} % phi != 0")), 6, 12))),
    entry("A324319", 1, "hexagonal members of S", Source::Members(Set::S, None, Some(Shape::Hexagonal))),
    entry("A324320", 1, "octagonal members of S", Source::Members(Set::S, None, Some(Shape::Octagonal))),
    entry("A324404", 1, "the set S_2", members(Set::SMod(2))),
    entry("A324405", 1, "the set S_3", members(Set::SMod(3))),
    entry("A050990", 1, "2-Knödel numbers", members(Set::Knodel(2))),
    entry("A033553", 1, "3-Knödel numbers", members(Set::Knodel(3))),
    entry("A050992", 1, "4-Knödel numbers", members(Set::Knodel(4))),
    entry("A050993", 1, "5-Knödel numbers", members(Set::Knodel(5))),
    entry("A208154", 1, "6-Knödel numbers", members(Set::Knodel(6))),
    entry("A208155", 1, "7-Knödel numbers", members(Set::Knodel(7))),
    entry("A208156", 1, "8-Knödel numbers", members(Set::Knodel(8))),
    entry("A208157", 1, "9-Knödel numbers", members(Set::Knodel(9))),
    entry("A208158", 1, "10-Knödel numbers", members(Set::Knodel(10))),
    entry("A324975", 1, "polygonal ranks of Carmichael numbers", Source::OfMembers(Set::Carmichael, rank)),
    entry("A324976", 1, "polygonal ranks of primary numbers", Source::OfMembers(Set::Primary, rank)),
    entry("A324977", 1, "denominator(B_(m-1)) / m for Carmichael m", Source::OfMembers(Set::Carmichael, cofactor)),
    entry("A055553", 1, "Carmichael numbers below 10^n", Source::Counts(Set::Carmichael, None, None)),
    entry("A324317", 1, "primary numbers below 10^n", Source::Counts(Set::Primary, None, None)),
    entry("A324318", 1, "members of S below 10^n", Source::Counts(Set::S, None, None)),
    entry("A132195", 3, "Carmichael numbers below 10^n with 3 primes", counts_with(3)),
    entry("A174612", 0, "Carmichael numbers below 10^n with 4 primes", counts_with(4)),
    entry("A174613", 0, "Carmichael numbers below 10^n with 5 primes", counts_with(5)),
    entry("A174614", 0, "Carmichael numbers below 10^n with 6 primes", counts_with(6)),
    entry("A174615", 0, "Carmichael numbers below 10^n with 7 primes", counts_with(7)),
    entry("A174616", 0, "Carmichael numbers below 10^n with 8 primes", counts_with(8)),
    entry("A174617", 0, "Carmichael numbers below 10^n with 9 primes", counts_with(9)),
    entry("A299710", 16, "Carmichael numbers below 10^n with 10 primes", counts_with(10)),
    entry("A299711", 17, "Carmichael numbers below 10^n with 11 primes", counts_with(11)),
    entry("A006931", 3, "least Carmichael number with n primes", Source::Least(family(with_factors, 20, 62))),
    entry("A394179", 3, "least Carmichael number with n primes, all 3 mod 4", Source::Least(family(|n| Conditions { primes_mod: Some((4, vec![3])), ..with_factors(n) }, 12, 28))),
    entry("A356866", 3, "least Carmichael number with n primes that is strong to base 2", Source::Least(family(|n| Conditions { strong: vec![2], ..with_factors(n) }, 12, 28))),
    entry("A135720", 2, "least Carmichael number whose least prime is the n-th prime", Source::Least(family(|n| Conditions { min_prime: nth_prime(n), ..with_prime(n) }, 50, 1000))),
    entry("A135721", 2, "least Carmichael number divisible by the n-th prime", Source::Least(family(with_prime, 50, 10_000))),
    // The product of the odd primes passes 10^200 at the 93rd prime.
    entry("A283715", 1, "Carmichael numbers whose greatest prime is the n-th prime", Source::HowMany(family(|n| Conditions { max_prime: nth_prime(n), ..with_prime(n) }, 25, 92))),
    entry("A027642", 0, "denominator of B_n", Source::Function(|n| Denominator::Number.value(n))),
    entry("A144845", 0, "denominator of B_n(x)", Source::Function(|n| Denominator::Polynomial.value(n))),
    entry("A195441", 0, "denominator of B_(n+1)(x) - B_(n+1)", Source::Function(|n| Denominator::NoConstant.value(n + 1))),
    entry("A324369", 1, "primes p | n with s_p(n) >= p", Source::Function(|n| Denominator::Dividing.value(n))),
    entry("A324370", 1, "other primes with s_p(n) >= p", Source::Function(|n| Denominator::Coprime.value(n))),
    entry("A324371", 1, "primes p | n with s_p(n) < p", Source::Function(|n| Denominator::Complement.value(n))),
    entry("A286516", 1, "quotients of denominators of B_n(x) - B_n", Source::Function(|n| quotient(Denominator::NoConstant, 2 * n - 1))),
    entry("A286517", 1, "quotients of denominators of B_n(x)", Source::Function(|n| quotient(Denominator::Polynomial, 2 * n))),
    entry("A006972", 1, "Lucas-Carmichael numbers", members(Set::LUCAS_CARMICHAEL)),
    entry("A216929", 1, "Lucas-Carmichael numbers below 10^n", Source::Counts(Set::LUCAS_CARMICHAEL, None, None)),
    entry("A216928", 3, "least Lucas-Carmichael number with n primes", Source::Least(Family { set: Set::LUCAS_CARMICHAEL, ..family(with_factors, 15, 38) })),
    entry("A001567", 1, "pseudoprimes to base 2", members(Set::Pseudoprime(2))),
    entry("A055550", 1, "pseudoprimes to base 2 below 10^n", Source::Counts(Set::Pseudoprime(2), None, None)),
    entry("A114245", 1, "pseudoprimes to base 3 below 10^n", Source::Counts(Set::Pseudoprime(3), None, None)),
    entry("A007011", 2, "least pseudoprime to base 2 with n primes", base_2(with_factors, 20, 45)),
    entry("A180065", 2, "least strong pseudoprime to base 2 with n primes", base_2(|n| with_factors(n).with_strong([2]), 12, 30)),
    entry("A014233", 1, "least composite number that is strong to the first n primes", base_2(|n| Conditions::default().with_strong(Vec::from_iter(primes_in(0..42).take(n as usize))), 4, 13)),
    entry("A033502", 1, "Chernick's numbers, (6k+1)(12k+1)(18k+1) with three primes", Source::Form([1, 2, 3])),
    entry("A324455", 1, "m with a divisor g > 1 that has s_g(m) >= g", Source::Passing(|m| has_good_divisor(m, false), 1000, MAX_COMPUTED_TERMS)),
    entry("A324456", 1, "m with a divisor g > 1 that has s_g(m) = g", Source::Passing(|m| has_good_divisor(m, true), 1000, MAX_COMPUTED_TERMS)),
    entry("A324457", 1, "m > 1 whose primes all have s_p(m) >= p", Source::Passing(|m| has_good_primes(m, false), 1000, MAX_COMPUTED_TERMS)),
    entry("A324458", 1, "m > 1 whose primes all have s_p(m) = p", Source::Passing(|m| has_good_primes(m, true), 50, 500)),
    entry("A324459", 1, "numbers with an s-decomposition", Source::Passing(|m| has_decomposition(m, false), 1000, MAX_COMPUTED_TERMS)),
    entry("A324460", 1, "numbers with a strict s-decomposition", Source::Passing(|m| has_decomposition(m, true), 200, 10_000)),
    entry("A064538", 0, "denominator of 1^n + ... + x^n", Source::Function(|n| Denominator::PowerSum.value(n))),
    entry("A366168", 1, "denominator of the second derivative of B_n(x)", Source::Function(|n| Denominator::of_derivative(n, 2))),
    // These two are thought to end there, so a search for another term would not.
    entry("A094960", 1, "n for which the derivative of B_n(x) is integral", Source::Passing(|n| has_integral_derivative(n, 1), 10, 10)),
    entry("A366169", 1, "n for which its second derivative is integral", Source::Passing(|n| has_integral_derivative(n, 2), 29, 29)),
    entry("A002322", 1, "Carmichael's lambda", Source::Function(|n| Ok(Inspector::new().inspect(n)?.lambda.unwrap_or_default()))),
];

fn rank(m: Natural) -> Result<Natural, Error> {
    Ok(Inspector::new().inspect(m)?.polygonal.map(|form| form.rank).unwrap_or_default())
}

fn cofactor(m: Natural) -> Result<Natural, Error> {
    Ok(Natural(Denominator::Number.value(u64::try_from(&m.0 - 1u8).unwrap_or(u64::MAX))?.0 / m.0))
}

fn quotient(kind: Denominator, n: u64) -> Result<Natural, Error> {
    Ok(Natural(kind.value(n)?.0 / kind.value(n + 1)?.0))
}

impl OeisEntry {
    /// Every entry that the library can compute.
    pub fn all() -> &'static [Self] {
        ENTRIES
    }

    /// The A-number.
    pub fn number(&self) -> &'static str {
        self.number
    }

    /// What the terms are, in a few words.
    pub fn description(&self) -> &'static str {
        self.description
    }

    /// The index of the first term.
    pub fn offset(&self) -> u32 {
        self.offset
    }

    /// A number of terms that is quick to compute.
    pub fn default_terms(&self) -> u64 {
        match self.source {
            Source::Counts(Set::S | Set::Pseudoprime(_), ..) => 10,
            Source::Counts(..) => 15u32.saturating_sub(self.offset).max(1).into(),
            Source::Least(family) | Source::HowMany(family) => family.quick_terms,
            Source::Passing(_, quick_terms, _) | Source::Where(_, quick_terms) => quick_terms,
            _ => 1000,
        }
    }

    /// The first terms. It finds how far it must search for them, and holds them all in memory.
    ///
    /// It fails as a search of the [`Runner`] does, for a shard, and past the entry's limit on terms. Up to
    /// [`OeisEntry::default_terms`] it is quick; the last terms within a limit may take hours.
    pub fn terms(&self, count: u64, runner: &Runner) -> Result<Vec<Natural>, Error> {
        with_default_floats(|| self.computed_terms(count, runner))
    }

    fn computed_terms(&self, count: u64, runner: &Runner) -> Result<Vec<Natural>, Error> {
        runner.settings.validate_whole()?;
        let most = match self.source {
            Source::Members(..) | Source::Where(..) => MAX_TERMS,
            Source::OfMembers(..) | Source::Function(_) | Source::Form(_) => MAX_COMPUTED_TERMS,
            Source::Passing(.., most_terms) => most_terms,
            Source::Least(family) | Source::HowMany(family) => family.most_terms,
            Source::Counts(set, ..) => (Query::max_stop(set).ilog10() + 1 - self.offset).into(),
        };
        if count > most {
            return Err(Error::invalid(format!("the limit for {} is {most} terms", self.number)));
        }
        let indices = u64::from(self.offset)..u64::from(self.offset) + count;
        let running = || runner.settings.cancel.check();
        let query_at = |family: Family, n: u64| all_of(family.set, (family.conditions)(n as u32));
        match self.source {
            // The entries have 0 where there is none.
            Source::Least(family) => indices
                .map(|n| {
                    Ok(least_members(&query_at(family, n)?, 1, runner)?.pop().unwrap_or_default())
                })
                .collect(),
            Source::HowMany(family) => {
                // The dearest comes first, so that one that is out of reach is refused at once.
                let count = |n| Ok(runner.count(&query_at(family, n)?)?.total().into());
                let terms: Vec<Natural> = indices.rev().map(count).collect::<Result<_, Error>>()?;
                Ok(terms.into_iter().rev().collect())
            }
            Source::Members(set, factors, shape) => {
                let query = all_of(set, Conditions { factors, ..Conditions::default() })?;
                least_members(&shape.into_iter().fold(query, Query::with_shape), count, runner)
            }
            Source::Where(test, _) => {
                least_members(&all_of(Set::Carmichael, passing(test))?, count, runner)
            }
            Source::OfMembers(set, value) => {
                least_members(&all_of(set, Conditions::default())?, count, runner)?
                    .into_iter()
                    .map(|m| running().and_then(|()| value(m)))
                    .collect()
            }
            Source::Function(value) => indices.map(|n| running().and_then(|()| value(n))).collect(),
            Source::Passing(passes, ..) => {
                let term = |m: u64| running().map(|()| passes(m).then(|| m.into())).transpose();
                (1..).filter_map(term).take(count as usize).collect()
            }
            Source::Form(r) => {
                let form = UniversalForm::new(r.map(Natural::from))?;
                proven_values(runner.form_members(&form, Natural::default(), None, count)?)
            }
            Source::Counts(set, factors, test) => {
                let stop = 10u128.pow(indices.clone().last().unwrap_or(0) as u32);
                let conditions = test.map(passing).unwrap_or_default().with_factors(factors);
                let counts = runner.count(&Query::between(
                    set,
                    Natural::default()..stop.into(),
                    conditions,
                )?)?;
                Ok(indices.map(|n| counts.below_power_of_ten(n as u32).total().into()).collect())
            }
        }
    }
}

fn least_members(query: &Query, count: u64, runner: &Runner) -> Result<Vec<Natural>, Error> {
    proven_values(runner.clone().without_factors().first(query, count)?)
}

/// An entry has no place for a doubt, so a probable member is an error.
fn proven_values(members: LargeMembers) -> Result<Vec<Natural>, Error> {
    let proven = |member: LargeMember| {
        if member.probable_primes().is_empty() {
            return Ok(member.value);
        }
        let message = format!("the term {} rests on a probable prime", member.value);
        Err(Error::new(ErrorKind::Incomplete, message))
    };
    members.map(|member| proven(member?)).collect()
}

fn all_of(set: Set, conditions: Conditions) -> Result<Query, Error> {
    Query::starting_at(set, Natural::default(), conditions)
}

impl FromStr for OeisEntry {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let number = format!("A{:0>6}", text.trim_start_matches(['A', 'a']));
        ENTRIES.iter().find(|entry| entry.number == number).copied().ok_or_else(|| {
            let known: String = ENTRIES
                .iter()
                .flat_map(|entry| ["\n  ", entry.number, "  ", entry.description])
                .collect();
            Error::invalid(format!("unknown entry {}. These are known:{known}", quoted(text)))
        })
    }
}
