//! Integers, names and errors between Python and the library.

use std::str::FromStr;

use korselt::{ErrorKind, Natural};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};

pyo3::import_exception!(korselt._signals, IncompleteError);

/// A Python integer that is not negative, or anything with `__index__`.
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
            return Err(PyValueError::new_err("the number must not be negative"));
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

pub fn parsed<T: FromStr<Err = korselt::Error>>(name: &str) -> PyResult<T> {
    name.parse().map_err(raised)
}

pub fn raised(error: korselt::Error) -> PyErr {
    match error.kind() {
        ErrorKind::InvalidInput => PyValueError::new_err(error.to_string()),
        ErrorKind::Incomplete => IncompleteError::new_err(error.to_string()),
        _ => PyOSError::new_err(error.to_string()),
    }
}
