//! Counts of members by size and by number of prime factors.

use std::collections::BTreeMap;

/// How many members a query has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// By decimal digits, then by prime factors, with 0 where those were not counted.
    pub(crate) cells: BTreeMap<(u32, u32), u64>,
}

impl Counts {
    /// The number of members.
    pub fn total(&self) -> u64 {
        self.cells.values().sum()
    }

    /// The counts of the members below 10^`exponent`.
    #[must_use]
    pub fn below_power_of_ten(&self, exponent: u32) -> Self {
        let cells = self.cells.iter().filter(|((digits, _), _)| *digits <= exponent);
        Self { cells: cells.map(|(&cell, &count)| (cell, count)).collect() }
    }

    /// For each number of prime factors that occurs, how many members have it.
    ///
    /// It is empty unless the counts come from [`count_by_factors`](crate::Runner::count_by_factors).
    pub fn by_factors(&self) -> BTreeMap<u32, u64> {
        let mut counts = BTreeMap::new();
        for (&(_, factors), &count) in self.cells.iter().filter(|((_, factors), _)| *factors > 0) {
            *counts.entry(factors).or_default() += count;
        }
        counts
    }

    pub(crate) fn add(&mut self, digits: u32, factors: u32, count: u64) {
        if count > 0 {
            *self.cells.entry((digits, factors)).or_default() += count;
        }
    }

    pub(crate) fn absorb(&mut self, other: &Self) {
        for (&(digits, factors), &count) in &other.cells {
            self.add(digits, factors, count);
        }
    }
}
