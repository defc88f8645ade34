//! Miller and Rabin's test, with sets of bases that make it a proof.

use super::montgomery::{Montgomery, Word};

const BASES: [u8; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];

/// The least composite number that passes the test for all of [`BASES`] (Sorenson and Webster).
#[cfg(test)]
pub(crate) const PROOF_LIMIT: u128 = 3_317_044_064_679_887_385_961_981;

/// The least composite numbers that pass the first 1, 2, ... bases (OEIS A014233).
const LEAST_LIARS: [u64; 9] = [
    2047,
    1_373_653,
    25_326_001,
    3_215_031_751,
    2_152_302_898_747,
    3_474_749_660_383,
    341_550_071_728_321,
    341_550_071_728_321,
    3_825_123_056_546_413_051,
];

/// Whether n is prime. The answer is proven.
pub(crate) fn is_prime(n: u64) -> bool {
    if BASES.iter().any(|&p| n.is_multiple_of(p.into())) {
        return BASES.iter().any(|&p| n == p.into());
    }
    let enough = LEAST_LIARS.iter().position(|&liar| n < liar).map_or(BASES.len(), |last| last + 1);
    n > 1 && passes(n, &BASES[..enough])
}

/// Whether n passes the test. "No" is always proven, and "yes" is below [`PROOF_LIMIT`].
pub(crate) fn is_probable_prime(n: u128) -> bool {
    u64::try_from(n).map_or_else(|_| n % 2 == 1 && passes(n, &BASES), is_prime)
}

fn passes<W: Word>(n: W, bases: &[u8]) -> bool {
    let ring = Montgomery::new(n);
    let (even, minus_one) = (n - W::from(1), n - ring.one);
    let twos = even.trailing_zeros();
    bases.iter().all(|&base| {
        let start = ring.pow(ring.small(base), (even >> twos).into());
        let squares = std::iter::successors(Some(start), |&x| Some(ring.mul(x, x)));
        start == ring.one || squares.take(twos as usize).any(|x| x == minus_one)
    })
}
