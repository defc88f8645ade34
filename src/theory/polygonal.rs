//! Polygonal numbers (Section 4): G(r, n) = n + (r - 2) n (n - 1) / 2 has rank r and index n.

use crate::arith::big::{DivRem, Natural, UBig};
use crate::error::Error;
use crate::names::named;

/// The n-th polygonal number of rank r, in three products. It fails for r < 3.
///
/// ```
/// assert_eq!(korselt::polygonal_number(12u8, 19u8)?.to_u64(), Some(1729));
/// # Ok::<(), korselt::Error>(())
/// ```
pub fn polygonal_number(rank: impl Into<Natural>, n: impl Into<Natural>) -> Result<Natural, Error> {
    let (Natural(rank), Natural(n)) = (rank.into(), n.into());
    if rank < 3u8.into() {
        return Err(Error::invalid("the rank of a polygonal number must be at least 3"));
    }
    Ok(Natural((n.sqr() - &n) / 2u8 * (rank - 2u8) + n))
}

/// A number as `multiplier` times the polygonal number of some rank and index (Theorem 4.2).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PolygonalForm {
    /// The paper's d: 1, or 2 for a quasi polygonal number.
    pub multiplier: u8,
    /// The paper's r.
    pub rank: Natural,
    /// The greatest prime of the number.
    pub index: Natural,
}

impl PolygonalForm {
    /// The form of m for its odd prime p, if it has one: m / p = d + (r - 2) d (p - 1) / 2.
    pub(crate) fn of(m: &UBig, p: &UBig) -> Option<Self> {
        let rest = m / p;
        [1u8, 2].into_iter().filter(|&d| rest > d.into()).find_map(|d| {
            let (steps, remainder) = (&rest - d).div_rem((p >> 1) * d);
            let (rank, index) = (Natural(steps + 2u8), Natural(p.clone()));
            remainder.is_zero().then_some(Self { multiplier: d, rank, index })
        })
    }
}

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

named!(Shape, "shape":
    Hexagonal "hexagonal",
    Octagonal "octagonal",
    QuasiPentagonal "quasi-pentagonal",
    Polygonal "polygonal",
);

impl Shape {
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
        match self.cofactor() {
            Some((a, b)) => m == u128::from(p) * u128::from(a * p - b),
            None => self.fits_large(&m.into(), &p.into()),
        }
    }

    pub(crate) fn fits_large(self, m: &UBig, p: &UBig) -> bool {
        match self.cofactor() {
            Some((a, b)) => *m == p * (p * a - b),
            None => *p > 2u8.into() && PolygonalForm::of(m, p).is_some(),
        }
    }
}
