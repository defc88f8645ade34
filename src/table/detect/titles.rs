//! Tells titles from rows that open with a label.
//!
//! `is_heading` judges a line alone. A labelled row can pass it, so each heading is then held
//! against the first row: one of its shape is a row too, and one that may hide a number is refused.

use super::header::{FirstRow, is_header};
use crate::table::input::lines::Line;
use crate::table::parse::comments::content;
use crate::table::parse::fields::{cells, delimiter, is_grouped, number, without_marks};
use crate::table::parse::list;
use crate::table::parse::mentions::{Mention, Sentence};
use crate::table::parse::oeis;

/// A label has at most this many words. More are a sentence.
const MOST_LABEL_WORDS: usize = 2;

/// What programs write for a missing number.
const VOID_CELLS: [&str; 7] = ["nan", "na", "n/a", "inf", "infinity", "null", "none"];

/// Whether a line before the first row is a title or a header, and not a row that went wrong.
pub(crate) fn is_heading(line: &str) -> bool {
    let (mark, line) = (delimiter(line), line.trim());
    // pandas names a lone column 0.
    if line == ",0" {
        return true;
    } else if line.starts_with('{')
        || list::opens(line)
        || is_term(line)
        || !line.contains(char::is_alphabetic)
    {
        return false;
    }
    let cells = cells(without_marks(line), mark);
    let opening: Vec<&str> =
        if mark == ' ' { cells.clone() } else { cells[0].split(' ').collect() };
    let is_word = |word: &&&str| word.chars().filter(|c| c.is_alphabetic()).count() > 2;
    let is_prose = opening.iter().filter(is_word).count() > 1 && number(opening[0]).is_err();
    let opens_with_digit = opening[0].trim_start_matches(['-', '+']).starts_with(char::is_numeric);
    let is_misprint = cells.len() == 1 && line.contains(char::is_numeric) && !oeis::is_entry(line);
    let has_number = opens_with_digit
        || is_misprint
        || mark != ' ' && cells.iter().any(|cell| number(cell).is_ok());
    let is_void =
        |cell: &&str| cell.starts_with('#') || VOID_CELLS.contains(&cell.to_lowercase().as_str());
    is_prose || !has_number && !cells.iter().any(is_void)
}

/// Whether the heading that ends a file is really a row.
pub(crate) fn is_last_row(heading: &str, previous: Option<&str>) -> bool {
    let sentence = Sentence::new(heading);
    let repeats_label = previous.is_some_and(|line| Sentence::new(line).words == sentence.words);
    sentence.has_stray_number() || repeats_label && !sentence.numbers.is_empty()
}

/// Whether a heading is really a row, like the one below it.
pub(crate) fn is_row_above(heading: &str, row: &str) -> bool {
    let (sentence, of_row) = (Sentence::new(heading), Sentence::new(row));
    let are_small = |line: &Sentence| line.numbers.iter().all(Mention::is_small);
    let may_be_setting = are_small(&sentence) && !are_small(&of_row);
    let (has_label_of_row, is_stray) =
        (sentence.words == of_row.words, sentence.has_stray_number());
    has_shape_of(heading, row)
        && if may_be_setting { has_label_of_row && is_stray } else { has_label_of_row || is_stray }
}

/// Whether it is `a(1) = 561`, and no sentence that opens so.
fn is_term(line: &str) -> bool {
    oeis::term(line)
        .is_some_and(|(_, value)| !value.contains(|c: char| c.is_alphabetic() && c != 'x'))
}

/// The first heading that may as well be a row, so that skipping it could lose a number.
pub(crate) fn first_in_doubt<'a>(
    headings: &'a [Line],
    first_row: Option<&str>,
    column: Option<&str>,
) -> Option<&'a Line> {
    let (row, first) = (first_row.unwrap_or(""), Sentence::new(first_row.unwrap_or("")));
    let sentences: Vec<Sentence> = headings.iter().map(|line| Sentence::new(&line.text)).collect();
    let has_header = headings.last().is_some_and(|last| {
        let sentence = &sentences[headings.len() - 1];
        sentence.numbers.is_empty() && FirstRow::new(Some(content(&last.text)), row).names.len() > 1
    });
    let is_in_doubt = |&(line, sentence): &(&Line, &Sentence)| {
        let text = content(&line.text);
        let is_repeated =
            sentences.iter().filter(|other| other.words == sentence.words).count() > 1;
        let is_like_rows = has_shape_of(text, row)
            || sentence.has_stray_number() && column.is_some_and(|at| holds_number(text, row, at));
        let is_new = |n: &&Mention| first.numbers.iter().all(|own| own.value != n.value);
        // A header shows where the rows start, so it takes more to doubt a line above it.
        let has_loose_number = if has_header {
            sentence.has_stray_number()
        } else {
            sentence.numbers.iter().any(Mention::is_bare)
        };
        sentence.numbers.iter().filter(is_new).any(Mention::is_telling)
            || is_like_rows && has_loose_number
            || is_repeated && !sentence.numbers.iter().all(Mention::is_bound)
            || !has_header && is_labelled_value(sentence, &first)
            || is_misprint(text, row)
    };
    headings.iter().zip(&sentences).find(is_in_doubt).map(|(line, _)| line)
}

/// Whether both lines have numbers, and in the same cells. After a label, runs of factors may differ
/// in length.
fn has_shape_of(heading: &str, row: &str) -> bool {
    let mark = delimiter(row.trim());
    let places = |line: &str| -> Vec<usize> {
        let cells = cells(line, mark);
        (0..cells.len()).filter(|&at| number(cells[at]).is_ok()).collect()
    };
    // The comma of "up to 10,000" ends no cell.
    let ends_in_thousands =
        heading.ends_with(",000") && heading.rsplit(' ').next().is_some_and(is_grouped);
    let (own, of_row) = (places(heading), places(row));
    let are_ragged = own.len() > 2 && of_row.len() > 2 && own[0] > 0 && own[0] == of_row[0];
    !of_row.is_empty() && (own == of_row || are_ragged) && !ends_in_thousands && !is_term(row)
}

fn holds_number(heading: &str, row: &str, column: &str) -> bool {
    let at = FirstRow::new(None, row).find(column);
    let cell = at.and_then(|at| cells(heading, delimiter(row.trim())).get(at).copied());
    cell.is_some_and(|cell| number(cell).is_ok())
}

/// Whether it is a short label and then numbers, such as `least: 399`. A small number above a
/// table of larger ones is a setting, such as `k = 3`.
fn is_labelled_value(sentence: &Sentence, first_row: &Sentence) -> bool {
    let closing = &sentence.numbers[sentence.numbers.len() - sentence.closing_numbers..];
    let has_small_value = (1..=2).contains(&first_row.numbers.len())
        && first_row.numbers.iter().all(Mention::is_small);
    let is_setting = matches!(closing, [n] if n.is_small()) && !has_small_value;
    sentence.words.len() <= MOST_LABEL_WORDS
        && closing.last().is_some_and(|n| n.is_bare() && !n.is_incidental())
        && !is_setting
}

/// Whether it has the label of the row and then digits, such as `n: 56l` above `n: 1105`.
fn is_misprint(heading: &str, row: &str) -> bool {
    let mark = delimiter(row.trim());
    let (own, of_row) = (cells(heading, mark), cells(row, mark));
    own.len() == of_row.len()
        && own.first() == of_row.first()
        && own.iter().skip(1).any(|cell| cell.starts_with(char::is_numeric))
        && !is_header(heading)
}
