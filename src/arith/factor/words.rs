//! Factoring of one and two words: trial division, then Brent's form of Pollard's rho method.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::divisors::divisors_from;
use crate::arith::modular::montgomery::{Montgomery, Word, inverse_of_odd};
use crate::arith::primes::primality::is_probable_prime;
use crate::arith::primes::sieve::primes_in;
use crate::arith::word::gcd;

/// Trial division covers the primes below this. Past it the rho method is quicker.
pub(crate) const TRIAL_LIMIT: u64 = 1 << 13;

/// Steps of the rho method between two greatest common divisors.
const STEPS_PER_GCD: u64 = 64;

/// An odd prime, with what tests divisibility by one product (Granlund and Montgomery, 1994).
pub(crate) struct TrialPrime {
    pub p: u64,
    inverse: u64,
    max_quotient: u64,
}

impl TrialPrime {
    /// n / p, if that is an integer.
    #[inline(always)]
    pub fn divide(&self, n: u64) -> Option<u64> {
        Some(n.wrapping_mul(self.inverse)).filter(|&quotient| quotient <= self.max_quotient)
    }
}

/// The odd primes below [`TRIAL_LIMIT`].
pub(crate) static TRIAL_PRIMES: LazyLock<Vec<TrialPrime>> = LazyLock::new(|| {
    let prepare = |p| TrialPrime { p, inverse: inverse_of_odd(p), max_quotient: u64::MAX / p };
    primes_in(3..TRIAL_LIMIT).map(prepare).collect()
});

/// Gives each prime factor of n >= 1 to `accept`, as often as it divides n, until one is refused.
/// Returns whether all were accepted. Primes below [`TRIAL_LIMIT`] come first, ascending.
///
/// The caller vouches that every prime of n lies in `known`. A factor from `PROOF_LIMIT` up is
/// only a probable prime. The time grows as the square root of the second largest prime.
pub(crate) fn for_each_prime(
    mut n: u128,
    known: RangeInclusive<u128>,
    accept: &mut impl FnMut(u128) -> bool,
) -> bool {
    while n.is_multiple_of(2) {
        n /= 2;
        if !accept(2) {
            return false;
        }
    }
    let skipped = TRIAL_PRIMES.partition_point(|prime| u128::from(prime.p) < *known.start());
    let mut primes = &TRIAL_PRIMES[skipped..];
    while let Some(index) = first_divisor(n, primes) {
        primes = &primes[index..];
        n = n.wrapping_mul(inverse_of_odd(u128::from(primes[0].p)));
        if !accept(primes[0].p.into()) {
            return false;
        }
    }
    n == 1 || for_each_large_prime(n, *known.end(), accept)
}

/// The primes of n >= 1 in ascending order, each as often as it divides n. All are proven.
pub(crate) fn prime_factors(n: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    for_each_prime(n.into(), 2..=n.into(), &mut |p| {
        primes.push(p as u64);
        true
    });
    primes.sort_unstable();
    primes
}

/// The least prime of n > 1.
pub(crate) fn least_prime(n: u64) -> u64 {
    let mut least = n;
    for_each_prime(n.into(), 2..=n.into(), &mut |p| {
        least = least.min(p as u64);
        least > TRIAL_LIMIT
    });
    least
}

/// The divisors of n >= 1, in no particular order.
pub(crate) fn divisors(n: u64) -> Vec<u64> {
    divisors_from(&prime_factors(n))
}

/// The index of the first of `primes` that divides n, unless it lies beyond the square root.
#[inline]
fn first_divisor(n: u128, primes: &[TrialPrime]) -> Option<usize> {
    let Ok(n) = u64::try_from(n) else {
        return primes.iter().position(|prime| n.is_multiple_of(prime.p.into()));
    };
    let divides = |prime: &TrialPrime| prime.divide(n).is_some();
    let mut blocks = primes.chunks(8).take_while(|block| block[0].p * block[0].p <= n);
    let skipped = 8 * blocks.position(|block| block.iter().any(divides))?;
    primes[skipped..].iter().position(divides).map(|index| skipped + index)
}

/// As [`for_each_prime`], for n > 1 that is prime or has no prime below [`TRIAL_LIMIT`].
fn for_each_large_prime(n: u128, most: u128, accept: &mut impl FnMut(u128) -> bool) -> bool {
    if n < u128::from(TRIAL_LIMIT).pow(2) || n <= most && is_probable_prime(n) {
        return accept(n);
    }
    let divisor = u64::try_from(n).map_or_else(|_| proper_divisor(n), |n| proper_divisor(n).into());
    for_each_large_prime(divisor, most, accept) && for_each_large_prime(n / divisor, most, accept)
}

/// A divisor of the odd composite n, other than 1 and n.
fn proper_divisor<W: Word>(n: W) -> W {
    let ring = Montgomery::new(n);
    let mut shift = ring.one;
    loop {
        let divisor = rho(ring, shift);
        if divisor != n {
            return divisor;
        }
        shift = ring.add(shift, ring.one);
    }
}

/// Iterates x^2 + shift until it cycles modulo a divisor above 1, which may be the modulus.
fn rho<W: Word>(ring: Montgomery<W>, shift: W) -> W {
    let next = |x| ring.add(ring.mul(x, x), shift);
    let common = |x| Some(gcd(x, ring.modulus)).filter(|&g| g != W::from(1));
    let (mut x, mut blocks) = (shift, 1u64);
    loop {
        let anchor = x;
        for _ in 0..blocks {
            let (mut replay, mut product) = (x, ring.one);
            for _ in 0..STEPS_PER_GCD {
                x = next(x);
                product = ring.mul(product, ring.sub(x, anchor));
            }
            if common(product).is_some() {
                loop {
                    replay = next(replay);
                    if let Some(divisor) = common(ring.sub(replay, anchor)) {
                        return divisor;
                    }
                }
            }
        }
        blocks *= 2;
    }
}
