//! How the OEIS writes terms: `%S A002997 561,1105` in a record, and `a(2) = 1105` in a text.

use super::fields::is_digits;

/// The fields that hold the terms. Old records repeat them with their signs under V, W and X.
const TERM_FIELDS: &str = "STUVWX";

pub(crate) fn is_entry(word: &str) -> bool {
    word.len() == 7 && word.starts_with('A') && is_digits(&word[1..])
}

/// Whether the line is a field without terms, such as the name, the offset or a program.
pub(crate) fn is_annotation(line: &str) -> bool {
    let field = line.strip_prefix('%').and_then(|line| {
        line.strip_prefix(|c: char| c.is_ascii_alphabetic() && !TERM_FIELDS.contains(c))
    });
    field.and_then(|rest| rest.strip_prefix(' ')?.split(' ').next()).is_some_and(is_entry)
}

/// What follows the name of the entry in a line of terms, or in a line of the file `stripped`.
pub(crate) fn terms(line: &str) -> Option<&str> {
    let field = ["%S ", "%T ", "%U "].into_iter().find_map(|field| line.strip_prefix(field));
    let (entry, terms) = field.unwrap_or(line).split_once(' ')?;
    (is_entry(entry) && (field.is_some() || terms.contains(','))).then_some(terms)
}

/// The index of `a(2) = 561`, and what follows the equals sign.
pub(crate) fn term(line: &str) -> Option<(u64, &str)> {
    let (_, rest) =
        line.split_once(['(', '[']).filter(|&(name, _)| name == "a" || is_entry(name))?;
    let (index, rest) = rest.split_once([')', ']'])?;
    let value = rest.trim_start().strip_prefix('=')?.trim();
    Some((index.trim().parse().ok()?, value))
}
