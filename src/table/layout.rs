//! Decides what the fields of a file mean, from its first rows.

use std::fmt;
use std::str::FromStr;

use super::fields::{
    Parsed, cells, content, delimiter, is_grouped, number, product, unquoted, without_marks, words,
};
use super::list;
use crate::arith::big::Natural;
use crate::arith::primality::is_probable_prime;
use crate::error::{Error, quoted, unknown_name};

/// Rows that are enough to tell the layouts apart.
pub(super) const SAMPLE_ROWS: usize = 50;

/// Names of the column of numbers, and of the column of their factors. An `n` beside one of the
/// others is an index.
const VALUE_NAMES: [&str; 9] = [
    "a(n)",
    "value",
    "number",
    "numbers",
    "carmichael",
    "carmichael number",
    "member",
    "term",
    "m",
];
const FACTOR_NAMES: [&str; 5] =
    ["factors", "factorization", "factorisation", "prime factors", "primes"];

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

impl Layout {
    const ALL: [Self; 5] = [Self::Single, Self::List, Self::BFile, Self::Factors, Self::Product];

    fn name(self) -> &'static str {
        match self {
            Self::Single => "single",
            Self::List => "list",
            Self::BFile => "bfile",
            Self::Factors => "factors",
            Self::Product => "product",
        }
    }
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.into_iter().find(|layout| layout.name() == name);
        known.ok_or_else(|| unknown_name("layout", name, &Self::ALL.map(Self::name)))
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// How to read each row.
#[derive(Clone, Debug)]
pub(super) enum Reading {
    /// One number a line. Groups of digits that could be separate numbers are refused.
    Lone,
    Layout(Layout),
    Json,
    /// Cells, of which there are at most `width`.
    Columns {
        delimiter: char,
        value: usize,
        factors: Option<usize>,
        width: usize,
    },
}

/// Whether a line before the first row is a title or a header.
pub(super) fn is_heading(line: &str) -> bool {
    let is_numeric =
        |cell: &&str| cell.trim_start_matches(['-', '+']).starts_with(|c: char| c.is_ascii_digit());
    let cells = cells(without_marks(line), delimiter(line));
    let has_number = if delimiter(line) == ' ' {
        cells.first().is_some_and(is_numeric)
    } else {
        cells.iter().any(|cell| number(cell).is_ok()) || cells.first().is_some_and(is_numeric)
    };
    !(has_number || line.starts_with('{') || list::opens(line))
        && line.contains(char::is_alphabetic)
}

/// Whether a heading alone, with no rows, is an empty table.
pub(super) fn is_header(line: &str) -> bool {
    cells(line, delimiter(line))
        .iter()
        .any(|cell| *cell == "n" || VALUE_NAMES.contains(&plain_name(cell).as_str()))
}

fn plain_name(cell: &str) -> String {
    cell.to_lowercase().replace(['_', '-'], " ")
}

