//! The claims about Bernoulli denominators: Section 3.

use super::facts::{Facts, Number};
use super::{Claim, HOLDS, for_all, listed};
use crate::arith::big::{Natural, UBig, lcm};
use crate::error::Error;
use crate::theory::bernoulli::{BernoulliPolynomial, common_denominator};
use crate::theory::denominator::Denominator::{
    self, Complement, Coprime, Dividing, NoConstant, Polynomial,
};
use crate::theory::set::Set;

const NUMBER: Denominator = Denominator::Number;

#[rustfmt::skip]
pub(super) const SECTION_3: &[Claim] = &[
    ("Section 3", "the denominators of B_n", "2, 6, 1, 30, 1, 42, 1, 30, 1, 66", |_| first_ten(0)),
    ("Section 3", "the denominators of B_n(x) - B_n", "1, 1, 2, 1, 6, 2, 6, 3, 10, 2", |_| first_ten(1)),
    ("Section 3", "the denominators of B_n(x)", "2, 6, 2, 30, 6, 42, 6, 30, 10, 66", |_| first_ten(2)),
    ("(3.1), (3.4)", "the product formulas against the true denominators, n <= 250", HOLDS,
        |_| for_all(1..=250, |&n| Ok(true_denominators(n)? == [at(NUMBER, n)?, at(NoConstant, n)?, at(Polynomial, n)?]))),
    ("(3.2)", "an odd composite m is in C exactly when it divides the denominator of B_(m-1), m < 10^5", HOLDS, pomerance),
    ("(3.3), (3.5)", "both lcm formulas for the denominator of B_n(x), n <= 5000", HOLDS, lcm_formulas),
    ("(3.6) to (3.8)", "the steps from n + 1 to n, and rad(n + 1), n <= 5000", HOLDS, steps),
    ("(3.9), (3.12)", "the two decompositions, n <= 5000", HOLDS, decompositions),
    ("Theorem 3.1", "the triple product, against the true denominators, n <= 250", HOLDS, triple_product),
    ("Theorem 3.1", "m is squarefree exactly when it divides the denominator of B_(m-1)(x), m < 30000", HOLDS,
        |_| for_all(numbers(2, 30_000), |m| Ok(m.is_in(Set::Squarefree) == divides(m.value, Polynomial, m.value - 1)?))),
    ("Theorem 3.2", "both parts, m < 30000", HOLDS, contains_s),
    ("Corollary 3.3", "the four relations, C below 10^9, and a number that refutes the converse", HOLDS, contains_c),
    ("Remark 3.4", "the Carmichael numbers among the coprime factors, n < 10^6", "2465 at 198", carmichael_values),
    ("Remark 3.5", "the complementary factor at a member of S is 1, S below 10^7 (as printed, the remark \
        is false: the factor at 73370 is 7337, which is in S)", HOLDS,
        |facts| for_all(&facts.s, |m| Ok(at(Complement, m.value)?.is_one()))),
];

fn at(kind: Denominator, n: u64) -> Result<UBig, Error> {
    Ok(kind.value(n)?.0)
}

fn divides(m: u64, kind: Denominator, n: u64) -> Result<bool, Error> {
    Ok(at(kind, n)? % m == 0)
}

fn numbers(start: u64, stop: u64) -> impl Iterator<Item = Number> {
    (start..stop).map(Number::new)
}

fn radical(n: u64) -> u64 {
    Number::new(n).primes.chunk_by(|p, q| p == q).map(|run| run[0]).product()
}

/// The denominators of B_n, of B_n(x) - B_n and of B_n(x), from the polynomial itself.
fn true_denominators(n: u64) -> Result<[UBig; 3], Error> {
    let polynomial = BernoulliPolynomial::new(n)?;
    let all = polynomial.coefficients();
    Ok([&all[..1], &all[1..], all].map(|coefficients| common_denominator(coefficients).0))
}

fn first_ten(kind: usize) -> Result<String, Error> {
    listed(
        (1..=10)
            .map(|n| Ok(Natural(true_denominators(n)?[kind].clone())))
            .collect::<Result<Vec<_>, Error>>()?,
    )
}

