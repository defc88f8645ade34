//! Integers of any size. This is the only module that names the big-integer crate.

use std::fmt;

use dashu_int::fast_div::ConstDivisor;
pub(crate) use dashu_int::monty::{Montgomery as Residue, MontgomeryRepr as Ring};
use dashu_int::ops::ExtendedGcd;
pub(crate) use dashu_int::ops::{BitTest, DivRem, Gcd, RemEuclid, SquareRoot, UnsignedAbs};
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

    /// The number with these base-256 digits, least significant first.
    pub fn from_le_bytes(bytes: &[u8]) -> Self {
        Self(UBig::from_le_bytes(bytes))
    }

    /// The base-256 digits, least significant first.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.0.to_le_bytes().into()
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

/// The product of many numbers, by halves, so that large numbers meet their like.
pub(crate) fn product<T: Clone + Into<UBig>>(factors: &[T]) -> UBig {
    if factors.len() <= 8 {
        return factors.iter().cloned().map(Into::into).product();
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    product(left) * product(right)
}

pub(crate) fn lcm(a: UBig, b: UBig) -> UBig {
    let common = (&a).gcd(&b);
    a / common * b
}

/// The inverse of a modulo m, which must be coprime to it.
pub(crate) fn inverse(a: UBig, m: &UBig) -> UBig {
    let (_, inverse, _) = a.gcd_ext(m);
    inverse.rem_euclid(IBig::from(m.clone()))
}

/// base^exponent modulo m >= 1.
pub(crate) fn power_mod(base: &UBig, exponent: &UBig, m: &UBig) -> UBig {
    ConstDivisor::new(m.clone()).reduce(base.clone()).pow(exponent).residue()
}
