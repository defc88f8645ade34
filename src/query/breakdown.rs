//! The rows and columns of a table of counts.

use std::str::FromStr;

use super::key::Key;
use crate::error::Error;
use crate::expr::expression::Expression;

/// What a count is split by: the decades, a [`Key`], both or neither. It parses from its names, with
/// commas between.
///
/// ```
/// use korselt::{Breakdown, Key};
///
/// let both = "decade".parse::<Breakdown>()?.and("mod:4".parse()?)?;
/// assert_eq!((both.by_decade, both.key), (true, Some(Key::Mod(4))));
/// # Ok::<(), korselt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Breakdown {
    /// Whether to show [`Counts::by_decade`](crate::Counts::by_decade). Every count has its decades.
    pub by_decade: bool,
    /// The key to give to [`Runner::count_by`](crate::Runner::count_by).
    pub key: Option<Key>,
}

impl Breakdown {
    /// Splits by both. It fails if they have different keys.
    pub fn and(self, other: Self) -> Result<Self, Error> {
        if self.key.zip(other.key).is_some_and(|(own, other)| own != other) {
            let cause = "a count takes one key beside decade: put the other as a condition, such as the number of factors";
            return Err(Error::invalid(cause));
        }
        Ok(Self { by_decade: self.by_decade || other.by_decade, key: self.key.or(other.key) })
    }
}

impl FromStr for Breakdown {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let part = |name: &str| match name.trim() {
            "decade" => Ok(Self { by_decade: true, key: None }),
            key => Ok(Self { by_decade: false, key: Some(key.parse()?) }),
        };
        Expression::split_list(name)
            .into_iter()
            .try_fold(Self::default(), |so_far, name| so_far.and(part(name)?))
    }
}
