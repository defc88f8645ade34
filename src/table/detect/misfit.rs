//! A first row that does not suit its header. The columns are told from that row, so an empty cell
//! or a number that is cut at its thousands would pick a wrong one.

use super::advice::{choices, outcomes};
use super::header::{FirstRow, is_header};
use super::layout::{self, Layout, Reading};
use crate::error::quoted;
use crate::table::parse::fields::{cells, delimiter, is_grouped, number};

pub(crate) enum Misfit {
    EmptyCell,
    /// Cells that may be one number, in a row that has more cells than the header.
    Grouped(String),
}

impl Misfit {
    /// What may be wrong with the first row. It takes the later rows to be sure.
    pub fn of(header: &str, row: &str, column: Option<&str>) -> Option<Self> {
        let first = FirstRow::new(Some(header), row);
        if (0..first.names.len()).any(|at| is_empty(&first, at)) {
            return column.is_none().then_some(Self::EmptyCell);
        }
        let (at, digits) = grouped(header, row).filter(|_| has_names(header))?;
        let stands_after = column.and_then(|name| first.find(name)).is_some_and(|value| value < at);
        (!stands_after).then_some(Self::Grouped(digits))
    }

    /// The refusal, unless the rows show that the `settled` reading or a layout is right.
    pub fn cause(self, header: &str, rows: &[&str], settled: Option<&Reading>) -> Option<String> {
        let fitting = layout::fitting(Some(header), rows).unwrap_or_default();
        // Rows of factors differ in length by nature.
        if fitting.contains(&Layout::Factors) || fitting.contains(&Layout::Product) {
            return None;
        }
        let picked = match settled {
            Some(Reading::Columns(columns)) => Some(columns.value),
            Some(_) => return None,
            None => None,
        };
        match self {
            Self::EmptyCell => {
                let first = FirstRow::new(Some(header), rows[0]);
                let at =
                    rows.iter().map(|row| FirstRow::new(Some(header), row)).find_map(|row| {
                        let value = |at: &usize| number(row.cells[*at]).ok().map(|n| n.value);
                        let greatest =
                            (0..row.cells.len()).filter(|at| value(at).is_some()).max_by_key(value);
                        let at = row.value_column().or(greatest)?;
                        (is_empty(&first, at)
                            && row.value_column().is_none_or(|at| Some(at) != picked))
                        .then_some(at)
                    })?;
                let remedy = "fill the cell, or pick another column with --column";
                Some(format!("{} has nothing in column {}: {remedy}", quoted(rows[0]), at + 1))
            }
            Self::Grouped(digits) => {
                let is_explained =
                    |row: &&str| extra_cells(header, row) == 0 || grouped(header, row).is_some();
                // A header without commas may as well be the title of a list or a b-file.
                let is_readable =
                    picked.is_some() || matches!(fitting[..], [Layout::List | Layout::BFile]);
                let is_sound = is_readable && [header, rows[0]].map(delimiter) != [','; 2];
                let remedy = choices(&outcomes(&fitting, rows, 0))
                    .filter(|_| picked.is_none() && fitting.contains(&Layout::Single))
                    .unwrap_or("remove the marks".into());
                (rows.iter().all(is_explained) && !is_sound).then(|| {
                    format!(
                        "{} may be one number with marks between its thousands, since the row has \
                         more cells than the header; {remedy}",
                        quoted(&digits)
                    )
                })
            }
        }
    }
}

/// Whether a line that looks like a title is a row without its number, as `first,` is between
/// `label,psp` and `second,1105`.
pub(crate) fn lacks_number(header: &str, line: &str, next_row: &str) -> bool {
    let [own, next] = [line, next_row].map(|row| FirstRow::new(Some(header), row));
    let is_lost = |at: usize| is_empty(&own, at) && number(next.cells[at]).is_ok();
    has_names(header) && own.cells.len() == next.cells.len() && (0..next.cells.len()).any(is_lost)
}

/// Words between spaces are a title, unless they are known as names.
fn has_names(header: &str) -> bool {
    is_header(header) || delimiter(header) != ' ' && !header.contains(' ')
}

/// Whether a column has a name, but nothing in this row.
fn is_empty(row: &FirstRow, at: usize) -> bool {
    row.names.get(at).is_some_and(|name| !name.is_empty())
        && row.cells.get(at).is_none_or(|cell| cell.is_empty())
}

/// How many more cells the row has than the header.
fn extra_cells(header: &str, row: &str) -> usize {
    let filled = cells(row, delimiter(row)).iter().rposition(|cell| !cell.is_empty());
    filled.map_or(0, |last| last + 1).saturating_sub(cells(header, delimiter(header)).len())
}

/// The place and the text of the first two cells that may be groups of one number, if such groups
/// account for all the extra cells of the row.
fn grouped(header: &str, row: &str) -> Option<(usize, String)> {
    let (mark, extra) = (delimiter(row), extra_cells(header, row));
    let cells = cells(row, mark);
    // The head may be an inner group, which can open with a zero.
    let joins = |at: &usize| {
        let (head, tail) = (cells[*at].replace('0', "1"), cells[at + 1]);
        matches!(mark, ',' | ' ') && is_grouped(&format!("{head}{mark}{tail}"))
    };
    let joints = Vec::from_iter((0..cells.len().saturating_sub(1)).filter(joins));
    let at = *joints.first().filter(|_| (1..=joints.len()).contains(&extra))?;
    Some((at, format!("{}{mark}{}", cells[at], cells[at + 1])))
}
