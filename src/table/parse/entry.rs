//! A number of a table, with all that its row says of it.

use super::factors::{bounded_product, product};
use super::fields::Parsed;
use crate::arith::big::Natural;
use crate::expr::number::Hinted;

/// What the factors in a row are. Their product is compared with the number once, when the row is
/// read, and all later steps rely on that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Given {
    Nothing,
    /// They multiply to the number, and some may be composite.
    Parts,
    /// They multiply to the number, and the row claims that they are prime.
    Primes,
    /// They do not multiply to the number.
    WrongProduct,
}

/// A number of a table.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(crate) line: u64,
    pub(crate) n: Hinted,
    pub(crate) given: Given,
    pub(crate) index: Option<u64>,
}

impl Entry {
    /// Its line in the file, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The number.
    pub fn value(&self) -> &Natural {
        &self.n.value
    }

    /// The factors that the file gives for it. They need not be prime, or multiply to it.
    pub fn factors(&self) -> Option<&[Natural]> {
        (self.given != Given::Nothing).then_some(&self.n.hints)
    }

    /// A number alone. Whoever knows its line fills that in.
    pub(crate) fn bare(n: Hinted) -> Self {
        Self { line: 0, n, given: Given::Nothing, index: None }
    }

    /// A number and the primes that its row lists, which may be none.
    pub(super) fn factored(n: Hinted, primes: Vec<Natural>) -> Self {
        if primes.is_empty() {
            return Self::bare(n);
        }
        let given = if product(&primes) == n.value { Given::Primes } else { Given::WrongProduct };
        Self { given, ..Self::bare(Hinted::new(n.value, primes)) }
    }

    /// The number of a row that gives only its factors.
    pub(super) fn multiplied(factors: Vec<Natural>, given: Given) -> Parsed<Self> {
        Ok(Self { given, ..Self::bare(Hinted::new(bounded_product(&factors)?, factors)) })
    }

    /// Whether the row gives at least `least` primes, and they multiply to its number.
    pub(crate) fn multiplies_out(&self, least: usize) -> bool {
        self.given == Given::Primes && self.n.hints.len() >= least
    }
}
