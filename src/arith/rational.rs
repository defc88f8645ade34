//! Exact fractions.

use std::cmp::Ordering;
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

    pub(crate) fn signed_numerator(&self) -> IBig {
        let numerator = IBig::from(self.numerator.0.clone());
        if self.negative { -numerator } else { numerator }
    }

    /// The value, if it is an integer that is not negative.
    pub fn to_natural(&self) -> Option<Natural> {
        (!self.negative && self.denominator.0.is_one()).then(|| self.numerator.clone())
    }

    /// Reads what it prints.
    pub(crate) fn read(text: &str) -> Option<Self> {
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        let denominator = denominator.parse().ok().filter(|it: &UBig| !it.is_zero())?;
        Some(Self::new(numerator.parse().ok()?, denominator))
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

impl From<Natural> for Rational {
    fn from(numerator: Natural) -> Self {
        Self { negative: false, numerator, denominator: Natural(UBig::ONE) }
    }
}

impl Default for Rational {
    fn default() -> Self {
        Natural::default().into()
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        let sizes = match self.denominator == other.denominator {
            true => self.numerator.cmp(&other.numerator),
            false => (&self.numerator.0 * &other.denominator.0)
                .cmp(&(&other.numerator.0 * &self.denominator.0)),
        };
        other.negative.cmp(&self.negative).then(if self.negative { sizes.reverse() } else { sizes })
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
