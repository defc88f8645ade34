//! The divisors of a number of any size, from its ascending primes with multiplicity.

use crate::arith::big::UBig;

/// How many there are, which may be far more than a word holds.
pub(crate) fn divisor_count(primes: &[UBig]) -> f64 {
    primes.chunk_by(|p, q| p == q).map(|run| run.len() as f64 + 1.0).product()
}

/// All of them, in no particular order.
pub(crate) fn large_divisors(primes: &[UBig]) -> Vec<UBig> {
    let mut divisors = vec![UBig::ONE];
    for run in primes.chunk_by(|p, q| p == q) {
        for index in 0..divisors.len() * run.len() {
            divisors.push(&divisors[index] * &run[0]);
        }
    }
    divisors
}
