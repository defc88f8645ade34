//! Elementary functions of machine integers.

use super::modular::montgomery::Word;

pub(crate) fn gcd<W: Word>(mut a: W, mut b: W) -> W {
    while b != W::from(0) {
        (a, b) = (b, a % b);
    }
    a
}

/// The greatest common divisor of a and an odd number, by shifts and differences.
pub(crate) fn odd_gcd(mut a: u64, mut odd: u64) -> u64 {
    while a != 0 {
        a >>= a.trailing_zeros();
        (a, odd) = (a.abs_diff(odd), a.min(odd));
    }
    odd
}

/// The greatest common divisor of any number and b > 0, by one division and then as [`odd_gcd`].
#[inline]
pub(crate) fn quick_gcd(a: u128, b: u64) -> u64 {
    let a = remainder(a, b);
    if a == 0 { b } else { odd_gcd(b, a >> a.trailing_zeros()) << (a | b).trailing_zeros() }
}

/// The inverse of a modulo m, which must be coprime to it and below 2^63.
pub(crate) fn inverse(a: u64, m: u64) -> u64 {
    bezout(a, m).1.rem_euclid(m as i64) as u64
}

/// The least x with a x = b (mod m), and the distance to the next, for 0 < m < 2^63.
#[inline]
pub(crate) fn solve(a: u128, b: u128, m: u64) -> Option<(u64, u64)> {
    let ((common, inverse), b) = (bezout(remainder(a, m), m), remainder(b, m));
    let period = m / common;
    let inverse = inverse.rem_euclid(period as i64) as u128;
    b.is_multiple_of(common).then(|| (remainder(u128::from(b / common) * inverse, period), period))
}

/// g = gcd(a, m), and x with a x = g (mod m).
#[inline]
fn bezout(a: u64, m: u64) -> (u64, i64) {
    let (mut a, mut b, mut x, mut y) = (a, m, 1i64, 0i64);
    while b != 0 {
        (a, b, x, y) = (b, a % b, y, x - (a / b) as i64 * y);
    }
    (a, x)
}

/// The greatest r with r^3 <= n.
pub(crate) fn cube_root(n: u128) -> u64 {
    let fits = |r: u64| u128::from(r).checked_pow(3).is_some_and(|cube| cube <= n);
    (0..43).rev().fold(0, |root, bit| if fits(root | 1 << bit) { root | 1 << bit } else { root })
}

/// n mod m, by one machine division where n allows it.
#[inline]
pub(crate) fn remainder(n: u128, m: u64) -> u64 {
    u64::try_from(n).map_or_else(|_| (n % u128::from(m)) as u64, |n| n % m)
}
