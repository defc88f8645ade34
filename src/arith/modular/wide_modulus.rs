//! Montgomery's squaring modulo odd numbers up to 2^91, in vectors of doubles.
//!
//! A number is two signed limbs in radix 2^48. It costs about seven times a one-limb product.

use super::montgomery::inverse_of_odd;
use crate::arith::vector::{NO_FRACTION, Vector};

pub(crate) const LIMB_BITS: u32 = 48;
pub(crate) const RADIX: f64 = (1u64 << LIMB_BITS) as f64;

/// Adding this to an integer below 2^52 puts its bits at the bottom of the double.
pub(crate) const BITS_AT_BOTTOM: f64 = (1u64 << 52) as f64;

/// `low + high * 2^48`, with |low| <= 2^47.
#[derive(Clone, Copy)]
pub(crate) struct Limbs<V> {
    pub low: V,
    pub high: V,
}

impl Limbs<f64> {
    pub fn from_integer(value: u128) -> Self {
        let low = (value as i64) << (64 - LIMB_BITS) >> (64 - LIMB_BITS);
        let high = ((value as i128 - i128::from(low)) >> LIMB_BITS) as i64;
        Self { low: low as f64, high: high as f64 }
    }

    pub fn to_integer(self) -> i128 {
        (i128::from(self.high as i64) << LIMB_BITS) + i128::from(self.low as i64)
    }
}

impl<V: Vector> Limbs<V> {
    /// The exact product a b, for |a b| < 2^99.
    #[inline(always)]
    pub fn product(a: V, b: V) -> Self {
        let shift = V::splat(NO_FRACTION * RADIX);
        let rounded = a.mul_add(b, shift) - shift;
        Self { low: a.mul_sub(b, rounded), high: rounded * V::splat(1.0 / RADIX) }
    }
}

/// An odd modulus m in each lane. The value x is held as x 2^96 mod m, of magnitude below m.
#[derive(Clone, Copy)]
pub(crate) struct WideModulus<V> {
    pub value: Limbs<V>,
    /// -1 / m modulo 2^48.
    pub factor: V,
}

impl WideModulus<f64> {
    pub fn new(odd: u128) -> Self {
        let factor = Limbs::from_integer(inverse_of_odd(odd as u64).wrapping_neg().into()).low;
        Self { value: Limbs::from_integer(odd), factor }
    }
}

impl<V: Vector> WideModulus<V> {
    /// x^2, or 2 x^2 in the lanes of `doubled`.
    #[inline(always)]
    pub fn square(self, x: Limbs<V>, doubled: V::Mask) -> Limbs<V> {
        let scale = V::select(doubled, V::splat(2.0), V::one());
        let scaled_low = x.low * scale;
        let low = Limbs::product(scaled_low, x.low);
        let middle = Limbs::product(scaled_low, x.high + x.high);
        let high = Limbs::product(x.high * scale, x.high);

        let (t1, t2) = self.drop_limb(low.low, low.high + middle.low, middle.high + high.low);
        let (t2, t3) = self.drop_limb(t1, t2, high.high);
        let carry = t2.nearest_product(V::splat(1.0 / RADIX));
        Limbs { low: carry.neg_mul_add(V::splat(RADIX), t2), high: t3 + carry }
    }

    /// Adds the multiple of m that clears the limb t0, and returns the two limbs above it.
    #[inline(always)]
    fn drop_limb(self, t0: V, t1: V, t2: V) -> (V, V) {
        let multiple = Limbs::product(t0, self.factor).low;
        let low = Limbs::product(multiple, self.value.low);
        let high = Limbs::product(multiple, self.value.high);
        let carry = (t0 + low.low).mul_add(V::splat(1.0 / RADIX), low.high);
        (t1 + high.low + carry, t2 + high.high)
    }
}
