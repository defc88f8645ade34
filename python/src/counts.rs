//! Counts, as one integer or as the tables of `by=`.

use korselt::{Breakdown, Counts, Query, Rational};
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
            let cells = counts
                .by_value()
                .into_iter()
                .map(|(value, count)| Ok((number(py, &value)?, count)));
            Ok(cells.collect::<PyResult<Vec<_>>>()?.into_py_dict(py)?.into_any())
        }
    };
    if !by.by_decade {
        return row(counts);
    }
    let rows = counts.by_decade(query).map(|(bound, counts)| Ok((Int(bound), row(&counts)?)));
    Ok(rows.collect::<PyResult<Vec<_>>>()?.into_py_dict(py)?.into_any())
}

/// An `int`, or else a `Fraction`.
pub fn number<'py>(py: Python<'py>, value: &Rational) -> PyResult<Bound<'py, PyAny>> {
    let size = Int(value.numerator().clone()).into_bound_py_any(py)?;
    let numerator = if value.is_negative() { size.neg()? } else { size };
    if value.denominator().to_u64() == Some(1) {
        return Ok(numerator);
    }
    py.import("fractions")?.call_method1("Fraction", (numerator, Int(value.denominator().clone())))
}
