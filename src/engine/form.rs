//! Finds the t at which the three factors of a universal form are prime.
//!
//! Each factor is linear in t, so a prime strikes up to three classes of t. Few t survive that, and
//! nearly all of those fail one power.

use crate::arith::big::{BitTest, Natural, UBig};
use crate::arith::factor::big::is_large_prime;
use crate::arith::primes::sieve::primes_in;
use crate::arith::word::solve;
use crate::cancel::Cancel;
use crate::query::member::LargeMember;
use crate::theory::form::UniversalForm;

/// The sieve takes the primes up to this multiple of the squared length of a factor, within bounds.
/// A test costs about that square, and a prime costs one step for each segment.
const PRIMES_PER_SQUARED_BIT: u64 = 8;
const LEAST_BOUND: u64 = 1 << 12;
const MOST_BOUND: u64 = 1 << 23;

pub(crate) struct FormSieve {
    /// The first t of the next segment.
    start: UBig,
    /// Up to this many t from there on, a factor may be a sieving prime itself.
    unsieved: u64,
    /// Each prime with the distance from `start` to the next t that it strikes.
    classes: Vec<(u32, u32)>,
    /// The length that pays for a pass over the classes.
    pub segment: u64,
}

impl FormSieve {
    pub fn new(form: &UniversalForm, start: UBig, cancel: &Cancel) -> Self {
        let [firsts, seconds] = [0u8, 1].map(|step| form.factors(Natural(&start + step)));
        let slopes = [0, 1, 2].map(|i| &seconds[i].0 - &firsts[i].0);
        let bits = firsts[2].0.bit_len() as u64;
        let bound = (PRIMES_PER_SQUARED_BIT * bits * bits).clamp(LEAST_BOUND, MOST_BOUND);
        let mut classes = Vec::new();
        for p in primes_in(2..bound).take_while(|_| !cancel.is_cancelled()) {
            for (Natural(first), slope) in firsts.iter().zip(&slopes) {
                // A prime of the slope divides no value, since the r are pairwise coprime.
                let root = solve((slope % p).into(), (p - first % p).into(), p);
                classes.extend(root.map(|(root, _)| (p as u32, root as u32)));
            }
        }
        let word = |n: &UBig| u64::try_from(n).unwrap_or(u64::MAX);
        let unsieved = bound.saturating_sub(word(&firsts[0].0)).div_ceil(word(&slopes[0]));
        Self { start, unsieved, classes, segment: bound }
    }

    /// The survivors among the next `len` values of t.
    pub fn advance(&mut self, len: u64) -> Vec<UBig> {
        let mut cells = vec![true; len as usize];
        for (p, next) in &mut self.classes {
            let mut cell = *next as usize;
            while cell < cells.len() {
                cells[cell] = false;
                cell += *p as usize;
            }
            *next = (cell - cells.len()) as u32;
        }
        cells[..self.unsieved.min(len) as usize].fill(true);
        let survivors =
            (0..len).filter(|&at| cells[at as usize]).map(|at| &self.start + at).collect();
        self.start += len;
        self.unsieved = self.unsieved.saturating_sub(len);
        survivors
    }
}

/// U_r(t), if its factors are prime. Once cancelled, it may miss one.
pub(crate) fn member(form: &UniversalForm, t: &UBig, cancel: &Cancel) -> Option<LargeMember> {
    let primes = form.factors(Natural(t.clone()));
    primes.iter().all(|p| is_large_prime(&p.0, cancel)).then(|| LargeMember {
        value: Natural(primes.iter().map(|p| &p.0).product()),
        primes: primes.into(),
    })
}
