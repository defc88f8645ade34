//! About how many products of some primes are below a bound.

use super::Power;
use crate::query::estimate::ln;

/// The parts into which the logarithm of the bound is divided.
const BINS: usize = 256;

/// With more primes to come than this, their number is ignored.
const MOST_LEFT: usize = 24;

/// It counts those with `left` primes twice, since their beginnings are visited too.
pub(super) fn products(supply: &[Power], room: f64, left: Option<usize>) -> f64 {
    let bin = ln(room.max(2.0)) / BINS as f64;
    let weight = |power: &Power| (ln(power.p as f64) / bin + 0.5) as usize;
    let left = left.filter(|&left| left <= MOST_LEFT);
    // By the number of primes, and then by the weight that they may have.
    let mut counts = vec![[0.0; BINS + 1]; left.unwrap_or(0) + 1];
    counts[0] = [1.0; BINS + 1];
    for alike in supply.chunk_by(|a, b| weight(a) == weight(b) && a.most == b.most) {
        let (before, weight, most) = (counts.clone(), weight(&alike[0]), alike[0].most);
        let mut ways = 1.0;
        for taken in (1..=(alike.len() * most).min(left.unwrap_or(usize::MAX)))
            .take_while(|taken| taken * weight <= BINS)
        {
            let choices = if most == 1 { alike.len() + 1 - taken } else { alike.len() + taken - 1 };
            ways *= choices as f64 / taken as f64;
            for (sums, terms) in counts.iter_mut().skip(left.map_or(0, |_| taken)).zip(&before) {
                sums[taken * weight..]
                    .iter_mut()
                    .zip(terms)
                    .for_each(|(sum, term)| *sum += ways * term);
            }
        }
    }
    left.map_or(counts[0][BINS], |left| 2.0 * counts[left][BINS])
}
