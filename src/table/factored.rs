//! The forms of a row that gives a number with its factors.

use super::fields::{Parsed, factors, number, product, without_marks, words};
use crate::arith::big::Natural;
use crate::arith::expression::Hinted;
use crate::error::quoted;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    /// `561 3 11 17`.
    Plain,
    /// `1 561 3 11 17`.
    AfterIndex,
    /// `561 80 3 11 17`: some other value, such as lambda or the number of primes, comes second.
    AfterOther,
    /// `561 [3, 1; 11, 1; 17, 1]` or `561 {3: 1, 11: 1, 17: 1}`.
    WithExponents,
}

/// The index if there is one, the number, and its factors.
type Fields = (Option<u64>, Hinted, Vec<Natural>);

impl Form {
    /// The form in which most rows multiply out. One form serves a whole table, so that a wrong row
    /// cannot pass as a right one of another form.
    pub fn of(rows: &[&str]) -> Option<Self> {
        [Self::Plain, Self::WithExponents, Self::AfterOther, Self::AfterIndex].into_iter().find(
            |form| {
                let least = if *form == Self::Plain { 1 } else { 2 };
                let multiplies_out = |(_, n, factors): Fields| {
                    factors.len() >= least && product(&factors) == n.value
                };
                2 * rows.iter().filter(|row| form.read(row).is_ok_and(multiplies_out)).count()
                    > rows.len()
            },
        )
    }

    pub fn read(self, row: &str) -> Parsed<Fields> {
        // After an equals sign, points stand for products: `561 = 3.11.17`.
        let dotted = row.split_once('=').filter(|(_, rest)| rest.contains('.'));
        let undotted = dotted.map(|(n, rest)| format!("{n} {}", rest.replace('.', " ")));
        let mut words = words(without_marks(undotted.as_deref().unwrap_or(row)));
        let mut next =
            || number(words.next().ok_or_else(|| format!("{} has too few numbers", quoted(row)))?);
        let index = if self == Self::AfterIndex { next()?.value.to_u64() } else { None };
        let n = next()?;
        let factors = match self {
            Self::Plain | Self::AfterIndex => factors(words)?,
            Self::AfterOther => factors(words.skip(1))?,
            Self::WithExponents => {
                let powers: Vec<String> =
                    words.collect::<Vec<_>>().chunks(2).map(|pair| pair.join("^")).collect();
                factors(powers.iter().map(String::as_str))?
            }
        };
        Ok((index, n, factors))
    }
}
