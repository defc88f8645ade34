//! Answers questions about one number of any size.

use super::inspection::Inspection;
use super::membership::{
    Membership, Verdict, judge, korselt_exponent, refute_by_fermat, refute_whole,
};
use super::set::Set;
use super::words::holds_word;
use crate::arith::big::UBig;
use crate::arith::big_factor::{Budget, Factorizer};
use crate::arith::expression::Hinted;
use crate::cancel::Cancel;
use crate::error::Error;

/// Factors single numbers and decides which sets hold them.
///
/// A Carmichael number of any size splits quickly. Other numbers get a limited effort, after which
/// the answer says what is still unknown.
///
/// ```
/// use korselt::{Inspector, Set, Verdict};
///
/// let inspector = Inspector::new();
/// assert_eq!(inspector.verdict(Set::Primary, 1729u32)?, Verdict::Yes);
/// let facts = inspector.inspect(1045u32)?;
/// assert_eq!(facts.lambda.unwrap().to_u64(), Some(180));
/// assert_eq!(facts.polygonal.unwrap().rank.to_u64(), Some(8));
/// # Ok::<(), korselt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Inspector {
    effort: u32,
    cancel: Cancel,
}

impl Default for Inspector {
    fn default() -> Self {
        Self::new()
    }
}

impl Inspector {
    /// The effort that finds most factors of up to 20 digits.
    pub const DEFAULT_EFFORT: u32 = 5;

    /// Uses the default effort.
    pub fn new() -> Self {
        Self { effort: Self::DEFAULT_EFFORT, cancel: Cancel::new() }
    }

    /// Limits the work on each number. A unit is about a second, but it counts operations, so the
    /// answer is the same on every machine. Numbers below 2^64 are always factored.
    pub fn effort(self, effort: u32) -> Self {
        Self { effort, ..self }
    }

    /// Ends the work with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) once `cancel` is raised.
    pub fn cancel_with(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Whether `set` holds n. It factors no further than the answer needs.
    #[inline]
    pub fn verdict(&self, set: Set, n: impl Into<Hinted>) -> Result<Verdict, Error> {
        self.verdict_of(set.validated()?, &n.into())
    }

    /// As [`Inspector::verdict`], with the reason for a "no".
    pub fn membership(&self, set: Set, n: impl Into<Hinted>) -> Result<Membership, Error> {
        self.membership_of(set.validated()?, &n.into())
    }

    /// Factors n and derives all that the paper defines for it.
    pub fn inspect(&self, n: impl Into<Hinted>) -> Result<Inspection, Error> {
        let n = n.into();
        let mut factors = self.factorizer(Set::Carmichael, &n);
        let mut by_fermat = None;
        if factors.unfactored().next().is_some() {
            by_fermat = refute_by_fermat(Set::Carmichael, &n.value.0, &mut factors);
        }
        while factors.step() {}
        self.cancel.check()?;
        let membership = |set: Set| {
            let judged =
                refute_whole(set, &n.value.0).unwrap_or_else(|| judge(set, &n.value.0, &factors));
            let refuted = by_fermat
                .clone()
                .filter(|_| judged.verdict != Verdict::No && set.knodel_index().is_some());
            refuted.map_or(judged, |refuted| Membership { set, ..refuted })
        };
        Ok(Inspection::new(&n.value.0, &factors, Set::WITHOUT_D.map(membership).into()))
    }

    #[inline]
    pub(crate) fn verdict_of(&self, set: Set, n: &Hinted) -> Result<Verdict, Error> {
        match n.value.to_u64() {
            Some(word) => Ok(if holds_word(set, word) { Verdict::Yes } else { Verdict::No }),
            None => Ok(self.membership_of(set, n)?.verdict),
        }
    }

    pub(crate) fn membership_of(&self, set: Set, hinted: &Hinted) -> Result<Membership, Error> {
        let n = &hinted.value.0;
        if let Some(refuted) = refute_whole(set, n) {
            return Ok(refuted);
        }
        let mut factors = self.factorizer(set, hinted);
        let mut membership = judge(set, n, &factors);
        if membership.verdict == Verdict::Undecided {
            membership = refute_by_fermat(set, n, &mut factors).unwrap_or(membership);
        }
        while membership.verdict == Verdict::Undecided && factors.step() {
            membership = judge(set, n, &factors);
        }
        self.cancel.check()?;
        Ok(membership)
    }

    /// Zero gets the empty factorization of 1.
    fn factorizer(&self, set: Set, n: &Hinted) -> Factorizer {
        let (value, budget) =
            (n.value.0.clone().max(UBig::ONE), Budget::new(self.effort, self.cancel.clone()));
        Factorizer::new(value, &n.hints, korselt_exponent(set, &n.value.0), budget)
    }
}
