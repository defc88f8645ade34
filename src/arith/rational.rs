//! Exact fractions.

use std::fmt;

use super::big::{Gcd, IBig, Natural, UBig, UnsignedAbs};

/// A fraction in lowest terms. It prints as `-691/2730`, or as an integer if it is one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rational {
    negative: bool,
    numerator: Natural,
    denominator: Natural,
}

impl Rational {
    pub(crate) fn new(numerator: IBig, denominator: UBig) -> Self {
        let (negative, numerator) = (numerator < IBig::ZERO, numerator.unsigned_abs());
        let common = (&numerator % &denominator).gcd(&denominator);
        Self {
            negative,
            numerator: Natural(numerator / &common),
            denominator: Natural(denominator / common),
        }
    }

    /// Whether it is below zero.
    pub fn is_negative(&self) -> bool {
        self.negative
    }

    /// The numerator, without its sign.
    pub fn numerator(&self) -> &Natural {
        &self.numerator
    }

    /// The denominator.
    pub fn denominator(&self) -> &Natural {
        &self.denominator
    }

    pub(crate) fn times(&self, factor: &UBig) -> Self {
        let common = (factor % &self.denominator.0).gcd(&self.denominator.0);
        let numerator = Natural(&self.numerator.0 * (factor / &common));
        Self {
            negative: self.negative,
            numerator,
            denominator: Natural(&self.denominator.0 / common),
        }
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.negative { "-" } else { "" }, self.numerator)?;
        if self.denominator.0.is_one() { Ok(()) } else { write!(f, "/{}", self.denominator) }
    }
}
