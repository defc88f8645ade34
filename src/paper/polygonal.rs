//! The claims about polygonal numbers: Section 4.

use super::facts::{Facts, Number, word};
use super::{Claim, HOLDS, for_all, listed};
use crate::arith::primes::sieve::primes_in;
use crate::error::Error;
use crate::theory::digits::digit_sum;
use crate::theory::polygonal::{PolygonalForm, Shape, polygonal_number};
use crate::theory::set::Set;

#[rustfmt::skip]
pub(super) const SECTION_4: &[Claim] = &[
    ("Section 4", "the digit sums of H_p, O_p and 2 P_p, odd p < 10^5", HOLDS, digit_sums),
    ("(4.1)", "Legendre's formula, n < 3000 and p < 100", HOLDS,
        |_| for_all(0..3000, |&n| Ok(primes_in(2..100).all(|p| factorial_valuation(n, p) * (p - 1) == n - digit_sum(n.into(), p))))),
    ("Theorem 4.1", "ell = 1 and ell = 2 mark H_p, O_p and 2 P_p, S below 10^7", HOLDS, small_ell),
    ("Table 4.1", "the first H_p in S, C and C'",
        "231 = 3*7*11 with ell 1, 561 = 3*11*17 with ell 1, 8801128801 = 181*733*66337 with ell 1",
        |facts| first_of_shape(&[&facts.s, &facts.carmichael, &facts.primary], Shape::Hexagonal)),
    ("Table 4.1", "the first O_p in S, C and C'",
        "1045 = 5*11*19 with ell 2, 2465 = 5*17*29 with ell 2, 2821 = 7*13*31 with ell 2",
        |facts| first_of_shape(&[&facts.s, &facts.carmichael, &facts.primary], Shape::Octagonal)),
    ("Table 4.1", "the first 2 P_p in S", "11102 = 2*7*13*61 with ell 2",
        |facts| first_of_shape(&[&facts.s], Shape::QuasiPentagonal)),
    ("Section 4", "G(6, n) = G(3, 2n - 1), G(r, 1) = 1 and G(r, 2) = r, up to 1000", HOLDS,
        |_| for_all(3..=1000, |&n| Ok(g(6, n)? == g(3, 2 * n - 1)? && g(n, 1)? == 1 && g(n, 2)? == n))),
    ("Section 4", "H_33 is in S but not C, and lies between G(29, 13) and G(30, 13)",
        "2145 = 3*5*11*13 in S, no form, 2119, 2197", |_| between_ranks()),
    ("Theorem 4.2", "mu decides the form, and the formula gives its rank, S below 10^7", HOLDS, forms),
    ("Corollary 4.3", "every Carmichael number is polygonal, with eta = 1 if primary, C below 10^12", HOLDS, carmichael_forms),
    ("Section 4", "the first Carmichael number with eta = 2", "1050985 = 5*13*19*23*37 = G(1580, 37)", first_with_eta_two),
    ("Table 4.2", "the first H_p, O_p and 2 P_p in S: m, set, s_p, ell, form",
        "231 S 11 1 G(6, 11), 561 C 17 1 G(6, 17), 1045 S 19 2 G(8, 19), 2465 C 29 2 G(8, 29), \
         2821 C' 31 2 G(8, 31), 3655 S 43 1 G(6, 43), 5565 S 53 1 G(6, 53), 8911 C 67 1 G(6, 67), \
         10585 C 73 1 G(6, 73), 11102 S 62 2 2 G(5, 61)",
        |facts| listed(table(facts, 12_000, true)?.iter().take(10))),
    ("Table 4.3", "the other polygonal members of S below 7000: m, set, s_p, ell, form",
        "1105 C 17 3 G(10, 17), 1122 S 18 3 2 G(6, 17), 1729 C' 19 4 G(12, 19), 3458 S 20 9 2 G(12, 19), \
         3570 S 18 12 2 G(15, 17), 5005 S 13 29 G(66, 13), 5642 S 32 5 2 G(8, 31), 6118 S 24 11 2 G(14, 23), \
         6545 S 17 22 G(50, 17), 6601 C 41 3 G(10, 41), 6734 S 38 4 2 G(7, 37)",
        |facts| listed(table(facts, 7000, false)?)),
];

fn g(rank: u64, n: u64) -> Result<u64, Error> {
    Ok(word(&Some(polygonal_number(rank, n)?)))
}

/// v_p(n!), by counting the multiples of each power.
fn factorial_valuation(n: u64, p: u64) -> u64 {
    std::iter::successors(Some(n / p), |count| Some(count / p)).take_while(|&count| count > 0).sum()
}

