//! Decides what the fields of a file mean, from its first rows.

use super::fields::{
    Parsed, cells, delimiter, is_grouped, number, product, unquoted, without_marks, words,
};
use super::list;
use crate::arith::big::Natural;
use crate::arith::primality::is_probable_prime;
use crate::error::quoted;
use crate::names::named;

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

/// What programs write for a missing number.
const VOID_CELLS: [&str; 7] = ["nan", "na", "n/a", "inf", "infinity", "null", "none"];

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

/// Whether a line before the first row is a title or a header, and not a row that went wrong.
pub(super) fn is_heading(line: &str) -> bool {
    let (mark, line) = (delimiter(line), line.trim());
    let cells = cells(without_marks(line), mark);
    let opens_with_digit = cells
        .first()
        .is_some_and(|cell| cell.trim_start_matches(['-', '+']).starts_with(char::is_numeric));
    let has_number =
        opens_with_digit || mark != ' ' && cells.iter().any(|cell| number(cell).is_ok());
    let is_void = cells
        .iter()
        .any(|cell| cell.starts_with('#') || VOID_CELLS.contains(&cell.to_lowercase().as_str()));
    !(has_number || is_void || line.starts_with('{') || list::opens(line))
        && line.contains(char::is_alphabetic)
}

/// Whether a heading names a column of numbers. What follows it is a row, or nothing.
pub(super) fn is_header(line: &str) -> bool {
    let names: Vec<String> = cells(line, delimiter(line)).into_iter().map(plain_name).collect();
    let is_value = |name: &String| name == "n" || VALUE_NAMES.contains(&name.as_str());
    // Words between spaces are a title, unless each is the name of a column.
    let is_known = |name: &String| is_value(name) || FACTOR_NAMES.contains(&name.as_str());
    names.iter().any(is_value) && (delimiter(line) != ' ' || names.iter().all(is_known))
}

fn plain_name(cell: &str) -> String {
    cell.to_lowercase().replace(['_', '-'], " ")
}

/// The cells of the first row, and their names if there is a header.
struct FirstRow<'a> {
    delimiter: char,
    cells: Vec<&'a str>,
    names: Vec<String>,
}

impl<'a> FirstRow<'a> {
    fn new(header: Option<&str>, row: &'a str) -> Self {
        let of_header = header.map(delimiter).filter(|&mark| mark != ' ' && row.contains(mark));
        let delimiter = of_header.unwrap_or(delimiter(row.trim()));
        let names: Vec<String> = header
            .into_iter()
            .flat_map(|header| cells(header, delimiter))
            .map(plain_name)
            .collect();
        let cells = cells(row, delimiter);
        // A title may have any number of words, but a header has a name for each cell.
        let is_header = names.len() == cells.len() || delimiter != ' ' && names.len() > cells.len();
        Self { delimiter, cells, names: if is_header { names } else { Vec::new() } }
    }

    fn named(&self, wanted: &[&str]) -> Vec<usize> {
        (0..self.names.len()).filter(|&at| wanted.contains(&self.names[at].as_str())).collect()
    }

    fn reading(&self, value: usize) -> Reading {
        let (delimiter, factors) = (self.delimiter, self.named(&FACTOR_NAMES).pop());
        // Under a header of a number and its factors, a row may have a cell for each factor.
        let spread = delimiter == ' ' && factors.is_some();
        let width = if spread { usize::MAX } else { self.names.len().max(self.cells.len()) };
        Reading::Columns { delimiter, value, factors, width }
    }

    /// The column of numbers, if the names or the cells leave only one choice.
    fn value_column(&self) -> Option<usize> {
        let cell = |at: usize| self.cells.get(at).copied().unwrap_or("").to_lowercase();
        let is_flag = |at: &usize| ["true", "false", "yes", "no"].contains(&cell(*at).as_str());
        let numeric: Vec<usize> =
            (0..self.cells.len()).filter(|&at| cell(at).starts_with(char::is_numeric)).collect();
        let values: Vec<usize> =
            self.named(&VALUE_NAMES).into_iter().filter(|at| !is_flag(at)).collect();
        match (&values[..], &self.named(&["n"])[..], &numeric[..]) {
            // A column of 0 and 1 may be a flag for the column n.
            (&[value], &[_], _)
                if matches!(cell(value).as_str(), "0" | "1")
                    && !matches!(&*self.names[value], "a(n)" | "value") =>
            {
                None
            }
            (&[value], ..) => Some(value),
            // An n that counts from 0 or 1 is an index, under whatever name the values go.
            ([], &[n], _) => (numeric.len() <= 1 && self.names.len() == 1
                || !matches!(cell(n).as_str(), "0" | "1"))
            .then_some(n),
            ([], [], &[value]) if self.delimiter != ' ' && self.cells.last() != Some(&"") => {
                Some(value)
            }
            _ => None,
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
    if let Some(column) = column {
        let by_number = column.parse::<usize>().ok().and_then(|at| at.checked_sub(1));
        let value = by_number.or(first.named(&[&plain_name(column)]).pop());
        let unknown =
            || format!("no column is named {}; columns are numbered from 1", quoted(column));
        return Ok(Some(first.reading(value.ok_or_else(unknown)?)));
    }
    let is_lone = number(unquoted(row)).is_ok() && !is_grouped(row) || first.cells.len() == 1;
    Ok(if row.starts_with('{') && row.contains("\":") {
        Some(Reading::Json)
    } else if list::opens(row) {
        Some(Reading::Layout(Layout::List))
    } else if is_lone && first.names.len() <= 1 && (words(row).count() == 1 || number(row).is_ok())
    {
        Some(Reading::Lone)
    } else {
        first.value_column().map(|value| first.reading(value))
    })
}

/// The layout of rows that hold only numbers.
pub(super) fn from_rows(rows: &[&str]) -> Parsed<Layout> {
    let advice = "name the layout with --layout (single, list, bfile, factors or product), \
                  or pick a column with --column";
    let parse = |row: &&str| -> Parsed<Vec<Natural>> {
        words(without_marks(row)).map(|word| Ok(number(word)?.value)).collect()
    };
    let first = parse(&rows[0]).map_err(|cause| {
        format!("{cause}; if the row has other columns, pick one with --column")
    })?;
    let numbers: Vec<_> =
        [first].into_iter().chain(rows[1..].iter().filter_map(|row| parse(row).ok())).collect();
    match fitting_layouts(rows, &numbers)[..] {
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
    let listed = comma_run || ascending && (numbers.len() > 1 || numbers[0].len() > 2);

    // The first row of a b-file, `1 561`, looks grouped too.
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

/// Whether the row is a number and its factors, of which one may be wrong.
fn looks_factored(row: &[Natural]) -> bool {
    let [n, factors @ ..] = row else { return false };
    let primes = factors.iter().filter(|p| may_be_prime(p)).count();
    !factors.is_empty() && *n == product(factors)
        || factors.len() > 1 && factors.iter().all(|p| p < n) && primes + 1 >= factors.len()
}
