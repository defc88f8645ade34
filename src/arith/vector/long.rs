//! Integers up to 2^96 in the lanes of a vector, each as the exact sum of two doubles.
//!
//! The low part collects rounding errors. It stays below 2^-44 of the high part for as long as
//! fewer than a hundred operations lead to a value, so it is an integer that a double holds.

use super::Vector;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Long<V> {
    pub high: V,
    pub low: V,
}

impl Long<f64> {
    #[inline]
    pub fn from_integer(value: u128) -> Self {
        if value < 1 << 53 {
            return Self::new(value as i64 as f64);
        }
        let (top, rest) = ((value >> 48) as i64 as f64, (value as i64 & ((1 << 48) - 1)) as f64);
        Self::new(top * (1u64 << 48) as f64).plus(Self::new(rest))
    }

    #[inline]
    pub fn to_integer(self) -> u128 {
        if self.high < (1u64 << 62) as f64 {
            return (self.high as i64 + self.low as i64) as u128;
        }
        (self.high as u128).wrapping_add_signed((self.low as i64).into())
    }
}

impl<V: Vector> Long<V> {
    #[inline(always)]
    pub fn new(value: V) -> Self {
        Self { high: value, low: V::zero() }
    }

    #[inline(always)]
    pub fn splat(one: Long<f64>) -> Self {
        Self { high: V::splat(one.high), low: V::splat(one.low) }
    }

    #[inline(always)]
    pub fn product(a: V, b: V) -> Self {
        let high = a * b;
        Self { high, low: a.mul_sub(b, high) }
    }

    #[inline(always)]
    pub fn times(self, factor: V) -> Self {
        let Self { high, low } = Self::product(self.high, factor);
        Self { high, low: self.low.mul_add(factor, low) }
    }

    /// The sum of two values that are not negative.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        let (large, small) = (self.high.max(other.high), self.high.min(other.high));
        let high = large + small;
        Self { high, low: (small - (high - large)) + (self.low + other.low) }
    }

    /// The quotient by a divisor of the value, below 2^50. Below 2^53 its low part is zero.
    #[inline(always)]
    pub fn divided_exactly(self, divisor: V, reciprocal: V) -> Self {
        let high = (self.high * reciprocal).round();
        let low = (high.neg_mul_add(divisor, self.high) + self.low).nearest_product(reciprocal);
        let sum = high + low;
        Self { high: sum, low: low - (sum - high) }
    }
}