fn written(form: &Option<PolygonalForm>) -> String {
    form.as_ref().map_or("no form".into(), |form| {
        format!("{}G({}, {})", if form.multiplier == 2 { "2 " } else { "" }, form.rank, form.index)
    })
}

fn least_set(m: &Number) -> &'static str {
    let chain = [(Set::Primary, "C'"), (Set::Carmichael, "C"), (Set::S, "S")];
    chain.into_iter().find(|&(set, _)| m.is_in(set)).map_or("no set", |(_, name)| name)
}

fn digit_sums(_: &Facts) -> Result<String, Error> {
    for_all(primes_in(3..100_000), |&p| {
        Ok([g(6, p)?, g(8, p)?, 2 * g(5, p)?].map(|m| digit_sum(m.into(), p)) == [p, p, p + 1])
    })
}

fn small_ell(facts: &Facts) -> Result<String, Error> {
    for_all(&facts.s, |m| {
        let (p, ell) = (m.greatest(), word(&m.inspect()?.ell));
        let of_two = if m.digit_sum(p) == p { g(8, p)? } else { 2 * g(5, p)? };
        Ok(ell >= 1 && (ell == 1) == (m.value == g(6, p)?) && (ell == 2) == (m.value == of_two))
    })
}

fn first_of_shape(sets: &[&[Number]], shape: Shape) -> Result<String, Error> {
    let firsts =
        sets.iter().filter_map(|set| set.iter().find(|m| shape.fits(m.value.into(), m.greatest())));
    listed(
        firsts
            .map(|m| Ok(format!("{} with ell {}", m.factored(), word(&m.inspect()?.ell))))
            .collect::<Result<Vec<_>, Error>>()?,
    )
}

fn between_ranks() -> Result<String, Error> {
    let m = Number::new(g(6, 33)?);
    Ok(format!(
        "{} in {}, {}, {}, {}",
        m.factored(),
        least_set(&m),
        written(&m.inspect()?.polygonal),
        g(29, 13)?,
        g(30, 13)?
    ))
}

/// The multiplier and the rank by the formula of Theorem 4.2, and eta.
fn by_formula(m: &Number) -> Result<(Option<(u64, u64)>, u64), Error> {
    let (p, facts) = (m.greatest(), m.inspect()?);
    let [ell, eta, mu] = [&facts.ell, &facts.eta, &facts.mu].map(word);
    let case = [(1, 0), (1, 1), (2, 0)].into_iter().find(|(d, e)| mu == d + e * (p - 1) / 2);
    Ok((case.map(|(d, e)| (d, 2 / d * (ell + factorial_valuation(ell, p) + eta + d) + e)), eta))
}

fn forms(facts: &Facts) -> Result<String, Error> {
    for_all(&facts.s, |m| {
        let solved =
            m.inspect()?.polygonal.map(|form| (form.multiplier.into(), word(&Some(form.rank))));
        let (form, _) = by_formula(m)?;
        Ok(form == solved
            && form.map_or(Ok(m.value), |(d, rank)| g(rank, m.greatest()).map(|g| d * g))?
                == m.value)
    })
}

fn carmichael_forms(facts: &Facts) -> Result<String, Error> {
    for_all(&facts.carmichael, |m| match by_formula(m)? {
        (Some((1, rank)), eta) => Ok(rank % 2 == 0
            && g(rank, m.greatest())? == m.value
            && (eta == 1 || !m.is_in(Set::Primary))),
        _ => Ok(false),
    })
}

fn first_with_eta_two(facts: &Facts) -> Result<String, Error> {
    let first =
        facts.carmichael.iter().find(|m| m.digit_sum(m.greatest()) / (m.greatest() - 1) == 2);
    listed(
        first
            .map(|m| {
                m.inspect().map(|facts| format!("{} = {}", m.factored(), written(&facts.polygonal)))
            })
            .transpose()?,
    )
}

/// The polygonal members of S below `stop` that Theorem 4.1 covers, or those that it does not.
fn table(facts: &Facts, stop: u64, covered: bool) -> Result<Vec<String>, Error> {
    let mut rows = Vec::new();
    for m in facts.s.iter().take_while(|m| m.value < stop) {
        let found = m.inspect()?;
        if found.polygonal.is_some() && (word(&found.ell) <= 2) == covered {
            let (sum, ell) = (m.digit_sum(m.greatest()), word(&found.ell));
            rows.push(format!("{m} {} {sum} {ell} {}", least_set(m), written(&found.polygonal)));
        }
    }
    Ok(rows)
}
