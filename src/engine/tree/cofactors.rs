//! Finds n = m q p from its small cofactor m, where the two largest primes q < p are both large.
//!
//! With h = (m q - d) / (p - a) and c = (m p - d) / (q - a), the number D = a (c h - m^2) satisfies
//!
//! D (q - a) = (m - a d) (m + h),
//!
//! and h < m (Pinch, 1993, for a = d = 1). Both bounds on q bound D, and D = -a m^2 (mod h), so a
//! pair (m, h) leaves few values of D, often none. Each is tried by one division.

use std::ops::Range;

use super::node::SLACK;
use super::screen::Screen;
use super::tables::Tables;
use crate::arith::factor::words::prime_factors;
use crate::arith::vector::long::Long;
use crate::arith::vector::{Mask, Vector, set_bits};
use crate::cancel::Cancel;

/// Finds the n in the zone of the cofactor search whose m lies in `cofactors`.
pub(super) fn search<V: Vector>(
    cofactors: Range<u64>,
    tables: &Tables,
    cancel: &Cancel,
    screen: &mut Screen<V>,
) {
    if tables.narrowing.primes.end <= tables.zones.second_bound {
        return;
    }
    let mut list: Vec<f64> =
        cofactors.filter(|&m| can_divide(m, tables)).map(|m| m as f64).collect();
    let len = list.len();
    list.resize(len.next_multiple_of(V::LANES), list.last().copied().unwrap_or_default());
    // Some vectors share each h, and with it a square root and a division.
    for (index, block) in list.chunks(4 * V::LANES).enumerate() {
        let mut found = |lane: usize, h: u64, q: u64| {
            if index * 4 * V::LANES + lane < len {
                complete(block[lane] as u64, h, q, tables, screen);
            }
        };
        if !cancel.is_cancelled() {
            V::compiled(
                #[inline(always)]
                || solve::<V>(block, tables, &mut found),
            );
        }
    }
}

/// Whether m can be the part of a member below two of its primes. It has the parity of d.
fn can_divide(m: u64, tables: &Tables) -> bool {
    let (criterion, d) = (tables.criterion, tables.criterion.d as u64);
    m > d && m % 2 == d % 2 && {
        let primes = prime_factors(m);
        let clash =
            |(i, &r): (usize, &u64)| primes[..i].iter().any(|&s| s == r || criterion.bars(s, r));
        tables.counts.allows(primes.len() + 2)
            && !primes.iter().enumerate().any(clash)
            && primes.iter().all(|&p| tables.narrowing.admits(p) && tables.has_possible_class(p))
            && primes.windows(2).all(|pair| tables.class(pair[0]) == tables.class(pair[1]))
    }
}

/// Reports (index of m, h, q) for the integer solutions with q in range, and a few more.
#[inline(always)]
fn solve<V: Vector>(block: &[f64], tables: &Tables, found: &mut impl FnMut(usize, u64, u64)) {
    let (stop, least_q) = (tables.stop, tables.zones.second_bound as f64);
    let (a, d) = (tables.criterion.sign(), tables.criterion.d);
    // The quotient that gives c has the sign of a, and must be rounded up.
    let (least_h, slack) = if a == 1 { (d as u64 + 1, SLACK) } else { (1, 1.0 / SLACK) };
    let (a, target, per_q) =
        (V::splat(a as f64), V::splat(a as f64 * d as f64), V::splat(SLACK / least_q));
    // The reach of the zones is above (m q)^2 / h.
    let least_h = (((block[0] * least_q).powi(2) / stop) as u64).max(least_h);
    for multiplier in least_h..block[block.len() - 1] as u64 {
        let h = multiplier as i64 as f64;
        let (per_h, per_most_rest) = (V::splat(slack / h), V::splat(1.0 / (stop * h).sqrt()));
        let h = V::splat(h);
        for (vector, lanes) in block.chunks_exact(V::LANES).enumerate() {
            let m = V::load(lanes);
            let (square, dividend) = (Long::product(a * m, m), Long::product(m - target, m + h));
            // D = a (c h - m^2) = dividend / (q - a). It starts at its bound for the least q of the zone,
            // and falls in steps of h to its bound for the greatest, where (m q)^2 = STOP h.
            let c = (dividend.high.mul_add(per_q, square.high) * per_h).floor();
            let mut divisor = c.mul_sub(h, square.high) - square.low;
            let least_divisor = dividend.high * m * per_most_rest;
            let mut alive = least_divisor.le(divisor);
            while alive.any() {
                let quotient = (dividend.high / divisor).round();
                let exact = alive & quotient.mul_sub(divisor, dividend.high).eq(dividend.low);
                if exact.any() {
                    let quotients = quotient.to_array();
                    for lane in set_bits(exact.bits()) {
                        found(
                            vector * V::LANES + lane,
                            multiplier,
                            tables.criterion.prime(quotients[lane] as u64),
                        );
                    }
                }
                divisor = divisor - h;
                alive = least_divisor.le(divisor);
            }
        }
    }
}

#[cold]
fn complete<V: Vector>(m: u64, h: u64, q: u64, tables: &Tables, screen: &mut Screen<V>) {
    let steps = u128::from(m) * u128::from(q) - tables.criterion.d;
    let p = tables.criterion.prime((steps / u128::from(h)) as u64);
    let in_zone = q > tables.zones.second_bound && p > q && q % 2 == 1 && p % 2 == 1;
    if in_zone && steps.is_multiple_of(h.into()) {
        screen.push(true, Long::product(p as f64, q as f64), m as f64, q as f64);
    }
}
