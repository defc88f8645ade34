//! Arithmetic modulo an odd number, behind one interface for words and big integers.

use super::big::{Residue, Ring, UBig};
use super::montgomery::{Montgomery, Word};

pub(crate) trait Arithmetic {
    type Number: Clone + PartialEq;

    fn number(&self, value: u32) -> Self::Number;
    fn add(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn sub(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn mul(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    /// An integer that has the same common factor with the modulus.
    fn lift(&self, a: &Self::Number) -> UBig;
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
        a * b
    }
    fn lift(&self, a: &Residue<'a>) -> UBig {
        a.residue()
    }
}
