//! The Baillie-PSW test: a strong test to base 2, and a strong Lucas test.
//!
//! No composite is known to pass. Fixed bases alone would not do: Arnault built a Carmichael number
//! that passes every base below 307.

use super::budget::Budget;
use super::is_proven;
use crate::arith::big::{BitTest, Ring, SquareRoot, UBig};
use crate::arith::lucas::passes_lucas;
use crate::arith::primality::is_probable_prime;

/// Whether an odd n > 2^64 is prime, or a probable prime where there is no proof.
/// There is no answer if the budget cannot pay for one.
pub(super) fn is_prime(n: &UBig, budget: &mut Budget) -> Option<bool> {
    if is_proven(n) {
        return u128::try_from(n).ok().map(is_probable_prime);
    }
    let (ring, bits) = (Ring::new(n.clone()), n.bit_len() as u64);
    budget.spend_products(n, bits).then_some(())?;
    if !passes_base_two(n, &ring) || n.sqrt().sqr() == *n {
        return Some(false);
    }
    budget.spend_products(n, 2 * bits).then(|| passes_lucas(&&ring, n))
}

fn passes_base_two(n: &UBig, ring: &Ring) -> bool {
    let (even, one) = (n - 1u8, ring.reduce(1u8));
    let twos = even.trailing_zeros().unwrap_or(0);
    let start = ring.reduce(2u8).pow(&(even >> twos));
    start == one
        || std::iter::successors(Some(start), |x| Some(x.sqr()))
            .take(twos)
            .any(|x| (x + &one).is_zero())
}
