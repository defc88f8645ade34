//! Counts, as one integer or as the tables of `by=`.

use korselt::{Counts, Key, Query};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

use crate::convert::{Int, parsed};

#[derive(Clone, Copy, Default)]
pub struct By {
    decade: bool,
    pub key: Option<Key>,
}

impl By {
    pub fn new<'a>(names: impl IntoIterator<Item = &'a str>) -> PyResult<Self> {
        let mut by = Self::default();
        for name in names {
            if name == "decade" {
                by.decade = true;
            } else if by.key.replace(parsed(name)?).is_some() {
                return Err(PyValueError::new_err("by takes one key beside 'decade'"));
            }
        }
        Ok(by)
    }

    /// The command's note in a checkpoint, so that each can resume and merge the other's runs.
    pub fn note(self) -> String {
        let names = self.decade.then(|| "decade".into()).into_iter();
        let names = names.chain(self.key.map(|key| key.to_string()));
        names.fold("--format plain".into(), |note, name| format!("{note} --by {name}"))
    }

    /// The note of a checkpoint that a program made may be anything.
    pub fn of_note(note: &str) -> Self {
        Self::new(note.split(" --by ").skip(1)).unwrap_or_default()
    }

    pub fn table<'py>(
        self,
        py: Python<'py>,
        query: &Query,
        counts: &Counts,
    ) -> PyResult<Bound<'py, PyAny>> {
        let row = |counts: &Counts| match self.key {
            None => counts.total().into_bound_py_any(py),
            Some(_) => {
                let cells = counts.by_key().into_iter().map(|(value, count)| (Int(value), count));
                Ok(cells.into_py_dict(py)?.into_any())
            }
        };
        if !self.decade {
            return row(counts);
        }
        let rows = counts.by_decade(query).map(|(bound, counts)| Ok((Int(bound), row(&counts)?)));
        Ok(rows.collect::<PyResult<Vec<_>>>()?.into_py_dict(py)?.into_any())
    }
}
