//! The work behind an iterator: it takes batches from a source while Python waits.

use std::sync::{Arc, Mutex, PoisonError};
use std::{mem, process};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use crate::convert::Int;
use crate::source::{Item, Source, Status};
use crate::watch::{Report, Watch};

/// Its source is away while a call waits for it, and for good once that call has failed.
#[pyclass(frozen)]
pub struct Listing {
    /// What it lists, in words.
    pub subject: String,
    pub status: Arc<Status>,
    source: Mutex<Option<Source>>,
    has_factors: bool,
    watch: Watch,
    /// The process that has the search's threads. A fork copies none of them.
    process: u32,
}

#[pymethods]
impl Listing {
    /// As [`Listing::take`], with the numbers below 2^64 as the bytes of machine words.
    fn take_packed<'py>(
        &self,
        py: Python<'py>,
        most: usize,
        report: Report,
    ) -> PyResult<(Bound<'py, PyBytes>, Vec<Int>, bool)> {
        let pack = |(words, large): &mut (Vec<u8>, Vec<Int>), Item { n, .. }| match n.to_u64() {
            Some(word) => words.extend(word.to_ne_bytes()),
            None => large.push(Int(n)),
        };
        let ((words, large), is_probable) = self.gather(py, most, &report, pack, Ok)?;
        Ok((PyBytes::new(py, &words), large, is_probable))
    }
}

impl Listing {
    pub fn new(subject: String, source: Source, has_factors: bool, watch: Watch) -> Self {
        let (status, source) = (source.status.clone(), Mutex::new(Some(source)));
        Self { subject, status, source, has_factors, watch, process: process::id() }
    }

    /// Some numbers, or pairs of a number and its factors, and whether any is only probable.
    pub fn take(
        &self,
        py: Python,
        most: usize,
        report: &Report,
    ) -> PyResult<(Vec<Py<PyAny>>, bool)> {
        let object = |item: Item| {
            if self.has_factors {
                (Int(item.n), PyTuple::new(py, item.factors.into_iter().map(Int))?).into_py_any(py)
            } else {
                Int(item.n).into_py_any(py)
            }
        };
        self.gather(py, most, report, Vec::push, |items| items.into_iter().map(object).collect())
    }

    /// The source comes back only after `convert`, so no batch follows one that was dropped.
    fn gather<B: Default + Send + 'static, C>(
        &self,
        py: Python,
        most: usize,
        report: &Report,
        add: impl Fn(&mut B, Item) + Send + 'static,
        convert: impl FnOnce(B) -> PyResult<C>,
    ) -> PyResult<(C, bool)> {
        if self.is_inherited() {
            return Err(inherited());
        }
        let source = self.source.lock().ok().and_then(|mut source| source.take());
        let mut source = source.ok_or_else(|| {
            PyRuntimeError::new_err("the list is incomplete: it was interrupted, or it failed")
        })?;
        let (batch, is_probable, source) = self.watch.wait(py, report, move || {
            let mut batch = B::default();
            let is_probable = source.drain(most, |item| add(&mut batch, item))?;
            Ok((batch, is_probable, source))
        })?;
        let converted = convert(batch)?;
        if let Ok(mut home) = self.source.lock() {
            *home = Some(source);
        }
        Ok((converted, is_probable))
    }

    fn is_inherited(&self) -> bool {
        self.process != process::id()
    }
}

pub fn inherited() -> PyErr {
    PyRuntimeError::new_err(
        "this iterator was inherited through fork: make it again in this process",
    )
}

impl Drop for Listing {
    fn drop(&mut self) {
        // To drop the search would wait for its threads.
        if self.is_inherited() {
            mem::forget(self.source.get_mut().unwrap_or_else(PoisonError::into_inner).take());
        }
    }
}
