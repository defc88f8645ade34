//! Splits a line into fields, and reads a field as a number.

use crate::error::quoted;
use crate::expr::parser::{Hinted, MAX_DIGITS};

/// A cause, to follow the number of a line.
pub(crate) type Parsed<T> = Result<T, String>;

/// What may group the digits of a number in threes, in a field that holds one number.
const GROUP_MARKS: [char; 7] = [',', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// The cells between delimiters, without their quotes.
pub(crate) fn cells(line: &str, delimiter: char) -> Vec<&str> {
    if delimiter == ' ' {
        return line.split_ascii_whitespace().map(unquoted).collect();
    }
    raw_cells(line, delimiter).map(unquoted).collect()
}

fn raw_cells(line: &str, delimiter: char) -> impl Iterator<Item = &str> {
    let mut in_quotes = false;
    let ends_cell = move |c: char| {
        in_quotes ^= c == '"';
        c == delimiter && !in_quotes
    };
    line.split(ends_cell)
}

/// Whether the quote that a line leaves open stands inside a cell, as in `5" disk`. It would
/// swallow the rows up to the next one.
pub(crate) fn has_stray_quote(line: &str, delimiter: char) -> bool {
    raw_cells(line, delimiter).last().is_some_and(|cell| !cell.trim_start().starts_with('"'))
}

/// The first of tab, semicolon, bar and comma that cuts the line, or else a space.
pub(crate) fn delimiter(line: &str) -> char {
    ['\t', ';', '|', ',']
        .into_iter()
        .find(|&delimiter| cells(line, delimiter).len() > 1)
        .unwrap_or(' ')
}

/// Spreadsheets mark a number as text with a leading apostrophe, or as `="561"`.
pub(crate) fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix("=\"").unwrap_or(cell).trim_matches(['"', '\'']).trim()
}

/// The words of a row of numbers, whatever stands between them.
pub(crate) fn words(line: &str) -> impl Iterator<Item = &str> {
    let is_mark = |c: char| c.is_ascii_whitespace() || ",;:|=*×·\"()[]{}".contains(c);
    let separates = move |c: char| !c.is_ascii_digit() && is_mark(c);
    line.split(separates)
        .map(|word| word.trim_matches('\''))
        .filter(|word| !matches!(*word, "" | "x" | "X"))
}

/// A row without the marks that open it in lists of pseudoprimes, such as `C` or `CS`.
pub(crate) fn without_marks(line: &str) -> &str {
    let rest = line.trim_start_matches(['C', 'S', 'E', ' ']);
    let marked = line.len() - rest.len() <= 4 && line[..line.len() - rest.len()].ends_with(' ');
    if marked && rest.starts_with(|c: char| c.is_ascii_digit()) { rest } else { line }
}

/// Whether the text is digits in groups of three, such as `1,729`.
pub(crate) fn is_grouped(text: &str) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = text.split(GROUP_MARKS);
    let head = groups.next().filter(|head| (1..=3).contains(&head.len()) && !head.starts_with('0'));
    head.is_some_and(|head| is_digits(head) && head.len() < text.len())
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Whether a group opens with a zero, as in `1,024,651`, and so is no number of its own.
pub(crate) fn has_padded_group(text: &str) -> bool {
    is_grouped(text.trim_end_matches(',')) && words(text).any(|group| group.starts_with('0'))
}

/// Up to 38 plain digits, which is nearly every number of nearly every file.
#[inline]
pub(crate) fn plain_word(text: impl AsRef<[u8]>) -> Option<u128> {
    let text = text.as_ref();
    let (head, eights) = text.as_rchunks::<8>();
    let mut plain = (1..=38).contains(&text.len()) && head.iter().all(u8::is_ascii_digit);
    let head = head.iter().fold(0, |value, &byte| 10 * value + u64::from(byte & 15));
    let value = eights.iter().take(4).fold(u128::from(head), |value, &eight| {
        let (len, digits) = leading_digits(eight);
        plain &= len == 8;
        value.wrapping_mul(100_000_000).wrapping_add(digits.into())
    });
    plain.then_some(value)
}

