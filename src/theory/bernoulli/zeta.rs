//! Bernoulli numbers of large index, from the zeta function.
//!
//! For even n, |B_n| = 2 n! zeta(n) / (2 pi)^n, and its denominator is the product of the primes p
//! with p - 1 | n (von Staudt and Clausen). So enough bits of that product give the numerator.
//! Going down from one n, each power k^-n and the prefactor follow from the last ones by a product,
//! while the precision shrinks.
//!
//! A step multiplies the error of k^-n by (2 pi k / n)^2. Only k < n / 11 count at the start, so
//! errors shrink for as long as a descent stays above three quarters of its start.

use crate::arith::big::{BitTest, IBig, UBig, UnsignedAbs, product};
use crate::arith::rational::Rational;
use crate::theory::denominator::von_staudt_clausen;

/// Extra bits. A descent rounds fewer than 2^30 times, each by a unit in the last place.
const GUARD_BITS: usize = 64;

/// The least index that the bounds above hold for.
pub(super) const LEAST_INDEX: u64 = 256;

/// What all descents from some index down share.
pub(super) struct Constants {
    /// (2 pi)^2, scaled by 2^precision.
    tau_squared: UBig,
    precision: usize,
}

impl Constants {
    pub fn up_to(n: u64) -> Self {
        let precision = precision(n, &factorial(n), fraction_bits(n)) + 8;
        Self { tau_squared: (pi(precision) * 2u8).sqr() >> precision, precision }
    }
}

fn factorial(n: u64) -> UBig {
    product(&(1..=n).collect::<Vec<_>>())
}

/// The bits after the point that give the numerators up to index n.
fn fraction_bits(n: u64) -> usize {
    (2..=n).step_by(2).map(|k| von_staudt(k).bit_len()).max().unwrap_or(0) + GUARD_BITS
}

/// The bits of the prefactor, or a few more: (2 pi)^n > 2^(2.65 n).
fn precision(n: u64, factorial: &UBig, fraction_bits: usize) -> usize {
    factorial.bit_len() + fraction_bits + 2 - (n * 265 / 100) as usize
}

/// The state for B_n, B_(n-2), ... in turn.
pub(super) struct Descent {
    n: u64,
    /// Fixed-point numbers are scaled by 2^precision.
    precision: usize,
    /// k^-n for k = 3, 5, 7, ..., and (2 pi)^2.
    powers: Vec<UBig>,
    tau_squared: UBig,
    /// 2 n! / (2 pi)^n, scaled by 2^fraction_bits.
    prefactor: UBig,
    fraction_bits: usize,
}

impl Descent {
    /// Starts at the even index n.
    pub fn new(n: u64, constants: &Constants) -> Self {
        let factorial = factorial(n);
        let fraction_bits = fraction_bits(n);
        let precision = precision(n, &factorial, fraction_bits);
        let one = UBig::ONE << precision;
        let power = |k: u64| &one / UBig::from(k).pow(n as usize);
        let powers = (3..).step_by(2).map(power).take_while(|power| !power.is_zero()).collect();
        let tau_squared = &constants.tau_squared >> (constants.precision - precision);
        let tau_power = (0..=(n / 2).ilog2()).rev().fold(one.clone(), |power, bit| {
            let square = power.sqr() >> precision;
            if (n / 2) >> bit & 1 == 1 { (square * &tau_squared) >> precision } else { square }
        });
        let prefactor = (factorial << (precision + fraction_bits + 1)) / tau_power;
        Self { n, precision, powers, tau_squared, prefactor, fraction_bits }
    }

    pub fn next(&mut self) -> Rational {
        let n = self.n;
        // With s the sum over odd k >= 3, zeta(n) = (1 + s) (1 + 2^-n + 2^-2n + ...).
        let sum = self.powers.iter().rev().fold(UBig::ZERO, |sum, power| sum + power);
        let mut term = &self.prefactor + ((&self.prefactor * sum) >> self.precision);
        let mut size = UBig::ZERO;
        while !term.is_zero() {
            size += &term;
            term >>= n as usize;
        }
        let denominator = von_staudt(n);
        let rounded = size * &denominator + (UBig::ONE << (self.fraction_bits - 1));
        let (fraction, numerator) = rounded.split_bits(self.fraction_bits);
        let leading = u16::try_from(fraction >> (self.fraction_bits - 16));
        assert!(
            matches!(leading, Ok(0x7fff | 0x8000)),
            "the numerator of B_{n} is not near an integer"
        );

        self.n -= 2;
        self.prefactor = ((&self.prefactor * &self.tau_squared) >> self.precision) / (n * (n - 1));
        let dropped = self.precision.saturating_sub(self.prefactor.bit_len() + 1);
        for (power, k) in self.powers.iter_mut().zip((3u64..).step_by(2)) {
            *power *= k * k;
            *power >>= dropped;
        }
        self.tau_squared >>= dropped;
        self.precision -= dropped;
        Rational::new(IBig::from(numerator) * if n.is_multiple_of(4) { -1 } else { 1 }, denominator)
    }
}

/// The denominator of B_n.
fn von_staudt(n: u64) -> UBig {
    product(&von_staudt_clausen(n))
}

/// pi scaled by 2^precision, by Machin's formula.
fn pi(precision: usize) -> UBig {
    let arccot = |x: u64| {
        let powers = std::iter::successors(Some((UBig::ONE << (precision + 32)) / x), |power| {
            Some(power / (x * x))
        });
        let terms = powers.take_while(|power| !power.is_zero()).zip((1i64..).step_by(2));
        terms.map(|(power, k)| IBig::from(power) / if k % 4 == 1 { k } else { -k }).sum::<IBig>()
    };
    (arccot(5) * 16u8 - arccot(239) * 4u8).unsigned_abs() >> 32
}
