//! Membership of machine words. Every answer is proven, and the common "no" is quick.

use super::set::Set;
use crate::arith::factor::{TRIAL_PRIMES, for_each_prime};
use crate::arith::primality::{PowerOfTwo, is_prime, is_prime_after_base_two, powers_of_two};

use crate::arith::vector::{Kernel, MAX_LANES, Mask, Vector, VectorPath, dispatch, set_bits};

/// The odd primes that are tried before Fermat's test: up to 313.
const SMALL_PRIMES: usize = 64;

/// Fermat tests that run side by side.
const WAYS: usize = 6;

/// For a "yes", it leaves the ascending primes of n in `primes`.
pub(crate) fn holds_word(set: Set, n: u64, primes: &mut Vec<u64>) -> bool {
    if n < 2 || set != Set::Squarefree && is_prime(n) {
        return false;
    }
    primes.clear();
    let possible = for_each_prime(n.into(), 2..=n.into(), &mut |p| {
        primes.push(p as u64);
        set.allows_power(n.into(), p as u64, 1)
    });
    primes.sort_unstable();
    possible && set.holds(n.into(), primes)
}

/// Says of each word whether it may be in the set, without factoring it. A "no" is proven.
pub(crate) fn may_hold_each(set: Set, words: &[u64], path: VectorPath) -> Vec<bool> {
    let Some(d) =
        set.knodel_index().and_then(|d| u64::try_from(d).ok()).filter(|_| !words.is_empty())
    else {
        return vec![true; words.len()];
    };
    let (mut may_hold, open) = (vec![false; words.len()], dispatch(path, SmallPrimes { words, d }));
    for indices in open.chunks(WAYS) {
        let word = |way: usize| indices.get(way).map_or(1, |&index| words[index].max(1));
        let cases: [_; WAYS] =
            std::array::from_fn(word).map(|n| (n >> n.trailing_zeros(), n.abs_diff(d)));
        for (&index, power) in indices.iter().zip(powers_of_two(cases)) {
            let n = words[index];
            let is_prime = || {
                d == 1
                    && n % 2 == 1
                    && power == PowerOfTwo::StronglyOne
                    && is_prime_after_base_two(n)
            };
            may_hold[index] = power != PowerOfTwo::NotOne && !is_prime();
        }
    }
    may_hold
}

/// Finds the places of the words n in which every small prime p has p - 1 | n - d.
struct SmallPrimes<'a> {
    words: &'a [u64],
    d: u64,
}

impl Kernel for SmallPrimes<'_> {
    type Output = Vec<usize>;

    fn run<V: Vector>(self) -> Vec<usize> {
        // With n = 2^32 high + low, (n - d) / m is high a + low b + c modulo 1, to within 2^-19.
        let line =
            |m: u64, d: u64| [(1 << 32) % m, 1, m - d % m].map(|residue| residue as f64 / m as f64);
        let lines: Vec<_> = TRIAL_PRIMES[..SMALL_PRIMES]
            .iter()
            .map(|prime| (line(prime.p, 0), line(prime.p - 1, self.d)))
            .collect();
        let mut open = Vec::with_capacity(self.words.len());
        V::compiled(
            #[inline(always)]
            || {
                for (words, start) in self.words.chunks(V::LANES).zip((0..).step_by(V::LANES)) {
                    let mut halves = [[0.0; MAX_LANES]; 2];
                    for (lane, &n) in words.iter().enumerate() {
                        (halves[0][lane], halves[1][lane]) =
                            (f64::from((n >> 32) as u32), f64::from(n as u32));
                    }
                    let (halves, mut refuted) =
                        ([V::load(&halves[0]), V::load(&halves[1])], V::Mask::from_bits(0));
                    for &(of_p, of_lambda) in &lines {
                        refuted =
                            refuted | is_integer(halves, of_p) & !is_integer(halves, of_lambda);
                    }
                    let lanes = !refuted.bits() & u64::MAX >> (64 - words.len());
                    open.extend(set_bits(lanes).map(|lane| start + lane));
                }
            },
        );
        open
    }
}

#[inline(always)]
fn is_integer<V: Vector>([high, low]: [V; 2], [a, b, c]: [f64; 3]) -> V::Mask {
    high.mul_add(V::splat(a), low.mul_add(V::splat(b), V::splat(c)))
        .fraction()
        .abs()
        .lt(V::splat(1e-4))
}
