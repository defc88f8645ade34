//! The work behind an iterator: a search, or the reading of a table.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};
use std::{mem, process};

use korselt::{Counts, LargeMembers, Members, Natural};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use crate::convert::{Int, raised};
use crate::watch::{Report, Watch};

pub struct Item {
    pub n: Natural,
    pub factors: Vec<Natural>,
    pub is_probable: bool,
}

pub struct Source {
    items: Box<dyn Iterator<Item = PyResult<Item>> + Send>,
    /// Whether a batch ends where `size_hint` promises no more, since the next item may take long.
    may_wait: bool,
    /// An error that waits until the items before it are given.
    failure: Option<PyErr>,
    /// Whether an expression was only probable, which may be at a member that was left out.
    is_expression_probable: Arc<AtomicBool>,
}

impl Source {
    pub fn new(items: impl Iterator<Item = PyResult<Item>> + Send + 'static) -> Self {
        Self {
            items: Box::new(items),
            may_wait: false,
            failure: None,
            is_expression_probable: Arc::default(),
        }
    }

    /// The members of a search, which has its `counts` so far.
    fn of_search<T, I: Iterator<Item = Result<T, korselt::Error>> + Send + 'static>(
        members: I,
        counts: fn(&I) -> &Counts,
        item: fn(T) -> Item,
    ) -> Self
    where
        T: 'static,
    {
        let is_expression_probable = Arc::<AtomicBool>::default();
        let search =
            Search { members, counts, is_expression_probable: is_expression_probable.clone() };
        Self {
            is_expression_probable,
            ..Self::new(search.map(move |member| member.map(item).map_err(raised)))
        }
    }

    /// Gives `take` some items, and none only at the end. It says whether any was only probable.
    fn drain(&mut self, most: usize, mut take: impl FnMut(Item)) -> PyResult<bool> {
        let (mut taken, mut is_probable) = (0, false);
        while taken < most && self.failure.is_none() {
            match self.items.next() {
                Some(Ok(item)) => {
                    (taken, is_probable) = (taken + 1, is_probable || item.is_probable);
                    take(item);
                }
                Some(Err(error)) => self.failure = Some(error),
                None => break,
            }
            if self.may_wait && self.items.size_hint().0 == 0 {
                break;
            }
        }
        is_probable |= self.is_expression_probable.load(Relaxed);
        self.failure.take_if(|_| taken == 0).map_or(Ok(is_probable), Err)
    }
}

/// Copies the doubt of a search to where its [`Source`] can see it.
struct Search<I> {
    members: I,
    counts: fn(&I) -> &Counts,
    is_expression_probable: Arc<AtomicBool>,
}

impl<I: Iterator> Iterator for Search<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        let next = self.members.next();
        self.is_expression_probable
            .store((self.counts)(&self.members).is_expression_probable(), Relaxed);
        next
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.members.size_hint()
    }
}

impl From<Members<'static>> for Source {
    fn from(members: Members<'static>) -> Self {
        Self::of_search(members, Members::counts, |member| {
            let factors = member.prime_factors().iter().map(|&p| p.into()).collect();
            Item { n: member.value().into(), factors, is_probable: false }
        })
    }
}

impl From<LargeMembers<'static>> for Source {
    fn from(members: LargeMembers<'static>) -> Self {
        let source = Self::of_search(members, LargeMembers::counts, |member| {
            let (n, factors) = (member.value().clone(), member.prime_factors().into());
            Item { n, factors, is_probable: !member.probable_primes().is_empty() }
        });
        Self { may_wait: true, ..source }
    }
}

/// Its source is away while a call waits for it, and for good once that call has failed.
#[pyclass(frozen)]
pub struct Listing {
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
    pub fn new(source: Source, has_factors: bool, watch: Watch) -> Self {
        Self { source: Mutex::new(Some(source)), has_factors, watch, process: process::id() }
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
