//! Many inverses for the price of one, by Montgomery's trick, in each lane of a vector.
//!
//! For units u_1, ..., u_n let the *prefix* of u_i be u_1 ... u_(i-1). Only the whole product is
//! inverted. Going backward, 1 / u_i is the prefix of u_i times 1 / (u_1 ... u_i), and one more
//! product takes u_i out of that inverse.
//!
//! One factor that is no unit spoils every inverse of its lane, even if its own result is never
//! used. So idle rows must hold units too. The check costs so little that every build makes it.

use super::modulus::{MAX_SMALL_MODULUS, Modulus};
use crate::arith::vector::{Mask, Vector};

/// The way forward: the product of the units so far.
///
/// With `WIDE`, a unit is at most 2^48 in magnitude. Without, it is a residue, and the modulus is
/// at most [`MAX_SMALL_MODULUS`].
pub(crate) struct UnitProduct<V, const WIDE: bool> {
    modulus: Modulus<V>,
    product: V,
}

/// The way back: a numerator divided by the product of the units that are not yet taken out.
pub(crate) struct Quotient<V, const WIDE: bool> {
    modulus: Modulus<V>,
    quotient: V,
}

impl<V: Vector, const WIDE: bool> UnitProduct<V, WIDE> {
    #[inline(always)]
    pub fn new(modulus: Modulus<V>) -> Self {
        debug_assert!(WIDE || modulus.value.are_integers_in(1, MAX_SMALL_MODULUS));
        Self { modulus, product: V::one() }
    }

    /// Takes the next unit, and gives its prefix.
    #[inline(always)]
    pub fn push(&mut self, unit: V) -> V {
        let product = self.modulus.mul_residues::<WIDE>(self.product, unit);
        std::mem::replace(&mut self.product, product)
    }

    /// For a prime modulus: whether a factor in some lane was no unit after all.
    #[inline(always)]
    pub fn is_spoilt(&self) -> bool {
        self.product.is_zero().any()
    }

    /// Turns round, to divide `numerator` by each unit.
    #[inline(always)]
    pub fn divide(self, numerator: f64) -> Quotient<V, WIDE> {
        let Self { modulus, product } = self;
        let bezout = modulus.euclid(product);
        assert!(bezout.period.eq(modulus.value).all(), "a factor is no unit");
        Quotient { modulus, quotient: modulus.mul(bezout.inverse, V::splat(numerator)) }
    }
}

impl<V: Vector, const WIDE: bool> Quotient<V, WIDE> {
    /// Takes out the last unit, and gives the residue of numerator / unit. If the caller has
    /// multiplied the prefix by something, so is the result.
    #[inline(always)]
    pub fn pop(&mut self, unit: V, prefix: V) -> V {
        let own = self.modulus.mul_residues::<WIDE>(self.quotient, prefix);
        self.quotient = self.modulus.mul_residues::<WIDE>(self.quotient, unit);
        own
    }
}
