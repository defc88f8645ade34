//! What a unit finds.

use super::counts::Counts;
use super::query::Query;

/// A member of a set, with its factorization.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Member {
    pub(crate) value: u128,
    pub(crate) primes: Box<[u64]>,
}

impl Member {
    /// The number itself.
    pub fn value(&self) -> u128 {
        self.value
    }

    /// Its prime factors, ascending, each as often as it divides the number. All are proven.
    pub fn prime_factors(&self) -> &[u64] {
        &self.primes
    }
}

/// How much a caller wants to know about the members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Count,
    CountByFactors,
    Numbers,
    Factorizations,
}

impl Detail {
    pub fn is_list(self) -> bool {
        matches!(self, Self::Numbers | Self::Factorizations)
    }
}

/// The results of one or more units.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub counts: Counts,
    /// Empty for a count. The primes are there only for [`Detail::Factorizations`].
    pub members: Vec<Member>,
}

/// Collects the members that an engine offers.
pub(crate) struct Harvest<'a> {
    pub query: &'a Query,
    pub detail: Detail,
    pub findings: Findings,
}

impl<'a> Harvest<'a> {
    pub fn new(query: &'a Query, detail: Detail) -> Self {
        Self { query, detail, findings: Findings::default() }
    }

    /// Keeps m if the definition, applied to its ascending proven primes, says it is a member.
    pub fn offer(&mut self, m: u128, primes: &[u64]) {
        debug_assert_eq!(primes.iter().map(|&p| u128::from(p)).product::<u128>(), m);
        if !self.query.accepts(m, primes) {
            return;
        }
        let factors = if self.detail == Detail::CountByFactors { primes.len() as u32 } else { 0 };
        self.findings.counts.add(m.ilog10() + 1, factors, 1);
        if self.detail.is_list() {
            let primes = if self.detail == Detail::Factorizations { primes } else { &[] };
            self.findings.members.push(Member { value: m, primes: primes.into() });
        }
    }
}
