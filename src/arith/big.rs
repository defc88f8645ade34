//! Integers of any size. This is the only module that names the big-integer crate.

use std::fmt;

pub(crate) use dashu_int::ops::{BitTest, UnsignedAbs};
pub(crate) use dashu_int::{IBig, UBig};

/// An integer of any size that is not negative.
///
/// It converts from the unsigned machine integers, and parses from an exact expression.
///
/// ```
/// let n: korselt::Natural = "2**64 - 1e9".parse()?;
/// assert_eq!(n.to_u128(), Some((1 << 64) - 1_000_000_000));
/// # Ok::<(), korselt::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Natural(pub(crate) UBig);

impl Natural {
    /// The value, if it is below 2^64.
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(&self.0).ok()
    }

    /// The value, if it is below 2^128.
    pub fn to_u128(&self) -> Option<u128> {
        u128::try_from(&self.0).ok()
    }
}

macro_rules! from_unsigned {
    ($($type:ty),*) => {$(
        impl From<$type> for Natural {
            fn from(value: $type) -> Self {
                Self(value.into())
            }
        }
    )*};
}

from_unsigned!(u8, u16, u32, u64, u128, usize);

impl fmt::Display for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
