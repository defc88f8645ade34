//! The squarings that lead to a^e modulo n. They reach 1 at different times for different primes
//! of n, so one power is Fermat's test, the strong test and an attempt to split n.

use super::budget::Budget;
use super::modular::{Modular, modulo};
use crate::arith::big::{BitTest, Gcd, UBig};
use crate::arith::modular::ring::Arithmetic;

/// Squarings between two greatest common divisors, while those are 1.
const SQUARINGS_PER_GCD: usize = 32;

/// The divisors of n that reach 1 together, and the rest, which never does.
pub(super) struct Squarings {
    pub pieces: Vec<UBig>,
    pub rest: UBig,
}

impl Squarings {
    /// For odd n > 1 and e > 0. There are none if the budget cannot pay.
    pub fn new(n: &UBig, base: u32, exponent: &UBig, budget: &mut Budget) -> Option<Self> {
        let paid = budget.spend_products(n, exponent.bit_len());
        let squarings = paid.then(|| modulo(n, &budget.watch, Power { base, exponent }));
        squarings.filter(|_| !budget.watch.is_cancelled())
    }

    /// Divisors above 1 that multiply to n, if there are several.
    pub fn split(&self) -> Option<Vec<UBig>> {
        let parts = self.pieces.iter().chain([&self.rest]).filter(|part| !part.is_one());
        Some(parts.cloned().collect::<Vec<_>>()).filter(|parts| parts.len() > 1)
    }
}

struct Power<'a> {
    base: u32,
    exponent: &'a UBig,
}

impl Modular for Power<'_> {
    type Output = Squarings;

    fn run<A: Arithmetic>(self, r: &A, n: &UBig) -> Squarings {
        let (twos, one) = (self.exponent.trailing_zeros().unwrap_or(0), r.number(1));
        let start = r.power(self.base, &(self.exponent >> twos));
        let mut squares = std::iter::successors(Some(start), |x| Some(r.mul(x, x))).take(twos + 1);
        let at_one = |x: &A::Number, rest: &UBig| {
            Some(r.lift(&r.sub(x, &one)).gcd(rest)).filter(|common| !common.is_one())
        };
        let (mut pieces, mut rest) = (Vec::new(), n.clone());
        while !rest.is_one() {
            let block: Vec<_> = squares.by_ref().take(SQUARINGS_PER_GCD).collect();
            let Some(last) = block.last() else { break };
            let Some(mut arrived) = at_one(last, &rest) else { continue };
            rest /= &arrived;
            for x in &block {
                if let Some(piece) = (!arrived.is_one()).then(|| at_one(x, &arrived)).flatten() {
                    arrived /= &piece;
                    pieces.push(piece);
                }
            }
        }
        Squarings { pieces, rest }
    }
}
