//! Decides what the fields of a file mean, from its first rows.

use super::factored::Form;
use super::fields::{Parsed, is_grouped, number, unquoted, without_marks, words};
use super::header::{Columns, FirstRow};
use super::{json, list};
use crate::arith::big::Natural;
use crate::arith::primality::is_probable_prime;
use crate::error::quoted;
use crate::names::named;

/// Rows that are enough to tell the layouts apart.
pub(super) const SAMPLE_ROWS: usize = 50;

/// How the numbers of a file are laid out. It parses from, and prints as, its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// `single`: one number a line, whose digits may be grouped, as in `1,729`.
    Single,
    /// `list`: every number is an entry, as in `[561, 1105]` or `561, 1105,`.
    List,
    /// `bfile`: an index, then the number.
    BFile,
    /// `factors`: the number, then its primes.
    Factors,
    /// `product`: only the primes of each number.
    Product,
}

named!(Layout, "layout":
    Single "single",
    List "list",
    BFile "bfile",
    Factors "factors",
    Product "product",
);

/// How to read each row.
#[derive(Clone, Debug)]
pub(super) enum Reading {
    /// One number a line. Groups of digits that could be separate numbers are refused.
    Lone,
    Single,
    List,
    BFile,
    Factors(Form),
    Product,
    /// JSON objects, with the number under this key.
    Json(String),
    Columns(Columns),
}

impl Reading {
    pub fn new(layout: Layout, rows: &[&str]) -> Self {
        match layout {
            Layout::Single => Self::Single,
            Layout::List => Self::List,
            Layout::BFile => Self::BFile,
            Layout::Factors => Self::Factors(Form::of(rows).unwrap_or(Form::Plain)),
            Layout::Product => Self::Product,
        }
    }
}

/// The reading that the header and the first row settle, if they do.
pub(super) fn from_first_row(
    header: Option<&str>,
    row: &str,
    column: Option<&str>,
) -> Parsed<Option<Reading>> {
    let (first, row) = (FirstRow::new(header, row), row.trim());
    if json::is_record(row) {
        return Ok(Some(Reading::Json(json::value_key(row, column)?)));
    } else if let Some(column) = column {
        let unknown =
            || format!("no column is named {}; columns are numbered from 1", quoted(column));
        return Ok(Some(Reading::Columns(first.columns(first.find(column).ok_or_else(unknown)?))));
    }
    let is_one_number = number(unquoted(row)).is_ok() && !is_grouped(row);
    let is_lone = is_one_number || first.cells.len() == 1 && words(row).count() == 1;
    Ok(if list::opens(row) {
        Some(Reading::List)
    } else if is_lone && first.names.len() <= 1 {
        Some(Reading::Lone)
    } else {
        first.value_column().map(|value| Reading::Columns(first.columns(value)))
    })
}

/// The layout of rows that hold only numbers.
pub(super) fn from_rows(header: Option<&str>, rows: &[&str]) -> Parsed<Layout> {
    let advice = "name the layout with --layout (single, list, bfile, factors or product), \
                  or pick a column with --column";
    let parse = |row: &&str| -> Parsed<Vec<Natural>> {
        words(without_marks(row)).map(|word| Ok(number(word)?.value)).collect()
    };
    if Form::of(rows).is_some() {
        return Ok(Layout::Factors);
    }
    let first = parse(&rows[0]).map_err(|cause| {
        format!("{cause}; if the row has other columns, pick one with --column")
    })?;
    let numbers: Vec<_> =
        [first].into_iter().chain(rows[1..].iter().filter_map(|row| parse(row).ok())).collect();
    let mut fitting = fitting_layouts(rows, &numbers);
    // Columns with names of their own are not one list.
    fitting.retain(|&layout| {
        layout != Layout::List
            || FirstRow::new(header, rows[0]).names.len() < 2
            || !rows[0].contains([',', ';', '\t'])
    });
    match fitting[..] {
        [layout] if layout != Layout::Single => Ok(layout),
        [a, b, ..] => {
            Err(format!("{} fits the layouts '{a}' and '{b}': {advice}", quoted(rows[0])))
        }
        _ => Err(format!("it is not clear which number of {} is meant: {advice}", quoted(rows[0]))),
    }
}

/// A layout fits if most rows suit it, since `verify` must read a table with faults.
fn fitting_layouts(rows: &[&str], numbers: &[Vec<Natural>]) -> Vec<Layout> {
    let mostly = |test: fn(&[Natural]) -> bool| {
        2 * numbers.iter().filter(|row| test(row)).count() > numbers.len()
    };
    let factored = mostly(looks_factored);
    let primes = mostly(|row| row.len() > 1 && row.iter().all(may_be_prime));

    let index = |row: &[Natural]| row.first().and_then(Natural::to_u64);
    let counts_up = |pair: &&[Vec<Natural>]| {
        index(&pair[0]).is_some_and(|at| at.checked_add(1) == index(&pair[1]))
    };
    let opens_at_one = index(&numbers[0]).is_some_and(|at| at <= 1);
    let steps = numbers.windows(2).filter(counts_up).count();
    let indexed = mostly(|row| row.len() == 2) && (2 * steps >= numbers.len() || opens_at_one);

    let ascending = numbers.iter().flatten().is_sorted_by(|a, b| a < b);
    let comma_run = rows[0].contains(',') && (rows.len() == 1 || rows[0].ends_with(','));
    // One row of primes could as well be a list of them.
    let listed = comma_run
        || ascending && (numbers.len() > 1 || numbers[0].len() > 2)
        || primes && numbers.len() == 1;

    // The first row of a b-file, `1 561`, looks grouped too.
    let is_grouped = |row: &str| is_grouped(row.trim_end_matches(','));
    let is_single = |row: &&str| is_grouped(row) || words(row).count() == 1;
    let grouped = rows.iter().any(|row| is_grouped(row))
        && rows.iter().all(is_single)
        && !(indexed && rows.len() == 1 && rows[0].contains(' '));
    let fits = [
        (factored, Layout::Factors),
        (indexed, Layout::BFile),
        (primes && !factored, Layout::Product),
        (listed && !factored && !indexed, Layout::List),
        (grouped, Layout::Single),
    ];
    fits.into_iter().filter_map(|(fits, layout)| fits.then_some(layout)).collect()
}

fn may_be_prime(n: &Natural) -> bool {
    n.to_u128().is_none_or(is_probable_prime)
}

/// Whether the row may be a number and its factors, of which one is wrong.
fn looks_factored(row: &[Natural]) -> bool {
    let [n, factors @ ..] = row else { return false };
    let primes = factors.iter().filter(|p| may_be_prime(p)).count();
    factors.len() > 1 && factors.iter().all(|p| p < n) && primes + 1 >= factors.len()
}
