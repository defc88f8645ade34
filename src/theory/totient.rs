//! Euler's phi and Carmichael's lambda, from the primes of a number and their exponents.

use crate::arith::big::{UBig, lcm};

pub(crate) fn phi<'a>(powers: impl Iterator<Item = (&'a UBig, u32)>) -> UBig {
    powers.map(|(p, e)| phi_of_power(p, e)).product()
}

pub(crate) fn lambda<'a>(powers: impl Iterator<Item = (&'a UBig, u32)>) -> UBig {
    powers.map(|(p, e)| lambda_of_power(p, e)).fold(UBig::ONE, lcm)
}

pub(crate) fn lambda_of_power(p: &UBig, e: u32) -> UBig {
    phi_of_power(p, e) >> usize::from(e >= 3 && *p == 2u8.into())
}

fn phi_of_power(p: &UBig, e: u32) -> UBig {
    p.pow(e as usize - 1) * (p - 1u8)
}
