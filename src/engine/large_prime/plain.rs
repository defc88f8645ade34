//! The plain search, which is the second method: sieves the numbers that are 1 modulo f, and tries each
//! that is left in machine integers. With the search by cofactors it shares only the powers of single
//! words.

use std::ops::Range;

use super::parts::part;
use crate::arith::big::BitTest;
use crate::arith::factor::words::TRIAL_PRIMES;
use crate::arith::modular::montgomery::{Word, inverse_of_odd};
use crate::arith::primes::order::{is_power_one, order_dividing};
use crate::arith::primes::primality::is_prime;
use crate::arith::primes::progression::ProgressionSieve;
use crate::arith::primes::sieve::pack_where;
use crate::arith::vector::set_bits;
use crate::cancel::Cancel;
use crate::query::grid::blocks;

/// The terms that are sieved together.
const SEGMENT: u64 = 1 << 15;

/// The sieve takes the primes below this, but no more than one for so many terms.
const DEPTH: u64 = 2000;
const TERMS_PER_PRIME: u64 = 50;

/// Dividing a part of up to this many bits is quicker than a power, and repays its making after so many terms.
const MOST_DIVIDED_BITS: u64 = 2048;
const TERMS_PER_PART: u64 = 10_000;

/// It keeps its memory from one order to the next.
#[derive(Default)]
pub(super) struct PlainSearch {
    sieve: ProgressionSieve,
    left: Vec<u64>,
}

impl PlainSearch {
    /// The odd primes in a range that have the order f.
    pub fn primes_of_order(
        &mut self,
        bases: &[u64],
        f: u64,
        range: Range<u64>,
        cancel: &Cancel,
    ) -> Vec<u128> {
        // The terms are step k + 1.
        let step = f << (f % 2);
        let terms = (range.start - 1).div_ceil(step)..(range.end - 1).div_ceil(step);
        let len = terms.end - terms.start;
        let primes = TRIAL_PRIMES.iter().map(|prime| prime.p).take_while(|&q| q < DEPTH);
        self.sieve.prepare(step, 1, primes.take((len / TERMS_PER_PRIME) as usize));
        let is_short = f.saturating_mul(bases[0].bit_len() as u64 - 1) <= MOST_DIVIDED_BITS
            && len >= TERMS_PER_PART;
        let words = is_short.then(|| words_of_part(bases, f));

        let mut found = Vec::new();
        for segment in blocks(terms, SEGMENT).take_while(|_| !cancel.is_cancelled()) {
            self.left.clear();
            for (cells, k) in
                self.sieve.sieve(segment.clone()).chunks(64).zip((segment.start..).step_by(64))
            {
                self.left.extend(
                    set_bits(pack_where(cells, |&cell| cell))
                        .map(|bit| step * (k + bit as u64) + 1),
                );
            }
            match &words {
                Some(words) => found.extend(self.left.iter().filter(|&&p| divides(p, words))),
                None => found.extend(
                    self.left.iter().filter(|&&p| is_power_one(bases[0], f.into(), p.into())),
                ),
            }
        }
        let has_order = |&p: &u128| {
            bases.iter().all(|&base| is_power_one(base, f.into(), p))
                && order_dividing(bases, f, p) == f
        };
        found.into_iter().filter(|&p| is_prime(p)).map(u128::from).filter(has_order).collect()
    }
}

/// The lowest word comes first.
fn words_of_part(bases: &[u64], f: u64) -> Vec<u64> {
    let word = |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
    part(bases, f).to_le_bytes().chunks(8).map(word).collect()
}

/// Whether an odd p divides a number. Each step takes off the multiple of p that clears the lowest word, and
/// then drops that word. What is left in the end is -borrow, with 0 <= borrow <= p.
#[inline(always)]
fn divides(p: u64, words: &[u64]) -> bool {
    let inverse = inverse_of_odd(p);
    let borrow = words.iter().fold(0, |borrow: u64, word| {
        let (low, is_short) = word.overflowing_sub(borrow);
        low.wrapping_mul(inverse).high_product(p) + u64::from(is_short)
    });
    borrow == 0 || borrow == p
}
