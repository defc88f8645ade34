//! Counts squarefree numbers in about n^(2/5) steps (Pawlewicz, 2011).

use super::sieve::primes_in;

/// The number of squarefree integers from 1 to n.
///
/// It is the sum of mu(k) floor(n / k^2). For large k the quotient i is small, and all k with one
/// quotient sum to a difference of Mertens' function M at the points sqrt(n / i).
pub(crate) fn squarefree_count(n: u64) -> u64 {
    let points = (1u64..).find(|i| (2 * i).pow(5) > n).unwrap_or(1);
    let point = |i: u64| (n / i).isqrt();
    let last = point(points);

    let mut mertens = vec![1i16; last as usize + 1];
    for p in primes_in(2..last + 1).map(|p| p as usize) {
        mertens.iter_mut().step_by(p).for_each(|mu| *mu = -*mu);
        mertens.iter_mut().step_by(p * p).for_each(|mu| *mu = 0);
    }
    mertens[0] = 0;
    let mut count = 0;
    for k in 1..=last {
        count += i64::from(mertens[k as usize]) * (n / (k * k)) as i64;
        mertens[k as usize] += mertens[k as usize - 1];
    }

    // M(x) = 1 - the sum of M(x / j) for j >= 2, and point(i) / j = point(i j^2).
    let mut at_point = vec![0i64; points as usize];
    for i in (1..points).rev() {
        let (x, mut sum, mut j) = (point(i), 1, 2);
        while j <= x {
            let (quotient, next) = (x / j, x / (x / j) + 1);
            let value = mertens
                .get(quotient as usize)
                .map_or_else(|| at_point[(i * j * j) as usize], |&m| m.into());
            sum -= (next - j) as i64 * value;
            j = next;
        }
        at_point[i as usize] = sum;
        count += sum - i64::from(mertens[last as usize]);
    }
    count as u64
}
