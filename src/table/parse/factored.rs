//! The forms of a row that gives a number with its factors.

use super::entry::{Entry, Given};
use super::factors::{factors, may_be_prime};
use super::fields::{Parsed, mostly, number, without_marks, words};
use crate::error::quoted;
use crate::table::detect::margins::Margins;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    /// `561 3 11 17`.
    Plain,
    /// `1 561 3 11 17`.
    AfterIndex,
    /// `561 80 3 11 17`: some other value, such as lambda or the number of primes, comes second.
    AfterOther,
    /// `561 [3, 1; 11, 1; 17, 1]` or `561 {3: 1, 11: 1, 17: 1}`.
    WithExponents,
    /// `3 * 11 * 17 = 561`.
    NumberLast,
    /// `3 : [3, 11, 17]`: the number of primes stands in place of their product.
    AfterCount,
    /// `3 5 13 17` or `5 13 17 3`: no mark sets the other columns apart from the primes.
    Between(Margins),
}

impl Form {
    /// The form in which most rows multiply out. One form serves a whole table, so that a wrong row
    /// cannot pass as a right one of another form.
    pub fn of(rows: &[&str]) -> Option<Self> {
        let by_value = [Self::Plain, Self::WithExponents, Self::AfterOther, Self::AfterIndex]
            .into_iter()
            .find(|form| {
                let least = if *form == Self::Plain { 1 } else { 2 };
                mostly(rows, |row| form.read(row).is_ok_and(|entry| entry.multiplies_out(least)))
            });
        let by_marks = |form: &Self| mostly(rows, |row| Self::by_marks(row) == Some(*form));
        by_value.or_else(|| [Self::NumberLast, Self::AfterCount].into_iter().find(by_marks))
    }

    /// The form of a row whose marks show that not all of its numbers are factors.
    pub fn by_marks(row: &str) -> Option<Self> {
        if let Some((left, right)) = row.split_once('=').filter(|(left, _)| has_words(left)) {
            let is_product = left.starts_with(char::is_numeric)
                && (words(left).count() > 1 || left.contains(['^', 'x', '.']));
            let is_last =
                is_product && words(right).count() == 1 && !right.contains(['^', 'x', '.']);
            if is_last || !is_counted(row) {
                return Some(if is_last { Self::NumberLast } else { Self::Plain });
            }
        }
        is_counted(row).then_some(Self::AfterCount)
    }

    pub fn read(self, row: &str) -> Parsed<Entry> {
        // Across an equals sign from the number, points stand for products: `561 = 3.11.17`.
        let rewritten = match (self, row.split_once('=')) {
            (Self::AfterCount, _) => return counted(row),
            (Self::Between(margins), _) => {
                let (index, primes) = margins.read(row)?;
                return Ok(Entry { index, ..Entry::multiplied(primes, Given::Primes)? });
            }
            (Self::NumberLast, Some((primes, n))) => Some((n, primes)),
            (_, sides) => sides.filter(|(_, primes)| primes.contains('.')),
        };
        let rewritten = rewritten.map(|(n, primes)| format!("{n} {}", primes.replace('.', " ")));
        if self == Self::NumberLast && Self::by_marks(row) != Some(self) {
            return Err(format!("{} is not a product, '=' and a number", quoted(row)));
        }
        let mut words = words(without_marks(rewritten.as_deref().unwrap_or(row)));
        let mut next =
            || number(words.next().ok_or_else(|| format!("{} has too few numbers", quoted(row)))?);
        let index = if self == Self::AfterIndex { next()?.value.to_u64() } else { None };
        let n = next()?;
        let factors = match self {
            Self::AfterOther => factors(words.skip(1))?,
            Self::WithExponents => {
                let powers: Vec<String> =
                    words.collect::<Vec<_>>().chunks(2).map(|pair| pair.join("^")).collect();
                factors(powers.iter().map(String::as_str))?
            }
            _ => factors(words)?,
        };
        Ok(Entry { index, ..Entry::factored(n, factors) })
    }
}

/// Whether a colon, an equals sign or a bracket sets the first number apart from the others.
pub(crate) fn has_lead(row: &str) -> bool {
    let rest = row.trim_start_matches(|c: char| c.is_ascii_digit());
    let next = rest.trim_start_matches([' ', '\t', ',', ';']);
    let is_apart = |mark: char| ":=[({".contains(mark) && !next[1..].contains(mark);
    rest.len() < row.len() && next.chars().next().is_some_and(is_apart)
}

fn has_words(text: &str) -> bool {
    words(text).next().is_some()
}

fn is_counted(row: &str) -> bool {
    has_lead(row)
        && counted(row)
            .is_ok_and(|entry| entry.multiplies_out(2) && mostly(&entry.n.hints, may_be_prime))
}

fn counted(row: &str) -> Parsed<Entry> {
    let mut words = words(row);
    let count = words.next().and_then(|count| count.parse::<usize>().ok());
    let primes = factors(words)?;
    if count != Some(primes.len()) || primes.is_empty() || !has_lead(row) {
        return Err(format!("{} is not a count and that many primes", quoted(row)));
    }
    Entry::multiplied(primes, Given::Primes)
}
