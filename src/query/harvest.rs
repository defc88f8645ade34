//! What a unit finds.

use std::collections::HashMap;

use super::Query;
use super::counts::{Counts, scramble};
use super::key::Key;
use super::member::{LargeMember, Member};
use super::whole::WholeConditions;
use crate::arith::big::{Natural, UBig};
use crate::arith::factor::words::prime_factors;

/// How much a caller wants to know about the members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Count,
    CountBy(Key),
    Numbers,
    Factorizations,
}

impl Detail {
    pub fn is_list(self) -> bool {
        matches!(self, Self::Numbers | Self::Factorizations)
    }

    pub fn key(self) -> Option<Key> {
        if let Self::CountBy(key) = self { Some(key) } else { None }
    }

    /// Whether a unit's findings are small however many members it has.
    pub fn is_compact(self) -> bool {
        matches!(self, Self::Count | Self::CountBy(Key::Factors | Key::LeastPrime))
            || matches!(self, Self::CountBy(Key::Mod(q)) if q <= COMPACT_RESIDUES)
    }
}

/// The results of one or more units.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub counts: Counts,
    /// Empty for a count. The primes are there only for [`Detail::Factorizations`].
    pub members: Vec<Member>,
    /// The members from `u128::MAX` up, always with their primes.
    pub large: Vec<LargeMember>,
}

const COMPACT_RESIDUES: u64 = 100_000;

/// Room for the digits of 2^128.
const MOST_DIGITS: usize = 39;

/// Values of a key below this are counted in an array.
const SMALL_VALUES: usize = 128;

/// Collects the members that an engine offers.
pub(crate) struct Harvest<'a> {
    pub query: &'a Query,
    detail: Detail,
    /// By digits less one, then by the value of the key.
    cells: Vec<[u64; SMALL_VALUES]>,
    other_cells: HashMap<(u32, u64), u64>,
    counts: Counts,
    members: Vec<Member>,
    large: Vec<LargeMember>,
    /// Whether a member must be factored before it is kept.
    needs_primes: bool,
    whole: Option<WholeConditions<'a>>,
}

impl<'a> Harvest<'a> {
    pub fn new(query: &'a Query, detail: Detail) -> Self {
        let cells = vec![[0; SMALL_VALUES]; MOST_DIGITS];
        let needs_primes = detail == Detail::Factorizations || query.shape().is_some();
        let whole = WholeConditions::new(query.conditions());
        let (other_cells, counts, members, large) = Default::default();
        Self { query, detail, cells, other_cells, counts, members, large, needs_primes, whole }
    }

    /// Keeps m if the definition, applied to its ascending proven primes, says it is a member.
    pub fn offer(&mut self, m: u128, primes: &[u64]) {
        debug_assert_eq!(primes.iter().map(|&p| u128::from(p)).product::<u128>(), m);
        if self.query.accepts(m, primes) {
            self.keep(m, primes.len() as u32, primes);
        }
    }

    /// [`Harvest::offer`] for a number of any size, whose large primes may be only probable.
    pub fn offer_large(&mut self, m: UBig, primes: Vec<UBig>) {
        if let Some(small) = u128::try_from(&m).ok().filter(|&m| m < u128::MAX) {
            // A member has no prime far above its square root, or else the limit of its set keeps them small.
            let words: Result<Vec<_>, _> = primes.iter().map(u64::try_from).collect();
            assert!(
                words.is_ok() || !self.query.accepts_large(&m, &primes),
                "{m} has a prime past a word"
            );
            return words.iter().for_each(|primes| self.offer(small, primes));
        } else if !self.query.accepts_large(&m, &primes) {
            return;
        }
        let member =
            LargeMember { value: Natural(m), primes: primes.into_iter().map(Natural).collect() };
        self.counts.add_large(&member, self.detail.key());
        self.large.extend(self.detail.is_list().then_some(member));
    }

    /// Keeps m if it suits the rest of the query. The engine has proven that it is in the set and the range,
    /// and that the conditions allow each of its prime powers. `factors` must be right if
    /// [`Harvest::needs_factor_count`].
    #[inline]
    pub fn add(&mut self, m: u64, factors: u32) {
        if self.query.factors().is_some_and(|wanted| wanted != factors)
            || self.whole.as_ref().is_some_and(|whole| !whole.hold(m))
        {
            return;
        }
        if self.needs_primes {
            self.offer(m.into(), &prime_factors(m));
        } else {
            self.keep(m.into(), factors, &[]);
        }
    }

    /// Counts many members of one decade that meet every condition, if [`Harvest::is_plain_count`].
    #[inline(always)]
    pub fn add_all(&mut self, decade: u32, members: impl ExactSizeIterator<Item = u64>) {
        self.cells[decade as usize][0] += members.len() as u64;
        self.counts.checksum =
            members.map(|m| scramble(m.into())).fold(self.counts.checksum, u64::wrapping_add);
    }

    /// Counts members that the engine has counted without meeting them.
    pub fn add_unseen(&mut self, digits: u32, count: u64) {
        self.counts.add(digits, Natural::default(), count);
        self.counts.unseen = true;
    }

    pub fn needs_factor_count(&self) -> bool {
        self.detail == Detail::CountBy(Key::Factors) || self.query.factors().is_some()
    }

    pub fn is_plain_count(&self) -> bool {
        self.detail == Detail::Count && !self.needs_primes
    }

    pub fn finish(mut self) -> Findings {
        let small = (0..).zip(&self.cells).flat_map(|(decade, row)| {
            (0..).zip(row).map(move |(value, &count)| ((decade, value), count))
        });
        for ((decade, value), count) in small.filter(|cell| cell.1 > 0).chain(self.other_cells) {
            self.counts.add(decade + 1, value.into(), count);
        }
        Findings { counts: self.counts, members: self.members, large: self.large }
    }

    #[inline(never)]
    fn cell(&mut self, decade: u32, value: u64) -> &mut u64 {
        if value < SMALL_VALUES as u64 {
            &mut self.cells[decade as usize][value as usize]
        } else {
            self.other_cells.entry((decade, value)).or_default()
        }
    }

    #[inline(always)]
    fn keep(&mut self, m: u128, factors: u32, primes: &[u64]) {
        let decade = u64::try_from(m).map_or_else(|_| m.ilog10(), u64::ilog10);
        match self.detail {
            Detail::CountBy(Key::Factors) => self.cells[decade as usize][factors as usize] += 1,
            Detail::CountBy(key) => *self.cell(decade, key.of(m, factors, primes)) += 1,
            _ => self.cells[decade as usize][0] += 1,
        }
        self.counts.checksum = self.counts.checksum.wrapping_add(scramble(m));
        if self.detail.is_list() {
            let primes =
                if self.detail == Detail::Factorizations { primes.into() } else { Box::default() };
            self.members.push(Member { value: m, primes });
        }
    }
}