/// The number that opens the text without a leading zero, and the text after it. It needs 8 bytes
/// there.
#[inline(always)]
pub(crate) fn leading_word(text: &[u8]) -> Option<(u128, &[u8])> {
    const POWERS: [u32; 9] =
        [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    let (mut len, digits) = leading_digits(*text.first_chunk()?);
    if len == 0 || len > 1 && text[0] == b'0' {
        return None;
    }
    let (mut value, mut rest) = (u128::from(digits), &text[len..]);
    while len == 8 {
        let digits;
        (len, digits) = leading_digits(*rest.first_chunk()?);
        value = value.checked_mul(POWERS[len].into())?.checked_add(digits.into())?;
        rest = &rest[len..];
    }
    Some((value, rest))
}

/// How many digits open eight bytes, and their value, without a branch.
#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> (usize, u64) {
    const ONES: u64 = u64::MAX / 255;
    // A digit becomes its value, and any other byte is 10 or more.
    let word = u64::from_le_bytes(bytes) ^ (0x30 * ONES);
    let len =
        ((word | ((word & (0x7f * ONES)) + 0x76 * ONES)) & (0x80 * ONES)).trailing_zeros() / 8;
    // Zeros go before the digits, and neighbours are joined three times.
    let digits = word.unbounded_shl(64 - 8 * len);
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    (len as usize, (fours & 0xffff) * 10_000 + (fours >> 32))
}

/// Reads a field that holds one number, or a product or power that is written out.
pub(crate) fn number(field: &str) -> Parsed<Hinted> {
    if let Some(value) = plain_word(field) {
        return Ok(value.into());
    }
    let refused = |cause: &str| Err(format!("{} {cause}", quoted(field)));
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_decimal = |text: &str| is_digits(&text.replacen(['.', ','], "", 1));
    let scientific = |(mantissa, exponent): (&str, &str)| {
        is_decimal(mantissa) && is_digits(exponent.trim_start_matches(['+', '-']))
    };
    if field.split_once(['e', 'E']).is_some_and(scientific) || field.contains("*^") {
        return refused(
            "may have been rounded by a spreadsheet: export the column as text, with all its digits",
        );
    }
    if let Some((whole, fraction)) =
        field.split_once('.').filter(|&(whole, fraction)| is_digits(whole) && is_decimal(fraction))
    {
        return match plain_word(whole) {
            _ if is_grouped(&field.replace('.', ",")) => {
                refused("is a fraction or has points between its thousands: remove them")
            }
            _ if fraction.bytes().any(|byte| byte != b'0') => refused("is not an integer"),
            Some(value) if whole.len() <= 15 => Ok(value.into()),
            _ => refused("has been a floating-point number, so it may have been rounded"),
        };
    }
    if field.contains("...") || field.contains('…') {
        return refused("stands for numbers that are left out");
    }
    if field.len() > MAX_DIGITS + MAX_DIGITS / 3 && !field.contains('*') {
        return refused(&format!("is too large: the limit is {MAX_DIGITS} digits"));
    }
    // Without a product or a power, signs and slashes are more likely a date than a sum.
    if field.chars().skip(1).any(|c| "+-/".contains(c)) && !field.contains(['*', '^', '!', '#']) {
        return refused("is not a number");
    }
    let text = if is_grouped(field) {
        field.replace(GROUP_MARKS, "")
    } else {
        field.replace(['×', '·'], "*")
    };
    text.parse().map_err(|error: crate::Error| error.to_string())
}

/// A table with faults must still be read, so a reading need suit only most of its rows.
pub(crate) fn mostly<T>(rows: &[T], test: impl Fn(&T) -> bool) -> bool {
    2 * rows.iter().filter(|row| test(row)).count() > rows.len()
}
