//! Reads one row in a known layout.

use super::fields::{
    Parsed, cells, factors, is_grouped, number, plain_word, product, unquoted, words,
};
use super::header::Columns;
use super::json;
use super::layout::Reading;
use crate::arith::big::{BitTest, Natural};
use crate::arith::expression::{Hinted, MAX_DIGITS};
use crate::error::quoted;

/// A number, with the factors and the index that its row gives.
pub(super) struct Row {
    pub n: Hinted,
    pub has_factors: bool,
    pub index: Option<u64>,
}

impl From<Hinted> for Row {
    fn from(n: Hinted) -> Self {
        Self { n, has_factors: false, index: None }
    }
}

impl Row {
    fn factored(n: Hinted, factors: Vec<Natural>) -> Self {
        if factors.is_empty() {
            n.into()
        } else {
            Self { n: Hinted::new(n.value, factors), has_factors: true, index: None }
        }
    }
}

pub(super) fn read(reading: &Reading, row: &str) -> Parsed<Row> {
    let (untrimmed, row) = (row, row.trim());
    match *reading {
        Reading::Lone => lone(row).map(Row::from),
        Reading::Single | Reading::List => number(unquoted(row)).map(Row::from),
        Reading::BFile => indexed(row),
        Reading::Factors(form) => {
            form.read(row).map(|(index, n, factors)| Row { index, ..Row::factored(n, factors) })
        }
        Reading::Product => multiplied(row),
        Reading::Json(ref key) => {
            json::read(row, key).map(|(n, factors)| Row::factored(n, factors))
        }
        Reading::Columns(ref columns) => in_columns(untrimmed, columns),
    }
}

fn in_columns(row: &str, columns: &Columns) -> Parsed<Row> {
    let (cells, &Columns { value, width, .. }) = (cells(row, columns.delimiter), columns);
    if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
        return Err(format!("{} has more than the {width} cells of the first row", quoted(row)));
    }
    let cell = cells.get(value).filter(|cell| !cell.is_empty());
    let n = number(
        cell.ok_or_else(|| format!("{} has nothing in column {}", quoted(row), value + 1))?,
    )?;
    let listed = cells.iter().take(columns.factors.end).skip(columns.factors.start);
    Ok(Row::factored(n, factors(listed.flat_map(|cell| words(cell)))?))
}

fn lone(row: &str) -> Parsed<Hinted> {
    if is_grouped(row) && row.contains([',', ' ']) {
        return Err(format!(
            "{} is one number with --layout single, and several with --layout list",
            quoted(row)
        ));
    }
    number(unquoted(row.trim_end_matches([',', ';']))).map_err(|cause| {
        match words(row).map(plain_word).collect::<Option<Vec<_>>>() {
            Some(numbers) if numbers.len() > 1 => format!(
                "{} has several numbers, unlike the first row: name the layout with --layout",
                quoted(row)
            ),
            _ => cause,
        }
    })
}

fn indexed(row: &str) -> Parsed<Row> {
    let [index, value] = words(row).collect::<Vec<_>>()[..] else {
        return Err(format!("{} is not an index and a number", quoted(row)));
    };
    Ok(Row { index: number(index)?.value.to_u64(), ..number(value)?.into() })
}

fn multiplied(row: &str) -> Parsed<Row> {
    let factors = factors(words(row))?;
    if factors.is_empty()
        || factors.iter().map(|factor| factor.0.bit_len()).sum::<usize>() > 4 * MAX_DIGITS
    {
        return Err(format!("{} is not a product of at most {MAX_DIGITS} digits", quoted(row)));
    }
    Ok(Row::factored(product(&factors).into(), factors))
}
