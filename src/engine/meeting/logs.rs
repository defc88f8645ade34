//! Logarithms from operations that IEEE 754 rounds exactly, so that every machine makes the same cut.

use std::f64::consts::LN_2;

/// The natural logarithm of x, for 1 <= x < 2^1000, within 10^-12.
pub(super) fn ln(x: f64) -> f64 {
    debug_assert!((1.0..1e302).contains(&x));
    // x = 2^e m with 1 <= m < 2, and ln m = 2 (z + z^3 / 3 + z^5 / 5 + ...) for z = (m - 1) / (m + 1) < 1/3.
    let exponent = (x.to_bits() >> 52) - 1023;
    let m = f64::from_bits(x.to_bits() - (exponent << 52));
    let z = (m - 1.0) / (m + 1.0);
    let series = (0..15).rev().fold(0.0, |sum, k| sum * (z * z) + 1.0 / f64::from(2 * k + 1));
    exponent as f64 * LN_2 + 2.0 * z * series
}

/// About e^x, as (1 + x / 2^24)^(2^24). It serves only estimates.
pub(super) fn exp(x: f64) -> f64 {
    (0..24).fold(1.0 + x / f64::from(1 << 24), |power, _| power * power)
}
