//! Counts of members by size and by a key.

use std::collections::BTreeMap;

use super::Query;
use super::key::Key;
use super::member::LargeMember;
use crate::arith::big::{Natural, UBig};
use crate::arith::rational::Rational;

/// How many members a query has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// By decimal digits, then by the value of the key, or by 0 without one.
    pub(crate) cells: BTreeMap<(u32, Rational), u64>,
    /// It is set only in the counts of a whole run.
    pub(crate) key: Option<Key>,
    pub(crate) checksum: u64,
    /// Whether a formula counted some members, which the checksum then lacks.
    pub(crate) unseen: bool,
    pub(crate) probable: u64,
    pub(crate) is_expression_probable: bool,
}

impl Counts {
    /// The number of members.
    pub fn total(&self) -> u64 {
        self.cells.values().fold(0, |total, &count| total.saturating_add(count))
    }

    /// The sum modulo 2^64 of a hash of each member, which does not depend on their order.
    ///
    /// There is none for a part of the counts, or where a formula gave the count.
    pub fn checksum(&self) -> Option<u64> {
        (!self.unseen).then_some(self.checksum)
    }

    /// How many members rest on a [probable prime](crate::LargeMember::probable_primes). A part of
    /// the counts gives the number for the whole.
    pub fn probable(&self) -> u64 {
        self.probable
    }

    /// Whether an [`Expression`](crate::Expression) took a probable prime for a prime at some member, kept or
    /// not. The result is then only probably right.
    pub fn is_expression_probable(&self) -> bool {
        self.is_expression_probable
    }

    /// The counts of the members below 10^`exponent`.
    #[must_use]
    pub fn below_power_of_ten(&self, exponent: u32) -> Self {
        let cells = self.cells.iter().filter(|((digits, _), _)| *digits <= exponent);
        let cells = cells.map(|(cell, &count)| (cell.clone(), count)).collect();
        Self { cells, checksum: 0, unseen: true, ..*self }
    }

    /// The counts below each power of ten that is above the query's START, and last below its STOP.
    pub fn by_decade(&self, query: &Query) -> impl Iterator<Item = (Natural, Self)> {
        let bounds = query.bounds();
        let powers = (1..).map(|exponent| (Natural(UBig::from(10u8).pow(exponent)), exponent));
        powers
            .skip_while(|(power, _)| *power <= bounds.start)
            .take_while(|(power, _)| *power < bounds.end)
            .map(|(power, exponent)| (power, self.below_power_of_ten(exponent as u32)))
            .chain(std::iter::once_with(|| (bounds.end.clone(), self.clone())))
    }

    /// For each value of the key that occurs, how many members have it.
    ///
    /// It is empty unless the counts come from [`count_by`](crate::Runner::count_by).
    pub fn by_value(&self) -> BTreeMap<Rational, u64> {
        let mut counts = BTreeMap::new();
        for ((_, value), &count) in self.cells.iter().filter(|_| self.key.is_some()) {
            *counts.entry(value.clone()).or_default() += count;
        }
        counts
    }

    /// [`Counts::by_value`] for a named key. It leaves out the negative and fractional values of an
    /// expression.
    pub fn by_key(&self) -> BTreeMap<Natural, u64> {
        self.by_value()
            .into_iter()
            .filter_map(|(value, count)| Some((value.to_natural()?, count)))
            .collect()
    }

    /// [`Counts::by_key`] if the key is the number of prime factors, and otherwise empty. That is the
    /// one to use.
    pub fn by_factors(&self) -> BTreeMap<u32, u64> {
        let counts = (self.key == Some(Key::Factors)).then(|| self.by_key()).into_iter().flatten();
        counts.filter_map(|(factors, count)| Some((factors.to_u64()? as u32, count))).collect()
    }

    pub(crate) fn add(&mut self, digits: u32, value: Rational, count: u64) {
        if count > 0 {
            let cell = self.cells.entry((digits, value)).or_default();
            *cell = cell.saturating_add(count);
        }
    }

    pub(crate) fn add_large(&mut self, member: &LargeMember, value: Rational) {
        self.probable += u64::from(!member.probable_primes().is_empty());
        if let Some(m) = member.value.to_u128().filter(|&m| m < u128::MAX) {
            self.checksum = self.checksum.wrapping_add(scramble(m));
            return self.add(m.ilog10() + 1, value, 1);
        }
        self.add(member.value.to_string().len() as u32, value, 1);
        let words = member.value.0.to_chunks(64).into_iter().rev();
        let hash =
            words.fold(0, |above, word| mix(u64::try_from(word).unwrap_or(0).wrapping_add(above)));
        self.checksum = self.checksum.wrapping_add(hash);
    }

    pub(crate) fn absorb(&mut self, other: &Self) {
        self.checksum = self.checksum.wrapping_add(other.checksum);
        self.unseen |= other.unseen;
        self.probable += other.probable;
        self.is_expression_probable |= other.is_expression_probable;
        for ((digits, value), &count) in &other.cells {
            self.add(*digits, value.clone(), count);
        }
    }
}

/// The hash of a member in the checksum, from the finalizer of SplitMix64. It must never change.
#[inline(always)]
pub(crate) fn scramble(m: u128) -> u64 {
    mix((m as u64).wrapping_add(mix((m >> 64) as u64)))
}

#[inline(always)]
fn mix(x: u64) -> u64 {
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}
