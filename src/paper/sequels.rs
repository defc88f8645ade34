//! The properties of single numbers that define the OEIS entries of Kellner's sequels.

use crate::arith::big::UBig;
use crate::arith::factor::words::prime_factors;
use crate::cancel::Cancel;
use crate::theory::decomposition::{Decomposition, excess, small_divisors};
use crate::theory::denominator::Denominator;
use crate::theory::digits::compare_digit_sum;
use crate::theory::inspection::PrimePower;
use crate::theory::membership::Verdict;

fn powers(m: u64) -> Vec<(UBig, u32)> {
    prime_factors(m).chunk_by(|p, q| p == q).map(|run| (run[0].into(), run.len() as u32)).collect()
}

/// Whether some divisor g > 1 has s_g(m) >= g, or s_g(m) = g.
pub(super) fn has_good_divisor(m: u64, strictly: bool) -> bool {
    let (n, is_good) = (m.into(), |is_above: bool| !(strictly && is_above));
    small_divisors(&n, &powers(m)).iter().any(|g| excess(&n, g).is_some_and(is_good))
}

/// Whether m > 1, and each of its primes has s_p(m) >= p, or s_p(m) = p.
pub(super) fn has_good_primes(m: u64, strictly: bool) -> bool {
    let is_good = |&p: &u64| {
        let order = compare_digit_sum(m.into(), p);
        order.is_eq() || order.is_gt() && !strictly
    };
    m > 1 && prime_factors(m).iter().rev().all(is_good)
}

/// The search has no limit, so its answer is proven.
pub(super) fn has_decomposition(m: u64, strictly: bool) -> bool {
    // The greatest prime needs a base, and so must be below the square root.
    let (n, powers) = (m.into(), powers(m));
    if powers.last().is_none_or(|(p, _)| p.sqr() > n) {
        return false;
    }
    let factors = Vec::from_iter(powers.iter().map(|(p, e)| PrimePower::new(&n, p, *e, 0)));
    let found = Decomposition::search(&n, &factors, u32::MAX, &Cancel::new());
    Verdict::Yes == if strictly { found.is_strict } else { found.exists }
}

/// Whether the k-th derivative of B_n(x) has integer coefficients.
pub(super) fn has_integral_derivative(n: u64, k: u64) -> bool {
    Denominator::derivative_primes(n, k).is_ok_and(|mut primes| primes.next().is_none())
}
