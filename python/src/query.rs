//! Queries and their conditions, from Python's arguments.

use korselt::{Conditions, Hinted};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::{Int, parsed, raised};
use crate::watch::Watch;

/// The fields of [`Conditions`], in their order. M comes with its known factors.
pub type ConditionArguments = (
    Option<Int>,
    Option<(Int, Vec<Int>)>,
    Option<Int>,
    Option<Int>,
    Option<(Int, Vec<Int>)>,
    Vec<Int>,
    Option<Int>,
    Option<String>,
    Vec<Int>,
);

pub fn conditions(arguments: ConditionArguments) -> PyResult<Conditions> {
    let (
        factors,
        multiple_of,
        min_prime,
        max_prime,
        primes_mod,
        strong,
        lambda_divides,
        test,
        fermat,
    ) = arguments;
    let too_large = || PyValueError::new_err("a modulus, residue or base must be below 2^64");
    let word = |Int(n)| n.to_u64().ok_or_else(too_large);
    let words = |list: Vec<Int>| list.into_iter().map(word).collect::<PyResult<Vec<_>>>();
    let hinted = |(Int(m), parts): (Int, Vec<Int>)| {
        Hinted::new(m, parts.into_iter().map(|part| part.0).collect())
    };
    let classes = primes_mod.map(|(q, residues)| PyResult::Ok((word(q)?, words(residues)?)));
    Ok(Conditions::default()
        .with_factors(factors.as_ref().map(Int::saturated))
        .with_multiple_of(multiple_of.map(hinted))
        .with_min_prime(min_prime.map(|least| least.0))
        .with_max_prime(max_prime.map(|most| most.0))
        .with_primes_mod(classes.transpose()?)
        .with_strong(words(strong)?)
        .with_fermat(words(fermat)?)
        .with_lambda_divides(lambda_divides.map(|l| l.0))
        .with_where(test.as_deref().map(parsed).transpose()?))
}

#[pyclass(frozen)]
pub struct Query(pub korselt::Query);

#[pymethods]
impl Query {
    #[new]
    fn new(
        py: Python,
        set: &str,
        start: Int,
        stop: Option<Int>,
        narrowed: ConditionArguments,
        shape: Option<&str>,
        effort: Option<Int>,
    ) -> PyResult<Self> {
        let (set, conditions, shape) =
            (parsed(set)?, conditions(narrowed)?, shape.map(parsed).transpose()?);
        let is_slow = conditions.multiple_of.is_some()
            || conditions.lambda_divides.is_some()
            || stop.is_none();
        let make = move || {
            match stop {
                Some(Int(stop)) => korselt::Query::between(set, start.0..stop, conditions),
                None => korselt::Query::starting_at(set, start.0, conditions),
            }
            .map_err(raised)
        };
        let query = if is_slow { Watch::default().wait(py, &None, make) } else { make() }?;
        let query = effort.iter().map(Int::saturated).fold(query, korselt::Query::with_effort);
        Ok(Self(shape.into_iter().fold(query, korselt::Query::with_shape)))
    }

    fn rests_on_probable_prime(&self) -> bool {
        self.0.rests_on_probable_prime()
    }
}
