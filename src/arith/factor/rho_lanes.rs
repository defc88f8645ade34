//! Tests and splits odd words several at a time, so that their products overlap.

use crate::arith::modular::montgomery::Montgomery;
use crate::arith::primes::primality::{PowerOfTwo, is_prime_after_base_two, powers_of_two};
use crate::arith::word::odd_gcd;

const WAYS: usize = 4;

/// Steps between two greatest common divisors.
const STEPS: usize = 128;

/// A number, a divisor above 1 unless it is prime, and the caller's label. The divisor may be the
/// number itself.
type Outcome = (u64, Option<u64>, usize);

/// Brent's form of Pollard's rho method on one number.
#[derive(Clone, Copy)]
struct Walk {
    ring: Montgomery<u64>,
    x: u64,
    anchor: u64,
    rounds: u64,
    label: usize,
}

#[derive(Default)]
pub(crate) struct RhoLanes {
    untested: Vec<(u64, usize)>,
    walks: Vec<Walk>,
    outcomes: Vec<Outcome>,
}

impl RhoLanes {
    /// Adds an odd number above 2^32.
    pub fn push(&mut self, n: u64, label: usize) {
        self.untested.push((n, label));
    }

    pub fn is_full(&self) -> bool {
        self.untested.len() >= 32 * WAYS
    }

    /// Works on for as long as all ways are in use, or with `is_last` to the end.
    pub fn next_result(&mut self, is_last: bool) -> Option<Outcome> {
        let least = if is_last { 1 } else { WAYS };
        while self.outcomes.is_empty() {
            if self.untested.len() >= least {
                self.test();
            } else if self.walks.len() >= least {
                self.walk();
            } else {
                break;
            }
        }
        self.outcomes.pop()
    }

    fn test(&mut self) {
        let from = self.untested.len().saturating_sub(WAYS);
        let cases = std::array::from_fn(|way| {
            self.untested.get(from + way).map_or((3, 2), |&(n, _)| (n, n - 1))
        });
        for ((n, label), power) in self.untested.drain(from..).zip(powers_of_two::<WAYS>(cases)) {
            if power == PowerOfTwo::StronglyOne && is_prime_after_base_two(n) {
                self.outcomes.push((n, None, label));
            } else {
                self.walks.push(Walk {
                    ring: Montgomery::new(n),
                    x: 2,
                    anchor: 2,
                    rounds: 0,
                    label,
                });
            }
        }
    }

    fn walk(&mut self) {
        let (from, last) = (self.walks.len().saturating_sub(WAYS), self.walks.len() - 1);
        let mut walks: [Walk; WAYS] = std::array::from_fn(|way| self.walks[last.min(from + way)]);
        self.walks.truncate(from);
        let mut products = [1; WAYS];
        for _ in 0..STEPS {
            for (Walk { ring, x, anchor, .. }, product) in walks.iter_mut().zip(&mut products) {
                *x = ring.sub(ring.mul(*x, *x), 1);
                *product = ring.mul(*product, x.abs_diff(*anchor));
            }
        }
        for (mut walk, product) in walks.into_iter().zip(products).take(last + 1 - from) {
            walk.rounds += 1;
            if (walk.rounds + 1).is_power_of_two() {
                walk.anchor = walk.x;
            }
            match odd_gcd(product, walk.ring.modulus) {
                1 => self.walks.push(walk),
                divisor => self.outcomes.push((walk.ring.modulus, Some(divisor), walk.label)),
            }
        }
    }
}
