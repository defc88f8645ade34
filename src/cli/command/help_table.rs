//! Reads the tables in help texts, so that the manual and the completions need no lists of their own.

/// The name and the meaning in a row of a table: an indented line with a gap of two spaces.
pub fn row(line: &str) -> Option<(&str, &str)> {
    let (name, meaning) = line.strip_prefix("  ")?.split_once("  ")?;
    Some((name, meaning.trim()))
}
