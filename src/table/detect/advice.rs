//! Words the refusal of a layout. A flag is named only if it reads the first rows, and then with
//! what it makes of them, so that the user chooses between results.

use super::header::FirstRow;
use super::layout::{Layout, Reading};
use crate::arith::big::Natural;
use crate::error::quoted;
use crate::table::parse::entry::Entry;
use crate::table::parse::factors::may_be_prime;
use crate::table::parse::fields::{Parsed, has_padded_group, words};
use crate::table::parse::list::Brackets;
use crate::table::parse::rows;

/// The refusal of rows that fit no layout, or several. `cause` is why the first is not all numbers.
pub(crate) fn refusal(header: Option<&str>, rows: &[&str], fitting: Parsed<Vec<Layout>>) -> String {
    // A lone number is the same in every layout.
    let example =
        rows.iter().position(|row| words(row).count() > 1).filter(|_| fitting.is_ok()).unwrap_or(0);
    let row = quoted(rows[example].trim());
    let outcomes = outcomes(fitting.as_deref().unwrap_or_default(), rows, example);
    let cause = match (fitting, &outcomes[..]) {
        (Err(cause), _) => cause,
        (_, [(a, _), (b, _), ..]) => format!("{row} fits the layouts '{a}' and '{b}'"),
        _ => format!("it is not clear which number of {row} is meant"),
    };
    let advice = choices(&outcomes).or_else(|| on_columns(header, rows));
    let remedy = "write one number a line, or a number and then its primes";
    format!("{cause}; {}", advice.as_deref().unwrap_or(remedy))
}

/// The layouts that read the rows, each with what it makes of the example.
pub(crate) fn outcomes(layouts: &[Layout], rows: &[&str], example: usize) -> Vec<(Layout, String)> {
    layouts.iter().filter_map(|&layout| Some((layout, outcome(layout, rows, example)?))).collect()
}

pub(crate) fn choices(outcomes: &[(Layout, String)]) -> Option<String> {
    let each = outcomes.iter().map(|(layout, n)| format!("with --layout {layout} it is {n}"));
    each.reduce(|all, next| format!("{all}, and {next}"))
}

/// What the layout makes of one of the rows, if it reads them all.
fn outcome(layout: Layout, rows: &[&str], example: usize) -> Option<String> {
    let mut values = Vec::new();
    if layout == Layout::List {
        let mut brackets = Brackets::default();
        for (at, row) in rows.iter().enumerate() {
            brackets.read(row, |n| values.extend((at == example).then_some(n.value))).ok()?;
        }
        if rows.iter().any(|row| has_padded_group(row)) {
            return None;
        }
    } else {
        let read = read_all(&Reading::new(layout, rows), rows)?;
        // The thousands of `1,105` and `1,729` are no indices.
        let counts_up = read.is_sorted_by(|a, b| a.index.is_none() || a.index < b.index);
        values.push(read.into_iter().nth(example).filter(|_| counts_up)?.n.value);
    }
    let shown: Vec<String> = values.iter().take(20).map(Natural::to_string).collect();
    Some(quoted(&shown.join(", ")))
}

fn read_all(reading: &Reading, rows: &[&str]) -> Option<Vec<Entry>> {
    rows.iter().map(|row| rows::read(reading, row).ok()).collect()
}

/// Names `--column`, if a column holds the longest number of the last row and that is no factor.
fn on_columns(header: Option<&str>, rows: &[&str]) -> Option<String> {
    /// A wider row is no table of columns, and trying each of its cells would take long.
    const MOST_COLUMNS: usize = 100;
    let first = FirstRow::new(header, rows[0]);
    let columns: Vec<(usize, Vec<Entry>)> = (0..first.cells.len().min(MOST_COLUMNS))
        .filter_map(|at| Some((at, read_all(&Reading::Columns(first.columns(at)), rows)?)))
        .collect();
    let last = rows.len() - 1;
    let (at, largest) = columns.iter().max_by_key(|(_, column)| &column[last].n.value)?;
    let runs = || rows[last].split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty());
    let longest = runs().map(str::len).max()?;
    let are_factors =
        largest.iter().all(|row| may_be_prime(&row.n.value) && row.n.value.to_u64().is_some());
    if largest[last].n.value.to_string().len() < longest || are_factors && runs().count() > 2 {
        None
    } else if columns.len() == 1 {
        Some(format!(
            "with --column {} the row is {}",
            at + 1,
            quoted(&largest[0].n.value.to_string())
        ))
    } else {
        Some("pick the column of the numbers with --column".into())
    }
}
