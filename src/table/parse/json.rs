//! The number of a JSON object. Values stay text, so that no integer passes through a float.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::entry::Entry;
use super::factors::factors;
use super::fields::{Parsed, number};
use super::mentions::{Mention, Sentence};
use crate::error::quoted;
use crate::table::detect::header::FirstRow;

type Record<'a> = BTreeMap<String, &'a RawValue>;

/// The key of the numbers. It is chosen from the first record as a column is from a header.
pub(crate) fn value_key(object: &str, column: Option<&str>) -> Parsed<String> {
    let record = parse(object)?;
    let mut fields: Vec<_> = record.iter().map(|(key, value)| (&**key, value.get())).collect();
    // The values are slices of the object, so their addresses give the order of the file.
    fields.sort_by_key(|(_, value)| value.as_ptr());
    let first =
        FirstRow::of_fields(fields.iter().map(|&(key, cell)| (key, cell.trim_matches('"'))));
    if column.is_none() && ["number", "data", "offset"].iter().all(|&key| record.contains_key(key))
    {
        return Err("this is JSON of the OEIS: use its b-file or its text format".into());
    }
    if column.is_none() && wraps_numbers(&record) {
        return Err(format!(
            "{} may hold its numbers in a nested list: give that list alone",
            quoted(object)
        ));
    }
    // Beside its factors, as in a record of `inspect`, n is no index.
    let factored = || first.find("n").filter(|_| record.contains_key("factors"));
    let at = column.map_or_else(|| first.value_column().or_else(factored), |name| first.find(name));
    let has_numbers = || first.cells.iter().any(|cell| number(cell).is_ok());
    at.and_then(|at| fields.get(at)).map(|&(key, _)| key.into()).ok_or_else(|| match column {
        Some(name) => format!("no field is named {}", quoted(name)),
        None if has_numbers() => format!(
            "it is not clear which field of {} is meant: name it with --column",
            quoted(object)
        ),
        None => format!("no field of {} is a number", quoted(object)),
    })
}

/// Whether the object only describes a list in it, as `{"count": 2, "found": [561, 1105]}` does.
fn wraps_numbers(record: &Record) -> bool {
    let (nested, flat): (Vec<String>, Vec<String>) = (record.iter())
        .map(|(key, value)| format!("{key} {value}"))
        .partition(|field| field.ends_with([']', '}']));
    let any = |fields: &[String], test: fn(&Sentence) -> bool| {
        fields.iter().any(|field| test(&Sentence::new(field)))
    };
    let tells = |field: &Sentence| field.numbers.iter().any(Mention::is_telling);
    let has_own_number = any(&flat, tells)
        || !any(&nested, tells) && any(&flat, |field| field.numbers.iter().any(Mention::is_bare));
    !record.contains_key("factors")
        && !has_own_number
        && any(&nested, |field| !field.numbers.is_empty())
}

/// The number under `key`, and its factors if the record has them all.
pub(crate) fn read(object: &str, key: &str) -> Parsed<Entry> {
    let record = parse(object)?;
    let text = |value: Option<&RawValue>| match value.map_or("", RawValue::get) {
        json if !json.is_empty() && json.bytes().all(|byte| byte.is_ascii_digit()) => {
            Ok(json.into())
        }
        json => serde_json::from_str::<String>(json).map_err(|_| {
            let (object, key) = (quoted(object), quoted(key));
            format!(
                "{object} needs {key} and its factors as strings, or as integers in plain digits"
            )
        }),
    };
    let word = |factor: &RawValue| {
        if !factor.get().starts_with('{') {
            return text(Some(factor));
        }
        let power = parse(factor.get())?;
        Ok(format!("{}^{}", text(power.get("p").copied())?, text(power.get("e").copied())?))
    };
    let is_whole = record.get("unfactored").is_none_or(|rest| rest.get() == "null");
    let listed = record.get("factors").filter(|_| is_whole);
    let listed = listed.and_then(|list| serde_json::from_str::<Vec<&RawValue>>(list.get()).ok());
    let words: Vec<String> = listed.into_iter().flatten().map(word).collect::<Parsed<_>>()?;
    let n = number(&text(record.get(key).copied())?)?;
    Ok(Entry::factored(n, factors(words.iter().map(String::as_str))?))
}

fn parse(object: &str) -> Parsed<Record<'_>> {
    serde_json::from_str(object)
        .map_err(|cause| format!("{} is not one JSON object: {cause}", quoted(object)))
}
