//! A number of a table.

use super::rows::{Given, Row};
use crate::arith::big::Natural;
use crate::expr::parser::Hinted;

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

    /// The factors that the file gives for it, unchecked.
    pub fn factors(&self) -> Option<&[Natural]> {
        (self.given != Given::Nothing).then_some(&self.n.hints)
    }

    pub(crate) fn new(line: u64, Row { n, given, index }: Row) -> Self {
        Self { line, n, given, index }
    }
}
