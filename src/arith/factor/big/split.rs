//! One part of a number: a test of its primality, or an attempt to split it by square roots of 1
//! or by Lucas sequences.
//!
//! A large part is taken for prime if it passes the Baillie-PSW test: a strong test to base 2, and
//! a strong Lucas test. No composite is known to pass. Fixed bases alone would not do: Arnault
//! built a Carmichael number that passes every base below 307.

use super::budget::Budget;
use super::modular::{Modular, modulo};
use super::squarings::Squarings;
use crate::arith::big::{BitTest, Gcd, SquareRoot, UBig, lcm};
use crate::arith::factor::words::{TRIAL_LIMIT, TRIAL_PRIMES};
use crate::arith::modular::ring::Arithmetic;
use crate::arith::primes::lucas::{lucas_terms, passes_lucas, symbol};
use crate::arith::primes::primality::{PROOF_LIMIT, is_probable_prime};
use crate::arith::primes::sieve::primes_in;

/// Each base splits a Carmichael number with probability 1/2 or more.
const SPLITTING_BASES: u32 = 60;

/// An exponent is given up when this many bases reach 1 modulo no prime at all.
const MOST_MISSES: u32 = 4;

/// Below this length an exponent is too cheap to look for a shorter one.
const LONG_EXPONENT_BITS: usize = 1024;

pub(crate) fn is_proven(prime: &UBig) -> bool {
    u128::try_from(prime).is_ok_and(|prime| prime < PROOF_LIMIT)
}

pub(super) enum Outcome {
    Prime,
    /// Divisors above 1 that multiply to the part.
    Split(Vec<UBig>),
    Composite,
    /// The budget did not cover the test.
    Unknown,
}

/// Works on odd parts of n above 2^64 that have no small prime.
pub(crate) struct Splitter {
    /// A number that lambda(n) may divide.
    exponent: UBig,
    /// The divisor of it that its small primes and the known p - 1 make. A Carmichael number with
    /// many primes has a small lambda, for which this does as well.
    short_exponent: Option<UBig>,
    /// A number that every p + 1 may divide, until that is refuted.
    lucas_index: Option<UBig>,
    /// A base whose power shows that lambda(n) does not divide the exponent.
    pub witness: Option<u32>,
    /// Whether the effort is enough for a Carmichael number as large as n.
    is_sure: bool,
    pub budget: Budget,
}

impl Splitter {
    pub(super) fn new(n: &UBig, exponent: UBig, lucas_index: Option<UBig>, budget: Budget) -> Self {
        Self {
            exponent,
            short_exponent: None,
            lucas_index,
            witness: None,
            is_sure: budget.is_sure_of(n),
            budget,
        }
    }

    /// The length of the powers to come, while n may have lambda(n) divide the exponent.
    pub(super) fn hopeful_bits(&self) -> Option<usize> {
        (self.is_sure && self.witness.is_none()).then(|| self.exponent.bit_len())
    }

    pub(super) fn learn_prime(&mut self, p: &UBig) {
        self.lucas_index.take_if(|index| !(&*index % (p + 1u8)).is_zero());
        if self.short_exponent.is_some() && self.meets_korselt(p) {
            self.short_exponent = self.short_exponent.take().map(|short| lcm(short, p - 1u8));
        }
    }

    fn meets_korselt(&self, part: &UBig) -> bool {
        (&self.exponent % (part - 1u8)).is_zero()
    }

    /// Tries first what would succeed if n were a Carmichael number.
    pub(super) fn examine(&mut self, part: &UBig) -> Outcome {
        if u128::try_from(part).is_ok_and(|part| part < PROOF_LIMIT && is_probable_prime(part)) {
            return Outcome::Prime;
        }
        let (is_whole, meets_korselt) = (part - 1u8 == self.exponent, self.meets_korselt(part));
        let seems_prime = meets_korselt && !is_whole;
        self.budget.on_credit =
            self.hopeful_bits().is_some() || seems_prime && self.budget.is_sure_of(part);
        let mut split = (!seems_prime).then(|| self.by_short_exponent(part)).flatten();
        if split.is_none() && !meets_korselt && self.witness.is_none() {
            split = self.by_roots_of_one(part, &self.exponent.clone(), 1);
        }
        let outcome = split.map_or_else(|| self.test_primality(part), Outcome::Split);
        self.budget.on_credit = false;
        outcome
    }

    /// The cheap ways to split a composite part.
    pub(super) fn split(&mut self, part: &UBig) -> Option<Vec<UBig>> {
        let mut exponents = vec![self.exponent.clone(), part - 1u8];
        exponents.dedup();
        self.budget.on_credit = self.hopeful_bits().is_some();
        let by_roots = |exponent| self.by_roots_of_one(part, exponent, MOST_MISSES);
        let split = as_power(part).or_else(|| exponents.iter().find_map(by_roots));
        self.budget.on_credit = false;
        split.or_else(|| self.by_lucas_terms(part))
    }

