//! Finds a count, an index or the like beside a row of primes, as in `3 5 13 17`.
//!
//! Such a column may be prime itself, and multiplied in it would hide every member. So the rows are
//! tried without their outer columns, to see whether they make more sense that way.

use crate::arith::big::Natural;
use crate::error::quoted;
use crate::table::parse::factors::{bounded_product, factors, is_special, may_be_prime};
use crate::table::parse::fields::{Parsed, mostly, number, without_marks, words};

/// How many columns may stand before and after the primes, the likeliest first.
const WIDTHS: [(usize, usize); 5] = [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2)];

/// The columns around the primes of a row that does not give their product.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Margins {
    before: usize,
    after: usize,
    /// Which of those columns holds the number of primes, and which an index.
    pub count: Option<usize>,
    index: Option<usize>,
    /// Whether the primes of most rows are [special](is_special).
    pub are_special: bool,
}

impl Margins {
    /// The margins that the rows may have. `3 5 47 89` has none, since it is special as a whole.
    pub fn of(rows: &[Vec<Natural>]) -> Option<Self> {
        let found = WIDTHS.into_iter().filter_map(|(before, after)| Self::fit(rows, before, after));
        let best = found.min_by_key(|margins| (margins.unexplained(), !margins.are_special))?;
        (!mostly(rows, |row| is_special(row))).then_some(best)
    }

    fn fit(rows: &[Vec<Natural>], before: usize, after: usize) -> Option<Self> {
        let is_plausible = |(outer, primes): &(Vec<&Natural>, &[Natural])| {
            primes.len() > 1
                && primes.iter().all(may_be_prime)
                && bounded_product(primes).is_ok_and(|n| !may_be_number(outer, &n))
        };
        let parts = rows.iter().filter_map(|row| split(row, before, after)).filter(is_plausible);
        let parts = Vec::from_iter(parts);
        let is_most = |number: usize| 2 * number > rows.len();
        if !is_most(parts.len()) {
            return None;
        }
        // Many true rows open with 2 or 3 by chance, so nearly all must agree on a count.
        let count = (0..before + after).find(|&at| {
            let counted = parts.iter().filter(|(outer, primes)| is_count(outer[at], primes));
            10 * counted.count() >= 9 * rows.len()
        });
        let index = (0..before + after).find(|&at| {
            let steps = parts.windows(2).filter(|two| &two[0].0[at].0 + 1u8 == two[1].0[at].0);
            is_most(steps.count())
        });
        let are_special = is_most(parts.iter().filter(|(_, primes)| is_special(primes)).count());
        // Primes that ascend in every row would not have one of them out of order in several.
        let breaks_order = parts.iter().all(|(_, primes)| primes.is_sorted())
            && parts.iter().map(|(_, primes)| primes.len() - 1).sum::<usize>() >= 4
            && rows.iter().filter(|row| !row.is_sorted()).count() > 1;
        let margins = Self { before, after, count, index, are_special };
        match margins.unexplained() {
            0 => Some(margins),
            1 if are_special || breaks_order && before + after == 1 => Some(margins),
            _ => None,
        }
    }

    /// How many of the columns are neither a count nor an index.
    fn unexplained(&self) -> usize {
        (0..self.before + self.after)
            .filter(|&at| ![self.count, self.index].contains(&Some(at)))
            .count()
    }

    /// The index if there is one, and the primes.
    pub fn read(self, row: &str) -> Parsed<(Option<u64>, Vec<Natural>)> {
        let words = Vec::from_iter(words(without_marks(row)));
        let (outer, inner) = split(&words, self.before, self.after)
            .ok_or_else(|| format!("{} has too few numbers", quoted(row)))?;
        let outer: Vec<_> = outer.into_iter().map(|word| number(word)).collect::<Parsed<_>>()?;
        let primes = factors(inner.iter().copied())?;
        if self.count.is_some_and(|at| !is_count(&outer[at].value, &primes)) {
            return Err(format!("{} is not a count and that many primes", quoted(row)));
        }
        Ok((self.index.and_then(|at| outer[at].value.to_u64()), primes))
    }
}

/// The margins of a row, and what stands between them, if anything does.
fn split<T>(row: &[T], before: usize, after: usize) -> Option<(Vec<&T>, &[T])> {
    let end = row.len().checked_sub(after).filter(|&end| end > before)?;
    Some((row[..before].iter().chain(&row[end..]).collect(), &row[before..end]))
}

/// Whether the margins may be n itself, misprinted or cut at its thousands. That must be checked,
/// and not passed over.
fn may_be_number(outer: &[&Natural], n: &Natural) -> bool {
    outer.iter().any(|x| &x.0 * 2u8 >= n.0)
        || matches!(outer, [thousands, rest] if &thousands.0 * 1000u16 + &rest.0 == n.0)
}

fn is_count(count: &Natural, primes: &[Natural]) -> bool {
    count.to_u64() == Some(primes.len() as u64)
}
