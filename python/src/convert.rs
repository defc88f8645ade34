//! Integers, names and errors between Python and the library.

use std::io;
use std::path::Path;
use std::str::FromStr;

use korselt::{ErrorKind, Expression, Hinted, Natural};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};

pyo3::import_exception!(korselt._signals, IncompleteError);

/// A Python integer that is not negative, or anything with `__index__`. `_values.py` has checked all but the
/// numbers n of an array.
pub struct Int(pub Natural);

/// A type with a greatest value, which is past every limit of the library.
pub trait Bounded: TryFrom<u128> {
    const MAX: Self;
}

macro_rules! bounded {
    ($($type:ty),*) => {$(
        impl Bounded for $type {
            const MAX: Self = Self::MAX;
        }
    )*};
}

bounded!(u32, u64, usize);

impl Int {
    pub fn saturated<T: Bounded>(&self) -> T {
        self.0.to_u128().and_then(|value| value.try_into().ok()).unwrap_or(T::MAX)
    }
}

impl<'py> FromPyObject<'_, 'py> for Int {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if let Ok(word) = object.extract::<u64>() {
            return Ok(Self(word.into()));
        }
        let integer = object.py().import("operator")?.call_method1("index", (object,))?;
        if integer.lt(0)? {
            return Err(PyValueError::new_err("n must not be negative"));
        }
        let len = integer.call_method0("bit_length")?.extract::<usize>()?.div_ceil(8);
        let bytes = integer.call_method1("to_bytes", (len, "little"))?;
        Ok(Self(Natural::from_le_bytes(bytes.extract()?)))
    }
}

impl<'py> IntoPyObject<'py> for Int {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0.to_u64() {
            Some(word) => Ok(PyInt::new(py, word).into_any()),
            None => py
                .get_type::<PyInt>()
                .call_method1("from_bytes", (PyBytes::new(py, &self.0.to_le_bytes()), "little")),
        }
    }
}

/// A number with hints at its factors.
pub type Product = (Int, Vec<Int>);

pub fn hinted((n, hints): Product) -> Hinted {
    Hinted::new(n.0, hints.into_iter().map(|hint| hint.0).collect())
}

#[pyfunction]
pub fn parse_number(text: &str) -> PyResult<Product> {
    let n: Hinted = parsed(text)?;
    Ok((Int(n.value().clone()), n.hints().iter().cloned().map(Int).collect()))
}

#[pyfunction]
pub fn check_expression(text: &str) -> PyResult<()> {
    parsed::<Expression>(text).map(drop)
}

pub fn parsed<T: FromStr<Err = korselt::Error>>(name: &str) -> PyResult<T> {
    name.parse().map_err(raised)
}

pub fn optional<T: FromStr<Err = korselt::Error>>(text: Option<String>) -> PyResult<Option<T>> {
    text.as_deref().map(parsed).transpose()
}

pub fn raised(error: korselt::Error) -> PyErr {
    let (message, is_bad_input) = (error.to_string(), error.kind() == ErrorKind::InvalidInput);
    match (error.raw_os_error(), error.kind()) {
        (Some(code), _) => refused(code, &message, error.path(), is_bad_input),
        (_, ErrorKind::InvalidInput) => PyValueError::new_err(message),
        (_, ErrorKind::Incomplete) => IncompleteError::new_err(message),
        _ => PyOSError::new_err(message),
    }
}

/// The `OSError` for a code of the system. For bad input it is a `ValueError` too.
pub fn refused(code: i32, message: &str, path: Option<&Path>, is_bad_input: bool) -> PyErr {
    // Python shows the code itself.
    let message = message.strip_suffix(&format!(" (os error {code})")).unwrap_or(message);
    let arguments = (code, message, path.map(Path::as_os_str), is_bad_input);
    // The class depends on the code, and Python 3.10 matches `except` with the class that was
    // named at the raise. So the instance is made first.
    let error = Python::try_attach(|py| {
        py.import("korselt._signals")
            .and_then(|signals| signals.call_method1("os_error", arguments))
            .map_or_else(|failure| failure, PyErr::from_value)
    });
    error.unwrap_or_else(|| io::Error::from_raw_os_error(code).into())
}
