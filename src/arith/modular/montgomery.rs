//! Products modulo an odd number of one or two words, without division (Montgomery, 1985).

use std::ops::{Add, BitAnd, Div, Rem, Shr, Sub};

/// An unsigned machine integer with a double-width product.
pub(crate) trait Word:
    Copy
    + Ord
    + From<u8>
    + Into<u128>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Div<Output = Self>
    + Rem<Output = Self>
    + BitAnd<Output = Self>
    + Shr<u32, Output = Self>
{
    fn wrapping_add(self, other: Self) -> Self;
    fn wrapping_sub(self, other: Self) -> Self;
    fn wrapping_mul(self, other: Self) -> Self;
    fn trailing_zeros(self) -> u32;
    fn truncated(value: u128) -> Self;
    /// The high half of the full product.
    fn high_product(self, other: Self) -> Self;
}

macro_rules! word {
    ($type:ty, $high_product:expr) => {
        impl Word for $type {
            #[inline(always)]
            fn wrapping_add(self, other: Self) -> Self {
                <$type>::wrapping_add(self, other)
            }

            #[inline(always)]
            fn wrapping_sub(self, other: Self) -> Self {
                <$type>::wrapping_sub(self, other)
            }

            #[inline(always)]
            fn wrapping_mul(self, other: Self) -> Self {
                <$type>::wrapping_mul(self, other)
            }

            #[inline(always)]
            fn trailing_zeros(self) -> u32 {
                <$type>::trailing_zeros(self)
            }

            #[inline(always)]
            fn truncated(value: u128) -> Self {
                value as $type
            }

            #[inline(always)]
            fn high_product(self, other: Self) -> Self {
                $high_product(self, other)
            }
        }
    };
}

word!(u64, |a, b| ((a as u128 * b as u128) >> 64) as u64);
word!(u128, |a: u128, b: u128| {
    let (a0, a1, b0, b1) = (a as u64 as u128, a >> 64, b as u64 as u128, b >> 64);
    let left = a1 * b0 + ((a0 * b0) >> 64);
    let right = a0 * b1 + left as u64 as u128;
    a1 * b1 + (left >> 64) + (right >> 64)
});

/// The inverse of an odd number modulo 2^64 or 2^128, by Newton's iteration.
#[inline]
pub(crate) fn inverse_of_odd<W: Word>(odd: W) -> W {
    // An odd number is its own inverse to three bits, and each step doubles that.
    let steps = (8 * size_of::<W>()).ilog2() - 1;
    (0..steps).fold(odd, |x, _| x.wrapping_mul(W::from(2).wrapping_sub(odd.wrapping_mul(x))))
}

/// Residues modulo any odd word. The value x is held as x 2^bits mod m, in [0, m).
#[derive(Clone, Copy)]
pub(crate) struct Montgomery<W> {
    pub modulus: W,
    inverse: W,
    pub one: W,
}

impl<W: Word> Montgomery<W> {
    #[inline]
    pub fn new(modulus: W) -> Self {
        let one = W::from(0).wrapping_sub(modulus) % modulus;
        Self { modulus, inverse: inverse_of_odd(modulus), one }
    }

    /// The form of a small integer.
    #[inline]
    pub fn small(self, value: u32) -> W {
        self.word(value.into())
    }

    #[inline]
    pub fn word(self, value: u64) -> W {
        if let Some(shifted) = self.one.into().checked_mul(value.into()).filter(|_| value > 2) {
            return W::truncated(shifted % self.modulus.into());
        }
        (0..64 - value.leading_zeros()).rev().fold(W::from(0), |x, bit| {
            self.add(self.add(x, x), if value >> bit & 1 == 1 { self.one } else { W::from(0) })
        })
    }

    #[inline(always)]
    pub fn add(self, a: W, b: W) -> W {
        self.sub(a, self.modulus - b)
    }

    #[inline(always)]
    pub fn sub(self, a: W, b: W) -> W {
        let difference = a.wrapping_sub(b);
        std::hint::select_unpredictable(a < b, difference.wrapping_add(self.modulus), difference)
    }

    #[inline(always)]
    pub fn mul(self, a: W, b: W) -> W {
        let quotient = a.wrapping_mul(b).wrapping_mul(self.inverse);
        self.sub(a.high_product(b), quotient.high_product(self.modulus))
    }

    #[inline]
    pub fn pow(self, base: W, exponent: u128) -> W {
        self.pow_each([base], exponent)[0]
    }

    /// From the right, so that the two products of a step do not wait for each other.
    #[inline]
    pub fn pow_each<const N: usize>(self, mut bases: [W; N], mut exponent: u128) -> [W; N] {
        let mut powers = [self.one; N];
        while exponent != 0 {
            for (power, base) in powers.iter_mut().zip(&mut bases) {
                let factor = std::hint::select_unpredictable(exponent & 1 == 1, *base, self.one);
                (*power, *base) = (self.mul(*power, factor), self.mul(*base, *base));
            }
            exponent >>= 1;
        }
        powers
    }
}
