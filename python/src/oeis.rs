//! The terms of an OEIS entry.

use korselt::OeisEntry;
use pyo3::prelude::*;

use crate::convert::{Int, parsed, raised};
use crate::watch::{Report, Watch};

/// The first index, and the terms.
#[pyfunction]
pub fn oeis(
    py: Python,
    entry: &str,
    terms: Option<Int>,
    threads: Option<Int>,
    report: Report,
) -> PyResult<(u64, Vec<Int>)> {
    let (entry, watch): (OeisEntry, _) = (parsed(entry)?, Watch::default());
    let (wanted, runner) =
        (terms.as_ref().map_or(entry.default_terms(), Int::saturated), watch.runner(threads));
    let terms = watch.wait(py, &report, move || entry.terms(wanted, &runner).map_err(raised))?;
    Ok((entry.offset().into(), terms.into_iter().map(Int).collect()))
}