    /// If p + 1 divides k, then V(k) = 2 modulo p for half of all P: those with P^2 - 4 no square.
    fn by_lucas_terms(&mut self, part: &UBig) -> Option<Vec<UBig>> {
        for p in (0..SPLITTING_BASES).map(|index| arbitrary_base(index) >> 2) {
            let index = self.lucas_index.as_ref()?;
            self.budget.spend_products(part, 2 * index.bit_len()).then_some(())?;
            let common = modulo(part, &self.budget.watch, LucasDivisor { p, index });
            if !common.is_one() && common != *part {
                return Some(vec![part / &common, common]);
            } else if common.is_one() && symbol(p, part) == -1 {
                self.lucas_index = None;
            }
        }
        None
    }

    pub(super) fn test_primality(&mut self, part: &UBig) -> Outcome {
        if is_proven(part) {
            return Outcome::Composite;
        }
        let Some(squarings) = self.squarings(part, 2, &(part - 1u8)) else {
            return Outcome::Unknown;
        };
        if let Some(split) = squarings.split() {
            Outcome::Split(split)
        } else if !squarings.rest.is_one() || part.sqrt().sqr() == *part {
            Outcome::Composite
        } else if !self.budget.spend_products(part, 2 * part.bit_len()) {
            Outcome::Unknown
        } else if modulo(part, &self.budget.watch, Lucas) {
            Outcome::Prime
        } else {
            Outcome::Composite
        }
    }

    fn by_short_exponent(&mut self, part: &UBig) -> Option<Vec<UBig>> {
        let bits = Some(self.exponent.bit_len()).filter(|&bits| bits >= LONG_EXPONENT_BITS)?;
        let short = self.short_exponent.get_or_insert_with(|| smooth_part(&self.exponent)).clone();
        (2 * short.bit_len() < bits).then(|| self.by_roots_of_one(part, &short, 1))?
    }

    fn by_roots_of_one(
        &mut self,
        part: &UBig,
        exponent: &UBig,
        most_misses: u32,
    ) -> Option<Vec<UBig>> {
        let mut misses = 0;
        for base in (0..SPLITTING_BASES).map(arbitrary_base).take_while(|_| !exponent.is_zero()) {
            let squarings = self.squarings(part, base, exponent)?;
            misses += u32::from(squarings.pieces.is_empty());
            let split = squarings.split();
            if split.is_some() || misses == most_misses {
                return split;
            }
        }
        None
    }

    fn squarings(&mut self, part: &UBig, base: u32, exponent: &UBig) -> Option<Squarings> {
        let squarings = Squarings::new(part, base, exponent, &mut self.budget)?;
        let rest = &squarings.rest;
        if *exponent == self.exponent && !rest.is_one() && rest.gcd(UBig::from(base)).is_one() {
            self.witness.get_or_insert(base);
            self.budget.on_credit = false;
        }
        Some(squarings)
    }
}

struct Lucas;

impl Modular for Lucas {
    type Output = bool;

    fn run<A: Arithmetic>(self, ring: &A, n: &UBig) -> bool {
        passes_lucas(ring, n)
    }
}

/// The common factor of V(index) - 2 and the modulus.
struct LucasDivisor<'a> {
    p: u32,
    index: &'a UBig,
}

impl Modular for LucasDivisor<'_> {
    type Output = UBig;

    fn run<A: Arithmetic>(self, ring: &A, n: &UBig) -> UBig {
        let (v, _) = lucas_terms(ring, &ring.number(self.p), self.index);
        ring.lift(&ring.sub(&v, &ring.number(2))).gcd(n)
    }
}

/// Fixed bases that no construction of pseudoprimes has aimed at.
fn arbitrary_base(index: u32) -> u32 {
    (index + 1).wrapping_mul(0x9e37_79b9)
}

/// The greatest divisor of n > 0 whose primes are below the limit of trial division.
fn smooth_part(n: &UBig) -> UBig {
    let mut rough = n.clone();
    for p in [2].into_iter().chain(TRIAL_PRIMES.iter().map(|prime| prime.p)) {
        if &rough % p == 0 {
            rough.remove(&p.into());
        }
    }
    n / rough
}

/// k times r, if r^k = n for some k > 1.
fn as_power(n: &UBig) -> Option<Vec<UBig>> {
    let degrees = primes_in(2..(n.bit_len() / TRIAL_LIMIT.ilog2() as usize + 1) as u64);
    degrees
        .map(|k| (n.nth_root(k as usize), k as usize))
        .find(|(root, k)| root.pow(*k) == *n)
        .map(|(root, k)| vec![root; k])
}
