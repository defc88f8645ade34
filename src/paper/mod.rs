//! The paper of Kellner and Sondow, recomputed, and the OEIS entries of its objects.
//!
//! This is the only place where published values stand, and only to be compared.
//!
//! `sets`, `bernoulli` and `polygonal` hold the claims of the sections, and take their lists from `facts`.
//! `oeis` defines the entries, some by the properties in `sequels`.

mod bernoulli;
mod facts;
pub(crate) mod oeis;
mod polygonal;
mod sequels;
mod sets;

use crate::error::Error;
use crate::float_mode::with_default_floats;
use crate::run::runner::Runner;
use facts::Facts;

/// One statement of the paper, beside what the library computes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// Where it stands, such as `Table 2.1`.
    pub reference: &'static str,
    /// What is checked, and over which range.
    pub subject: &'static str,
    /// The paper's value, or `holds` for a theorem.
    pub stated: &'static str,
    /// The computed value, or a counterexample.
    pub computed: String,
}

impl Check {
    /// Whether the two agree.
    pub fn passes(&self) -> bool {
        self.stated == self.computed
    }
}

/// The reference, the subject, the paper's value, and how to compute it.
type Claim = (&'static str, &'static str, &'static str, fn(&Facts) -> Result<String, Error>);

const HOLDS: &str = "holds";

/// Recomputes every table, listed run of terms and numeric claim of the paper, and tests every
/// theorem over a stated range. It takes a few seconds. A mismatch is a [`Check`] that does not pass;
/// it fails only as a search of the [`Runner`] does, or for a shard.
pub fn check_paper(runner: &Runner) -> Result<Vec<Check>, Error> {
    with_default_floats(|| {
        runner.settings.validate_whole()?;
        let claims =
            [sets::SECTIONS_1_AND_2, bernoulli::SECTION_3, polygonal::SECTION_4, sets::SECTION_8]
                .concat();
        check(&claims, &Facts::new(runner)?)
    })
}

fn check(claims: &[Claim], facts: &Facts) -> Result<Vec<Check>, Error> {
    let check = |&(reference, subject, stated, compute): &Claim| {
        facts.runner.settings.cancel.check()?;
        Ok(Check { reference, subject, stated, computed: compute(facts)? })
    };
    claims.iter().map(check).collect()
}

/// The terms, separated by commas.
fn listed<T: ToString>(terms: impl IntoIterator<Item = T>) -> Result<String, Error> {
    Ok(terms.into_iter().map(|term| term.to_string()).collect::<Vec<_>>().join(", "))
}

/// Tests a statement on each case, and names the first that fails. No cases are no test.
fn for_all<T: ToString>(
    cases: impl IntoIterator<Item = T>,
    holds: impl Fn(&T) -> Result<bool, Error>,
) -> Result<String, Error> {
    let mut outcome = "nothing to test";
    for case in cases {
        if !holds(&case)? {
            return Ok(format!("fails at {}", case.to_string()));
        }
        outcome = HOLDS;
    }
    Ok(outcome.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_value_and_a_false_theorem_both_fail() {
        let (reference, subject, _, first_terms) = sets::SECTIONS_1_AND_2[0];
        let claims: [Claim; 3] = [
            (reference, subject, "561, 1105, 1728", first_terms),
            ("", "every member of S is odd", HOLDS, |facts| {
                for_all(&facts.s, |m| Ok(m.value % 2 == 1))
            }),
            ("", "no cases", HOLDS, |_| for_all(0..0, |_| Ok(true))),
        ];
        let checks = check(&claims, &Facts::new(&Runner::new()).unwrap()).unwrap();
        assert!(!checks.iter().any(Check::passes));
        assert_eq!(checks[1].computed, "fails at 1122");
    }
}
