//! Polygonal numbers (Section 4): G(r, n) = n + (r - 2) n (n - 1) / 2 has rank r and index n.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, unknown_name};

/// A form of m in terms of its greatest prime p. It parses from, and prints as, its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// `hexagonal`: m = p (2 p - 1).
    Hexagonal,
    /// `octagonal`: m = p (3 p - 2).
    Octagonal,
    /// `quasi-pentagonal`: m = p (3 p - 1), twice the p-th pentagonal number.
    QuasiPentagonal,
    /// `polygonal`: m is the p-th polygonal number of some rank from 3 up, or twice that, with
    /// p >= 3. Within S these are the cases of Theorem 4.2.
    Polygonal,
}

impl Shape {
    const ALL: [Self; 4] =
        [Self::Hexagonal, Self::Octagonal, Self::QuasiPentagonal, Self::Polygonal];

    fn name(self) -> &'static str {
        match self {
            Self::Hexagonal => "hexagonal",
            Self::Octagonal => "octagonal",
            Self::QuasiPentagonal => "quasi-pentagonal",
            Self::Polygonal => "polygonal",
        }
    }

    /// The (a, b) with m / p = a p - b, if the shape fixes them.
    pub(crate) fn cofactor(self) -> Option<(u64, u64)> {
        match self {
            Self::Hexagonal => Some((2, 1)),
            Self::Octagonal => Some((3, 2)),
            Self::QuasiPentagonal => Some((3, 1)),
            Self::Polygonal => None,
        }
    }

    /// Whether m has this shape, given its greatest prime.
    pub(crate) fn fits(self, m: u128, p: u64) -> bool {
        let (rest, half) = (m / u128::from(p), u128::from(p / 2));
        match self.cofactor() {
            Some((a, b)) => rest == u128::from(a * p - b),
            // m / p = d + d (r - 2) (p - 1) / 2.
            None => {
                p > 2 && [1, 2].into_iter().any(|d| rest > d && (rest - d).is_multiple_of(d * half))
            }
        }
    }
}

impl FromStr for Shape {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.into_iter().find(|shape| shape.name() == name);
        known.ok_or_else(|| unknown_name("shape", name, &Self::ALL.map(Self::name)))
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
