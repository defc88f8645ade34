//! Bernoulli polynomials and denominators.

use korselt::{BernoulliPolynomial, Denominator, Error, Rational};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::{Int, parsed, raised};
use crate::listing::Listing;
use crate::source::{Item, Source};
use crate::watch::Watch;

/// Below this index, a denominator or a polynomial takes less time than starting a thread for it.
const QUICK_INDEX: u64 = 64;

fn on_index<R: Send + 'static>(
    py: Python,
    n: Int,
    work: impl FnOnce(u64) -> Result<R, Error> + Send + 'static,
) -> PyResult<R> {
    match n.saturated() {
        n @ ..QUICK_INDEX => work(n).map_err(raised),
        n => Watch::default().wait(py, &None, move || work(n).map_err(raised)),
    }
}

/// The kind, and which derivative is wanted of it.
fn wanted(kind: &str, derivative: Option<Int>) -> PyResult<(Denominator, Option<u64>)> {
    let kind = parsed(kind)?;
    if derivative.is_some() && kind != Denominator::Polynomial {
        return Err(PyValueError::new_err(format!("derivative is for 'polynomial', not '{kind}'")));
    }
    Ok((kind, derivative.as_ref().map(Int::saturated)))
}

#[pyfunction]
pub fn denominator(py: Python, kind: &str, n: Int, derivative: Option<Int>) -> PyResult<Int> {
    let (kind, k) = wanted(kind, derivative)?;
    on_index(py, n, move |n| k.map_or_else(|| kind.value(n), |k| Denominator::of_derivative(n, k)))
        .map(Int)
}

#[pyfunction]
pub fn denominator_primes(
    py: Python,
    kind: &str,
    n: Int,
    derivative: Option<Int>,
) -> PyResult<Listing> {
    let (kind, k) = wanted(kind, derivative)?;
    let subject = format!("the primes of the denominator '{kind}' at {}", n.0);
    let primes = on_index(py, n, move |n| {
        k.map_or_else(|| kind.primes(n), |k| Denominator::derivative_primes(n, k))
    })?;
    let items = primes.map(|p| Ok(Item { n: p.into(), factors: Vec::new(), is_probable: false }));
    Ok(Listing::new(subject, Source::new(items), false, Watch::default()))
}

/// For each coefficient: whether it is negative, its numerator and its denominator.
#[pyfunction]
pub fn bernoulli_polynomial(
    py: Python,
    n: Int,
    derivative: Int,
) -> PyResult<Vec<(bool, Int, Int)>> {
    let polynomial =
        on_index(py, n, move |n| BernoulliPolynomial::derivative(n, derivative.saturated()))?;
    let parts =
        |c: &Rational| (c.is_negative(), Int(c.numerator().clone()), Int(c.denominator().clone()));
    Ok(polynomial.coefficients().iter().map(parts).collect())
}
