//! The fields of a list in `csv` and `jsonl`.

use clap::ValueEnum;
use korselt::{LargeMember, Natural};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Column {
    /// The number
    N,
    /// Its primes
    Factors,
    /// How many they are
    K,
    /// Carmichael's function
    Lambda,
    /// Euler's function
    Phi,
    /// (n - 1) / lambda, if that is an integer
    Index,
    /// The polygonal rank of Theorem 4.2, if n has one
    Rank,
}

impl Column {
    pub const DEFAULT: [Self; 2] = [Self::N, Self::Factors];

    pub fn name(self) -> &'static str {
        ["n", "factors", "k", "lambda", "phi", "index", "rank"][self as usize]
    }

    /// The value of a column that takes arithmetic.
    pub fn computed(self, member: &LargeMember) -> Option<Natural> {
        match self {
            Self::Lambda => member.lambda(),
            Self::Phi => member.phi(),
            Self::Index => member.index(),
            Self::Rank => member.polygonal().map(|form| form.rank),
            Self::N | Self::Factors | Self::K => None,
        }
    }
}
