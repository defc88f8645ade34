//! Counts, as one integer or as the tables of `by=`.

use korselt::{Breakdown, Counts, Query};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

use crate::convert::Int;

pub fn table<'py>(
    py: Python<'py>,
    by: Breakdown,
    query: &Query,
    counts: &Counts,
) -> PyResult<Bound<'py, PyAny>> {
    let row = |counts: &Counts| match by.key {
        None => counts.total().into_bound_py_any(py),
        Some(_) => {
            let cells = counts.by_key().into_iter().map(|(value, count)| (Int(value), count));
            Ok(cells.into_py_dict(py)?.into_any())
        }
    };
    if !by.by_decade {
        return row(counts);
    }
    let rows = counts.by_decade(query).map(|(bound, counts)| Ok((Int(bound), row(&counts)?)));
    Ok(rows.collect::<PyResult<Vec<_>>>()?.into_py_dict(py)?.into_any())
}
