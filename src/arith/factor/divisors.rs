//! The divisors of a number of any size, from its ascending primes with multiplicity.

use std::ops::{Mul, Range};

use crate::arith::big::UBig;

/// The most divisors in the table of [`nth_divisors`].
const MOST_LISTED: f64 = 1024.0;

/// How many there are, which may be far more than a word holds.
pub(crate) fn divisor_count<P: PartialEq>(primes: &[P]) -> f64 {
    primes.chunk_by(|p, q| p == q).map(|run| run.len() as f64 + 1.0).product()
}

/// All of them, in a type that holds the number. The exponent of the least prime changes fastest.
pub(crate) fn divisors_from<P, N>(primes: &[P]) -> Vec<N>
where
    P: Clone + PartialEq,
    N: Clone + From<u8> + From<P> + Mul<Output = N>,
{
    let mut divisors = vec![N::from(1)];
    for run in primes.chunk_by(|p, q| p == q) {
        for index in 0..divisors.len() * run.len() {
            divisors.push(divisors[index].clone() * N::from(run[0].clone()));
        }
    }
    divisors
}

/// Some of [`divisors_from`], by their places, however many there are.
pub(crate) fn nth_divisors(primes: &[UBig], places: Range<u64>) -> impl Iterator<Item = UBig> {
    let ends = (1..=primes.len()).filter(|&end| primes.get(end) != Some(&primes[end - 1]));
    let end = ends.take_while(|&end| divisor_count(&primes[..end]) <= MOST_LISTED).last();
    let (lesser, greater) = primes.split_at(end.unwrap_or(0));
    let (listed, mut factor): (Vec<UBig>, _) = (divisors_from(lesser), None);
    places.map(move |place| {
        let (mut high, low) = (place / listed.len() as u64, (place % listed.len() as u64) as usize);
        let power = |run: &[UBig]| {
            let exponent = high % (run.len() as u64 + 1);
            high /= run.len() as u64 + 1;
            run[0].pow(exponent as usize)
        };
        if low == 0 {
            factor = None;
        }
        &listed[low]
            * &*factor
                .get_or_insert_with(|| greater.chunk_by(|p, q| p == q).map(power).product::<UBig>())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_part_of_the_divisors_is_a_part_of_all() {
        let primes = [2u8, 2, 2, 3, 3, 5, 7, 7, 11, 13, 17, 19, 19, 19, 23, 29].map(UBig::from);
        let (n, all): (UBig, Vec<UBig>) = (primes.iter().product(), divisors_from(&primes));
        let different =
            std::collections::BTreeSet::from_iter(all.iter().filter(|&d| (&n % d).is_zero()));
        assert_eq!([all.len(), different.len(), divisor_count(&primes) as usize], [9216; 3]);
        for places in [0..9216, 575..577, 1000..7001, 9215..9216] {
            let part = &all[places.start as usize..places.end as usize];
            assert_eq!(Vec::from_iter(nth_divisors(&primes, places)), part);
        }
    }
}
