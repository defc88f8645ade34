//! What a count may be split by.

use std::fmt;
use std::str::FromStr;

use super::member::LargeMember;
use crate::arith::big::Natural;
use crate::arith::factor::words::{least_prime, prime_factors};
use crate::arith::word::remainder;
use crate::error::{Error, quoted};
use crate::names::unknown_name;

/// A number that each member m has, by which [`Runner::count_by`](crate::Runner::count_by) splits a
/// count. It parses from, and prints as, its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Key {
    /// `factors`: how many prime factors m has, counted with multiplicity.
    Factors,
    /// `mod:Q`: m modulo Q, for Q >= 1.
    Mod(u64),
    /// `least-prime`.
    LeastPrime,
    /// `greatest-prime`.
    GreatestPrime,
}

const NAMES: [&str; 4] = ["factors", "mod:Q", "least-prime", "greatest-prime"];
const RULE_FOR_Q: &str = "Q must be an integer, at least 1 and below 2^64";

impl Key {
    pub(crate) fn validated(self) -> Result<Self, Error> {
        match self {
            Self::Mod(0) => Err(Error::invalid(format!("in '{self}', {RULE_FOR_Q}"))),
            _ => Ok(self),
        }
    }

    /// Its value for m > 1. The ascending primes may be left out if m is a word.
    #[inline(never)]
    pub(super) fn of(self, m: u128, factors: u32, primes: &[u64]) -> u64 {
        match (self, primes) {
            (Self::Factors, _) => factors.into(),
            (Self::Mod(q), _) => remainder(m, q),
            (Self::LeastPrime, &[p, ..]) | (Self::GreatestPrime, &[.., p]) => p,
            (Self::LeastPrime, []) => least_prime(m as u64),
            (Self::GreatestPrime, []) => prime_factors(m as u64).pop().unwrap_or(1),
        }
    }

    pub(super) fn of_large(self, LargeMember { value, primes }: &LargeMember) -> Natural {
        match self {
            Self::Factors => primes.len().into(),
            Self::Mod(q) => (&value.0 % q).into(),
            Self::LeastPrime => primes[0].clone(),
            Self::GreatestPrime => primes[primes.len() - 1].clone(),
        }
    }
}

impl FromStr for Key {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let Some(q) = name.strip_prefix("mod:") else {
            let mut plain = [Self::Factors, Self::LeastPrime, Self::GreatestPrime].into_iter();
            let key = plain.find(|key| key.to_string() == name);
            return key.ok_or_else(|| unknown_name("key", name, &NAMES));
        };
        let q = q.parse::<Natural>().ok().and_then(|q| q.to_u64());
        let invalid = || Error::invalid(format!("in {}, {RULE_FOR_Q}", quoted(name)));
        Self::Mod(q.ok_or_else(invalid)?).validated()
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Factors => f.write_str("factors"),
            Self::Mod(q) => write!(f, "mod:{q}"),
            Self::LeastPrime => f.write_str("least-prime"),
            Self::GreatestPrime => f.write_str("greatest-prime"),
        }
    }
}
