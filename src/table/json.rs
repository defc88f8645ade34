//! Rows that are JSON objects.

use serde_json::{Map, Value};

use super::fields::{Parsed, factors, number};
use super::header::FirstRow;
use crate::arith::big::Natural;
use crate::arith::expression::Hinted;
use crate::error::quoted;

pub(super) fn is_record(row: &str) -> bool {
    row.starts_with('{') && row.contains("\":")
}

/// The key of the numbers. It is chosen from the first record as a column is from a header.
pub(super) fn value_key(row: &str, column: Option<&str>) -> Parsed<String> {
    let record = parse(row)?;
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    let cells: Vec<String> = record.values().map(text).collect();
    let fields = record.keys().zip(&cells).map(|(key, cell)| (key.as_str(), cell.as_str()));
    let first = FirstRow::of_fields(fields);
    // Beside its factors, as in a record of `inspect`, n is no index.
    let factored = || first.find("n").filter(|_| record.contains_key("factors"));
    let at = column.map_or_else(|| first.value_column().or_else(factored), |name| first.find(name));
    at.and_then(|at| record.keys().nth(at)).cloned().ok_or_else(|| match column {
        Some(name) => format!("no field is named {}", quoted(name)),
        None => format!(
            "it is not clear which field of {} is meant: name it with --column",
            quoted(row)
        ),
    })
}

/// The number under `key`, and its factors if the record has them all.
pub(super) fn read(row: &str, key: &str) -> Parsed<(Hinted, Vec<Natural>)> {
    let record = Value::Object(parse(row)?);
    let text = |value: &Value| match value {
        Value::String(text) => Ok(text.clone()),
        Value::Number(number) if number.is_u64() => Ok(number.to_string()),
        _ => Err(format!(
            "{} needs {} and its factors as strings, or as integers below 2^64",
            quoted(row),
            quoted(key)
        )),
    };
    let word = |factor: &Value| match factor.get("p") {
        Some(p) => Ok(format!("{}^{}", text(p)?, text(&factor["e"])?)),
        None => text(factor),
    };
    let listed = record["factors"].as_array().filter(|_| record["unfactored"].is_null());
    let words: Vec<String> = listed.into_iter().flatten().map(word).collect::<Parsed<_>>()?;
    Ok((number(&text(&record[key])?)?, factors(words.iter().map(String::as_str))?))
}

fn parse(row: &str) -> Parsed<Map<String, Value>> {
    serde_json::from_str(row)
        .map_err(|cause| format!("{} is not one JSON object: {cause}", quoted(row)))
}
