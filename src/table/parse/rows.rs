//! Reads one row in a known layout.

use super::entry::{Entry, Given};
use super::factored::Form;
use super::factors::{factors, may_be_prime};
use super::fields::{
    Parsed, cells, delimiter, has_padded_group, is_grouped, number, plain_word, unquoted, words,
};
use super::list;
use super::oeis;
use crate::error::quoted;
use crate::expr::parser::Hinted;
use crate::table::detect::header::Columns;
use crate::table::detect::layout::Reading;

pub(crate) fn read(reading: &Reading, row: &str) -> Parsed<Entry> {
    let (untrimmed, row) = (row, row.trim());
    match *reading {
        Reading::Lone => lone(row).map(Entry::bare),
        Reading::Single | Reading::List => single(row).map(Entry::bare),
        Reading::BFile => indexed(row),
        Reading::Factors(form) => form.read(row),
        Reading::Product => multiplied(row),
        Reading::Terms => term(row),
        Reading::Columns(ref columns) => in_columns(untrimmed, columns),
    }
}

fn in_columns(row: &str, columns: &Columns) -> Parsed<Entry> {
    let (cells, &Columns { value, width, .. }) = (cells(row, columns.delimiter), columns);
    let cell = cells.get(value).filter(|cell| !cell.is_empty());
    let n = cell.ok_or_else(|| format!("{} has nothing in column {}", quoted(row), value + 1));
    let extra = cells.iter().skip(width).rposition(|cell| !cell.is_empty()).map(|last| last + 1);
    if extra.is_some_and(|extra| !is_in_place(&cells, columns, extra)) {
        let cause = "so its number may be cut or moved: quote a cell that holds the delimiter";
        return Err(format!(
            "{} has more than the {width} cells of the first row, {cause}",
            quoted(row)
        ));
    }
    let n = number(if list::is_enclosed(row) { list::without_brackets(n?) } else { n? })?;
    let listed = cells.iter().take(columns.factors.end).skip(columns.factors.start);
    Ok(Entry::factored(n, factors(listed.flat_map(|cell| words(cell)))?))
}

/// Whether the `extra` cells of a long row leave its number whole and in its column. They do not if
/// they come from a delimiter in the number, as in `1,105`, or in a cell before it.
fn is_in_place(cells: &[&str], columns: &Columns, extra: usize) -> bool {
    let Some((before, [cell, after @ ..])) = cells.split_at_checked(columns.value) else {
        return false;
    };
    let is_numeric = |cell: &str| cell.starts_with(char::is_numeric);
    let may_be_cut = matches!(columns.delimiter, ',' | ' ')
        && cell.len() <= 3
        && after.first().is_some_and(|next| is_numeric(next) && next.len() >= 3);
    // A label may hold any number, but a piece of an index is no longer than the number after it.
    let has_label = !before.iter().all(|cell| is_numeric(cell));
    let is_rival = |other: &&str| is_numeric(other) && (has_label || other.len() >= cell.len());
    let may_be_moved = !before.is_empty() && after.iter().take(extra).any(is_rival);
    let is_followed_by_factors = || {
        let numbers = after.iter().flat_map(|cell| words(cell)).take_while(|word| is_numeric(word));
        let both = factors(numbers).ok().zip(number(cell).ok());
        both.is_some_and(|(factors, n)| Entry::factored(n, factors).multiplies_out(2))
    };
    columns.factors.is_empty() && (!may_be_cut && !may_be_moved || is_followed_by_factors())
}

fn single(row: &str) -> Parsed<Hinted> {
    number(unquoted(row.trim_end_matches([',', ';'])))
}

fn lone(row: &str) -> Parsed<Hinted> {
    if is_grouped(row) && row.contains([',', ' ']) {
        let other = if has_padded_group(row) { "" } else { ", and several with --layout list" };
        return Err(format!("{} is one number with --layout single{other}", quoted(row)));
    }
    single(row).map_err(|cause| match words(row).map(plain_word).collect::<Option<Vec<_>>>() {
        Some(numbers) if numbers.len() > 1 => {
            let advice = advice_for_several(row, &numbers);
            format!("{} has several numbers, unlike the first row{advice}", quoted(row))
        }
        _ => cause,
    })
}

/// The flag that reads both lone numbers and this row, if its numbers show one.
fn advice_for_several(row: &str, numbers: &[u128]) -> &'static str {
    // An index is small, and a factor is prime.
    let may_be_entry = |&n: &u128| n >= 100 && !may_be_prime(&n.into());
    let is_run = row.chars().all(|c| c.is_ascii_digit() || ", \t".contains(c));
    let has_groups = row.split_whitespace().any(|item| is_grouped(item.trim_end_matches(',')));
    if Form::Plain.read(row).is_ok_and(|entry| entry.multiplies_out(1)) {
        ": use --layout factors"
    } else if is_run && !has_groups && numbers.is_sorted() && numbers.iter().all(may_be_entry) {
        ": if each is an entry, use --layout list"
    } else {
        ""
    }
}

/// `a(2) = 561`, perhaps with `= 3*11*17` after it.
fn term(row: &str) -> Parsed<Entry> {
    let unlike = || format!("{} is not like 'a(1) = 561', as the first row is", quoted(row));
    let (index, value) = oeis::term(row).ok_or_else(unlike)?;
    let value = value.strip_suffix('.').filter(|rest| !rest.ends_with('.')).unwrap_or(value);
    let row = match Form::by_marks(value).filter(|_| value.contains('=')) {
        Some(form) => form.read(value)?,
        None => Entry::bare(single(value)?),
    };
    Ok(Entry { index: Some(index), ..row })
}

fn indexed(row: &str) -> Parsed<Entry> {
    let [index, value] = words(row).collect::<Vec<_>>()[..] else {
        return Err(format!("{} is not an index and a number", quoted(row)));
    };
    Ok(Entry { index: number(index)?.value.to_u64(), ..Entry::bare(number(value)?) })
}

fn multiplied(row: &str) -> Parsed<Entry> {
    let factors = factors(words(row))?;
    if factors.is_empty() || Form::by_marks(row).is_some() {
        return Err(format!("{} is not only factors, as the first row is", quoted(row)));
    }
    Entry::multiplied(factors, Given::Parts)
}

/// Whether a line that looks like a comment may be a row with a label such as `#1`. A space after
/// the `#` makes it a comment for sure, and so does a sound row after it.
pub(crate) fn may_hide_in_comment(reading: Option<&Reading>, line: &str) -> bool {
    let line = line.trim_start_matches(' ').trim_end();
    let Some(rest) = line.strip_prefix('#') else { return false };
    let is_numbered = || {
        let numbers = words(rest).map(plain_word).collect::<Option<Vec<_>>>();
        numbers.is_some_and(|numbers| numbers.len() > 1 && numbers[0] < numbers[1])
    };
    let opens_with_digit = |cell: &&str| cell.starts_with(char::is_numeric);
    !rest.starts_with([' ', '#'])
        && match reading {
            Some(Reading::Columns(columns)) if columns.value > 0 => {
                let cells = cells(line, columns.delimiter);
                // Words between spaces are prose, unless they fill the columns.
                (columns.delimiter != ' ' || cells.len() <= columns.width)
                    && cells.get(columns.value).is_some_and(opens_with_digit)
            }
            Some(Reading::List) => false,
            Some(reading) => is_numbered() && read(reading, rest).is_err(),
            None => {
                is_numbered()
                    || delimiter(line) != ' '
                        && cells(line, delimiter(line)).iter().any(opens_with_digit)
            }
        }
}
