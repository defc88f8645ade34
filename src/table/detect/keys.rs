//! Whether a table is JSON, and which field of its objects holds the numbers.

use super::header::NamedRow;
use crate::error::quoted;
use crate::table::parse::fields::{Parsed, number};
use crate::table::parse::json;
use crate::table::parse::sentence::{Mention, Sentence};

/// Whether the start of a table opens an object or an array of them, if it is long enough to tell.
/// A list in braces has no key.
pub(super) fn opens_json(start: &str) -> Option<bool> {
    let start = start.trim();
    let inside = start.strip_prefix('[').unwrap_or(start).trim_start();
    let Some(fields) = inside.strip_prefix('{').map(str::trim_start) else {
        return (!inside.is_empty()).then_some(false);
    };
    let after_key = fields.strip_prefix('"').and_then(|rest| rest.split_once('"'));
    let has_key = after_key.is_some_and(|(_, rest)| rest.trim_start().starts_with(':'));
    (!fields.is_empty()).then_some(has_key || fields.contains("\":"))
}

/// The key of the numbers. It is chosen from the first object as a column is from a header.
pub(super) fn value_key(object: &str, column: Option<&str>) -> Parsed<String> {
    let fields = json::fields(object)?;
    let row = NamedRow::of_fields(fields.iter().map(|(key, it)| (&**key, it.trim_matches('"'))));
    let key = |at: Option<usize>| Some(fields.get(at?)?.0.clone());
    let has = |wanted: &str| fields.iter().any(|(key, _)| key == wanted);
    // Beside its factors, as in a record of `inspect`, n is no index.
    let by_name = || row.value_column().or(row.find("n").filter(|_| has("factors")));
    let object = quoted(object);
    if let Some(name) = column {
        key(row.find(name)).ok_or_else(|| format!("no field is named {}", quoted(name)))
    } else if has("number") && has("data") && has("offset") {
        Err("this is JSON of the OEIS: use its b-file or its text format".into())
    } else if !has("factors") && wraps_numbers(&fields) {
        Err(format!("{object} may hold its numbers in a nested list: give that list alone"))
    } else if let Some(key) = key(by_name()) {
        Ok(key)
    } else if row.cells.iter().any(|cell| number(cell).is_ok()) {
        Err(format!("it is not clear which field of {object} is meant: name it with --column"))
    } else {
        Err(format!("no field of {object} is a number"))
    }
}

/// Whether the object only describes a list in it, as `{"count": 2, "found": [561, 1105]}` does.
/// Each field is read as a title would be, with its key as the word before its numbers.
fn wraps_numbers(fields: &[(String, &str)]) -> bool {
    let [nested, flat] = [true, false].map(|is_nested| {
        let chosen = fields.iter().filter(|(_, value)| value.ends_with([']', '}']) == is_nested);
        Vec::from_iter(chosen.flat_map(|(key, it)| Sentence::new(&format!("{key} {it}")).numbers))
    });
    let has_own_number = flat.iter().any(Mention::is_telling)
        || flat.iter().any(Mention::is_bare) && !nested.iter().any(Mention::is_telling);
    !nested.is_empty() && !has_own_number
}
