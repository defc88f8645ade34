//! The lists that many checks share.

use std::fmt;

use crate::arith::big::Natural;
use crate::arith::factor::words::prime_factors;
use crate::error::Error;
use crate::query::Query;
use crate::run::runner::Runner;
use crate::theory::digits::digit_sum;
use crate::theory::inspection::Inspection;
use crate::theory::inspector::Inspector;
use crate::theory::set::Set;

/// The checks state this bound in their subjects.
const S_BOUND: u128 = 10u128.pow(7);
const CARMICHAEL_BOUND: u128 = 10u128.pow(12);

/// A word with its primes.
#[derive(Clone)]
pub(super) struct Number {
    pub value: u64,
    pub primes: Vec<u64>,
}

impl Number {
    pub fn new(value: u64) -> Self {
        Self { value, primes: prime_factors(value) }
    }

    pub fn is_in(&self, set: Set) -> bool {
        set.holds(self.value.into(), &self.primes)
    }

    /// P(m).
    pub fn greatest(&self) -> u64 {
        self.primes.last().copied().unwrap_or(1)
    }

    pub fn digit_sum(&self, p: u64) -> u64 {
        digit_sum(self.value.into(), p)
    }

    pub fn inspect(&self) -> Result<Inspection, Error> {
        Inspector::new().inspect(self.value)
    }

    /// Such as `561 = 3*11*17`.
    pub fn factored(&self) -> String {
        format!("{self} = {}", self.primes.iter().map(u64::to_string).collect::<Vec<_>>().join("*"))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

/// A value of the inspection of a word. It is zero where it is not defined.
pub(super) fn word(value: &Option<Natural>) -> u64 {
    value.as_ref().and_then(Natural::to_u64).unwrap_or(0)
}

pub(super) struct Facts<'a> {
    pub runner: Runner<'a>,
    /// S below 10^7, and C and C' below 10^12.
    pub s: Vec<Number>,
    pub carmichael: Vec<Number>,
    pub primary: Vec<Number>,
}

impl<'a> Facts<'a> {
    pub fn new(runner: &Runner<'a>) -> Result<Self, Error> {
        let list = |set, stop| members(runner, set, stop);
        let (carmichael, primary) =
            (list(Set::Carmichael, CARMICHAEL_BOUND)?, list(Set::Primary, CARMICHAEL_BOUND)?);
        Ok(Self { runner: runner.clone(), s: list(Set::S, S_BOUND)?, carmichael, primary })
    }

    pub fn members(&self, set: Set, stop: u128) -> Result<Vec<Number>, Error> {
        members(&self.runner, set, stop)
    }
}

fn members(runner: &Runner, set: Set, stop: u128) -> Result<Vec<Number>, Error> {
    let members = runner.members(&Query::new(set, 0..stop)?)?;
    members
        .map(|member| {
            member.map(|member| Number { value: member.value as u64, primes: member.primes.into() })
        })
        .collect()
}
