//! One of several equal shares of a run.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, quoted};

const MAX_SHARDS: u64 = 1_000_000_000;

/// Shard `index` of `count`, from 0. It parses from, and prints as, `index/count`.
///
/// It takes every `count`-th unit of work, so shards need no coordination and cost about the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shard {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Shard {
    /// The whole run, as its only shard.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Fails unless `index < count <= 10^9`.
    pub fn new(index: u64, count: u64) -> Result<Self, Error> {
        if index >= count || count > MAX_SHARDS {
            return Err(Error::invalid(format!(
                "a shard I/N needs 0 <= I < N <= 10^9, unlike {index}/{count}"
            )));
        }
        Ok(Self { index, count })
    }

    /// How many of the units of a plan are this shard's.
    pub(crate) fn share_of(self, units: u64) -> u64 {
        units.saturating_sub(self.index).div_ceil(self.count)
    }

    /// The number in the plan of the shard's `place`-th unit.
    pub(crate) fn unit(self, place: u64) -> u64 {
        self.index + place * self.count
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parts = text
            .split_once('/')
            .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        let (index, count) = parts.ok_or_else(|| {
            Error::invalid(format!("{} is not a shard I/N, such as 0/100", quoted(text)))
        })?;
        Self::new(index, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
