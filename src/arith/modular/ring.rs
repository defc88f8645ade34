//! Arithmetic modulo an odd number, behind one interface for words and big integers.

use super::montgomery::{Montgomery, Word};
use crate::arith::big::{BitTest, Residue, Ring, UBig};

pub(crate) trait Arithmetic {
    type Number: Clone;

    fn number(&self, value: u32) -> Self::Number;
    fn add(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn sub(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn mul(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn equal(&self, a: &Self::Number, b: &Self::Number) -> bool;
    /// An integer that has the same common factor with the modulus.
    fn lift(&self, a: &Self::Number) -> UBig;

    /// base^exponent, a window of bits at a time. For the base 2, a doubling takes the product's place.
    fn power(&self, base: u32, exponent: &UBig) -> Self::Number {
        let width = if base == 2 { 1 } else { (exponent.bit_len().max(4).ilog2() / 2) as usize };
        let (base_number, mut x) = (self.number(base), self.number(1));
        let powers =
            std::iter::successors(Some(x.clone()), |power| Some(self.mul(power, &base_number)));
        let powers: Vec<_> = powers.take(1 << width).collect();
        for low in (0..exponent.bit_len()).step_by(width).rev() {
            let mut digit = 0;
            for bit in (low..low + width).rev() {
                (x, digit) = (self.mul(&x, &x), 2 * digit + usize::from(exponent.bit(bit)));
            }
            x = match digit {
                0 => x,
                _ if base == 2 => self.add(&x, &x),
                _ => self.mul(&x, &powers[digit]),
            };
        }
        x
    }
}

impl<W: Word> Arithmetic for Montgomery<W> {
    type Number = W;

    fn number(&self, value: u32) -> W {
        self.small(value)
    }
    fn add(&self, a: &W, b: &W) -> W {
        Montgomery::add(*self, *a, *b)
    }
    fn sub(&self, a: &W, b: &W) -> W {
        Montgomery::sub(*self, *a, *b)
    }
    fn mul(&self, a: &W, b: &W) -> W {
        Montgomery::mul(*self, *a, *b)
    }
    fn equal(&self, a: &W, b: &W) -> bool {
        a == b
    }
    fn lift(&self, a: &W) -> UBig {
        Into::<u128>::into(*a).into()
    }
}

impl<'a> Arithmetic for &'a Ring {
    type Number = Residue<'a>;

    fn number(&self, value: u32) -> Residue<'a> {
        self.reduce(value)
    }
    fn add(&self, a: &Residue<'a>, b: &Residue<'a>) -> Residue<'a> {
        a + b
    }
    fn sub(&self, a: &Residue<'a>, b: &Residue<'a>) -> Residue<'a> {
        a - b
    }
    fn mul(&self, a: &Residue<'a>, b: &Residue<'a>) -> Residue<'a> {
        if std::ptr::eq(a, b) { a.sqr() } else { a * b }
    }
    fn equal(&self, a: &Residue<'a>, b: &Residue<'a>) -> bool {
        a == b
    }
    fn lift(&self, a: &Residue<'a>) -> UBig {
        a.residue()
    }
    fn power(&self, base: u32, exponent: &UBig) -> Residue<'a> {
        self.reduce(base).pow(exponent)
    }
}