fn pomerance(_: &Facts) -> Result<String, Error> {
    for_all(numbers(3, 100_000).filter(|m| m.value % 2 == 1 && m.primes.len() > 1), |m| {
        let (of_number, member) = (at(NUMBER, m.value - 1)?, m.is_in(Set::Carmichael));
        Ok(member == (&of_number % m.value == 0)
            && (!member || (at(Polynomial, m.value - 1)? % of_number).is_zero()))
    })
}

fn lcm_formulas(_: &Facts) -> Result<String, Error> {
    for_all(1..=5000, |&n| {
        let formulas = [
            lcm(at(NoConstant, n)?, at(NUMBER, n)?),
            lcm(at(NoConstant, n + 1)?, radical(n + 1).into()),
        ];
        Ok(formulas == [at(Polynomial, n)?, at(Polynomial, n)?])
    })
}

fn steps(_: &Facts) -> Result<String, Error> {
    for_all(2..=5000, |&n| {
        let kind = if n % 2 == 1 { NoConstant } else { Polynomial };
        let is_prime = Number::new(n + 1).primes.len() == 1;
        Ok(at(kind, n)? == lcm(at(kind, n + 1)?, radical(n + 1).into())
            && (is_prime || divides(radical(n + 1), NoConstant, n)?))
    })
}

fn decompositions(_: &Facts) -> Result<String, Error> {
    for_all(1..=5000, |&n| {
        let dividing = at(Dividing, n)?;
        Ok(at(NoConstant, n)? == &dividing * at(Coprime, n)?
            && dividing * at(Complement, n)? == radical(n).into())
    })
}

fn triple_product(_: &Facts) -> Result<String, Error> {
    for_all(1..=250, |&n| {
        let (coprime, complement) = (at(Coprime, n + 1)?, at(Complement, n + 1)?);
        let forms = [
            &coprime * at(Dividing, n + 1)? * &complement,
            coprime * radical(n + 1),
            at(NoConstant, n + 1)? * complement,
        ];
        let [.., denominator] = true_denominators(n)?;
        Ok(forms.iter().all(|form| *form == denominator))
    })
}

fn contains_s(_: &Facts) -> Result<String, Error> {
    for_all(numbers(1, 30_000), |number| {
        let (m, member) = (number.value, number.value == 1 || number.is_in(Set::S));
        let first =
            member == (at(Dividing, m)? == m.into()) && member == divides(m, NoConstant, m)?;
        Ok(first && (Number::new(m + 1).primes.len() == 1 || divides(radical(m + 1), Coprime, m)?))
    })
}

fn contains_c(facts: &Facts) -> Result<String, Error> {
    let relations = |m: u64| {
        let divisions = divides(m, NoConstant, m)?
            && divides(m, Coprime, m - 1)?
            && divides(m, NoConstant, m - 1)?;
        Ok(divisions && at(Dividing, m)? == m.into())
    };
    let outsider = facts.s.iter().find(|m| !m.is_in(Set::Carmichael));
    for_all(facts.carmichael.iter().take_while(|m| m.value < 10u64.pow(9)).chain(outsider), |m| {
        relations(m.value)
    })
}

fn carmichael_values(facts: &Facts) -> Result<String, Error> {
    let mut found = Vec::new();
    // At odd n > 1 the value is even.
    for n in (2..1_000_000).step_by(2) {
        facts.runner.settings.cancel.check()?;
        let mut primes: Vec<u64> = Vec::new();
        // No prime of a Carmichael number divides another less one, which most values fail early.
        let possible = Coprime.primes(n)?.all(|q| {
            primes.push(q);
            primes.iter().all(|p| q % p != 1)
        });
        let value = crate::arith::big::product(&primes);
        if possible && primes.len() > 1 && primes.iter().all(|p| (&value - 1u8) % (p - 1) == 0) {
            found.push(format!("{value} at {n}"));
        }
    }
    listed(found)
}