/// The reading that the header and the first row settle, if they do.
pub(super) fn from_first_row(
    header: Option<&str>,
    row: &str,
    column: Option<&str>,
) -> Parsed<Option<Reading>> {
    let delimiter = header
        .map(delimiter)
        .filter(|&mark| mark != ' ' && cells(row, mark).len() > 1)
        .unwrap_or(delimiter(row));
    let row_cells = cells(row, delimiter);
    let names = header.map(|header| cells(header, delimiter)).unwrap_or_default();
    // A title may have any number of words, but a header has a name for each cell.
    let names: Vec<String> = names
        .iter()
        .filter(|_| {
            names.len() == row_cells.len() || delimiter != ' ' && names.len() > row_cells.len()
        })
        .map(|name| plain_name(name))
        .collect();
    let named = |wanted: &[&str]| -> Vec<usize> {
        (0..names.len()).filter(|&at| wanted.contains(&names[at].as_str())).collect()
    };
    let columns = |value: usize| {
        let (factors, width) = (named(&FACTOR_NAMES).pop(), names.len().max(row_cells.len()));
        // Under a header of a number and its factors, a row may have a cell for each factor.
        let spread = delimiter == ' ' && factors.is_some();
        Some(Reading::Columns {
            delimiter,
            value,
            factors,
            width: if spread { usize::MAX } else { width },
        })
    };

    if let Some(column) = column {
        let by_number = column.parse::<usize>().ok().and_then(|at| at.checked_sub(1));
        let value = by_number.or(named(&[&plain_name(column)]).pop());
        return value.map(columns).ok_or_else(|| {
            format!("no column is named {}; columns are numbered from 1", quoted(column))
        });
    } else if row.starts_with('{') && row[1..].trim_start().starts_with('"') && row.contains(':') {
        return Ok(Some(Reading::Json));
    } else if list::opens(row) {
        return Ok(Some(Reading::Layout(Layout::List)));
    } else if number(unquoted(row)).is_ok() && !is_grouped(row)
        || row_cells.len() == 1 && words(row).count() == 1
    {
        return Ok(Some(Reading::Lone));
    }
    let is_numeric = |at: &usize| {
        row_cells.get(*at).is_some_and(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
    };
    let numeric: Vec<usize> = (0..row_cells.len()).filter(is_numeric).collect();
    let [values, indices] = [&VALUE_NAMES[..], &["n"]]
        .map(|wanted| named(wanted).into_iter().filter(is_numeric).collect::<Vec<_>>());
    Ok(match (&values[..], &indices[..], &numeric[..]) {
        (&[value], ..) => columns(value),
        // A first cell n that counts from 0 or 1 is an index, under whatever name the values go.
        ([], &[value], _) if numeric.len() == 1 || !matches!(row_cells[value], "0" | "1") => {
            columns(value)
        }
        ([], [], &[value]) if delimiter != ' ' && !row.ends_with(',') => columns(value),
        _ => None,
    })
}

/// The layout of rows that hold only numbers.
pub(super) fn from_rows(rows: &[&str]) -> Parsed<Layout> {
    let advice = "name the layout with --layout (single, list, bfile, factors or product), or pick a column with --column";
    let parse = |row: &&str| {
        words(without_marks(row))
            .map(|word| number(word).map(|n| n.value))
            .collect::<Parsed<Vec<Natural>>>()
    };
    let first = parse(&rows[0]).map_err(|cause| {
        format!("{cause}; if the row has other columns, pick one with --column")
    })?;
    let numbers: Vec<Vec<Natural>> =
        [first].into_iter().chain(rows[1..].iter().filter_map(|row| parse(row).ok())).collect();
    let mostly = |test: &dyn Fn(&[Natural]) -> bool| {
        2 * numbers.iter().filter(|row| test(row)).count() > numbers.len()
    };
    let is_prime = |n: &Natural| n.to_u128().is_none_or(is_probable_prime);

    // A row with one wrong number is still a number with its factors, for `verify` to find.
    let factored = mostly(&|row| {
        row.len() > 1
            && (row[0] == product(&row[1..])
                || row.len() > 2
                    && row[1..].iter().all(|p| *p < row[0])
                    && row[2..].iter().filter(|p| !is_prime(p)).count() <= 1
                    && is_prime(&row[row.len() / 2]))
    });
    let counts_up = |pair: &[Vec<Natural>]| {
        pair[0].first().map(|index| &index.0 + 1u8) == pair[1].first().map(|index| index.0.clone())
    };
    let steps = numbers.windows(2).filter(|pair| counts_up(pair)).count();
    let indexed = mostly(&|row| row.len() == 2)
        && (2 * steps >= numbers.len() || numbers.len() == 1 && numbers[0][0] <= 1u8.into());
    let primes = mostly(&|row| row.len() > 1 && row.iter().all(is_prime));
    let ascending = numbers.iter().flatten().is_sorted_by(|a, b| a < b);
    let comma_run = rows[0].contains(',') && (rows.len() == 1 || rows[0].ends_with(','));
    let listed = !factored
        && (comma_run || ascending && (numbers.len() > 1 || numbers[0].len() > 2))
        && !indexed;
    let grouped = rows.iter().any(|row| is_grouped(row))
        && rows.iter().all(|row| is_grouped(row) || words(row).count() == 1);

    let fits = [
        (factored, Layout::Factors),
        (indexed, Layout::BFile),
        (primes && !factored, Layout::Product),
        (listed, Layout::List),
        (grouped && !(indexed && rows.len() == 1 && rows[0].contains(' ')), Layout::Single),
    ];
    match fits.into_iter().filter(|(fits, _)| *fits).map(|(_, layout)| layout).collect::<Vec<_>>()[..]
    {
        [layout] if layout != Layout::Single => Ok(layout),
        [a, b, ..] => {
            Err(format!("{} fits the layouts '{a}' and '{b}': {advice}", quoted(content(rows[0]))))
        }
        _ => Err(format!("it is not clear which number of {} is meant: {advice}", quoted(rows[0]))),
    }
}
