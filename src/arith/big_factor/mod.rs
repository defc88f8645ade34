//! Factoring of any size, a step at a time and within a budget.
//!
//! Cheap methods come first: hints, trial division, perfect powers, and square roots of 1, which
//! split a Carmichael number of any size. Lenstra's elliptic curves take what is left.

mod budget;
mod ecm;
mod probable;

use std::collections::BTreeMap;

use super::big::{BitTest, Gcd, Natural, Ring, UBig};
use super::factor::{TRIAL_LIMIT, TRIAL_PRIMES, prime_factors};
use super::primality::PROOF_LIMIT;
use super::sieve::primes_in;
pub(crate) use budget::Budget;

/// Each base splits a Carmichael number with probability 3/4 or more.
const SPLITTING_BASES: u32 = 40;

/// An exponent is given up when this many bases reach 1 modulo no prime at all.
const MOST_MISSES: u32 = 4;

/// What has been tried on a part, and so what comes next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Fresh,
    /// It is composite, and square roots of 1 have not split it.
    Composite,
    /// The budget did not cover the next step.
    Stuck,
}

struct Part {
    value: UBig,
    exponent: u32,
    stage: Stage,
}

/// A partial factorization of n >= 1: n is the product of the powers of `primes` and `parts`.
pub(crate) struct Factorizer {
    /// Each prime with its exponent so far. Those from `PROOF_LIMIT` up are probable primes.
    pub primes: BTreeMap<UBig, u32>,
    parts: Vec<Part>,
    /// A number that lambda(n) may divide.
    exponent: UBig,
    pub budget: Budget,
}

pub(crate) fn is_proven(prime: &UBig) -> bool {
    u128::try_from(prime).is_ok_and(|prime| prime < PROOF_LIMIT)
}

impl Factorizer {
    /// Applies trial division and the hints.
    pub fn new(mut n: UBig, hints: &[Natural], exponent: UBig, budget: Budget) -> Self {
        let mut factorizer = Self { primes: BTreeMap::new(), parts: Vec::new(), exponent, budget };
        for p in [2].into_iter().chain(TRIAL_PRIMES.iter().map(|prime| prime.p)) {
            if n.bit_len() <= 64 {
                break;
            }
            if &n % p == 0 {
                let exponent = n.remove(&p.into()).unwrap_or(0);
                factorizer.primes.insert(p.into(), exponent as u32);
            }
        }
        for Natural(hint) in hints {
            if n.bit_len() > 64 && factorizer.budget.spend_products(&n, 50) {
                let common = (&n).gcd(hint);
                n /= &common;
                factorizer.add(common, 1);
            }
        }
        factorizer.add(n, 1);
        factorizer
    }

    /// The parts that are not known to be prime, with their exponents.
    pub fn unfactored(&self) -> impl Iterator<Item = (&UBig, u32)> {
        self.parts.iter().map(|part| (&part.value, part.exponent))
    }

    /// Does the cheapest thing that is left to do, and says whether there was one.
    pub fn step(&mut self) -> bool {
        self.parts.sort_by(|a, b| (b.stage, &b.value).cmp(&(a.stage, &a.value)));
        let Some(part) = self.parts.pop_if(|part| part.stage != Stage::Stuck) else {
            return false;
        };
        let (divisor, next) = match part.stage {
            Stage::Fresh => match probable::is_prime(&part.value, &mut self.budget) {
                Some(true) => {
                    self.add_prime(part.value, part.exponent);
                    return true;
                }
                Some(false) => (
                    root(&part.value).or_else(|| self.split_by_roots_of_one(&part.value)),
                    Stage::Composite,
                ),
                None => (None, Stage::Stuck),
            },
            _ => (ecm::divisor(&part.value, &mut self.budget), Stage::Stuck),
        };
        match divisor {
            Some(divisor) => {
                let mut rest = part.value;
                let times = rest.remove(&divisor).unwrap_or(0) as u32;
                self.add(divisor, part.exponent * times);
                self.add(rest, part.exponent);
            }
            None => self.parts.push(Part { stage: next, ..part }),
        }
        true
    }

    fn add(&mut self, mut value: UBig, exponent: u32) {
        if let Ok(word) = u64::try_from(&value) {
            return prime_factors(word)
                .into_iter()
                .for_each(|p| self.add_prime(p.into(), exponent));
        }
        let mut large = self.primes.range_mut(UBig::from(TRIAL_LIMIT)..);
        if let Some((p, total)) = large.find(|(p, _)| (&value % *p).is_zero()) {
            *total += exponent * value.remove(p).unwrap_or(0) as u32;
            return self.add(value, exponent);
        }
        self.parts.push(Part { value, exponent, stage: Stage::Fresh });
    }

    /// Records a prime, and takes it out of the other parts.
    fn add_prime(&mut self, p: UBig, exponent: u32) {
        let multiples: Vec<Part> =
            self.parts.extract_if(.., |part| (&part.value % &p).is_zero()).collect();
        *self.primes.entry(p).or_default() += exponent;
        multiples.into_iter().for_each(|part| self.add(part.value, part.exponent));
    }

    /// Where a^e = 1 modulo some primes of n, the squarings that lead there reach 1 at different
    /// times for different primes.
    fn split_by_roots_of_one(&mut self, n: &UBig) -> Option<UBig> {
        let ring = Ring::new(n.clone());
        let mut exponents = vec![self.exponent.clone(), n - 1u8];
        exponents.dedup();
        for exponent in exponents {
            let Some(twos) = exponent.trailing_zeros() else { continue };
            let mut misses = 0;
            'bases: for base in (0..SPLITTING_BASES).map(arbitrary_base) {
                self.budget
                    .spend_products(n, (exponent.bit_len() + 30 * twos) as u64)
                    .then_some(())?;
                let mut x = ring.reduce(base).pow(&(&exponent >> twos));
                for _ in 0..=twos {
                    let common = (&x - ring.reduce(1u8)).residue().gcd(n);
                    if common == *n {
                        continue 'bases;
                    } else if !common.is_one() {
                        return Some(common);
                    }
                    x = x.sqr();
                }
                misses += 1;
                if misses == MOST_MISSES {
                    break;
                }
            }
        }
        None
    }
}

/// Fixed bases that no construction of pseudoprimes has aimed at.
pub(crate) fn arbitrary_base(index: u32) -> u64 {
    (u64::from(index) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// An r with r^k = n for some k > 1, where n has no prime below the limit of trial division.
fn root(n: &UBig) -> Option<UBig> {
    let degrees = primes_in(2..(n.bit_len() / TRIAL_LIMIT.ilog2() as usize + 1) as u64);
    degrees
        .map(|k| (n.nth_root(k as usize), k as usize))
        .find(|(root, k)| root.pow(*k) == *n)
        .map(|(root, _)| root)
}
