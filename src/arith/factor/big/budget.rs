//! A limit on work that does not depend on the clock, so that an answer can be reproduced.

use super::watch::Watch;
use crate::arith::big::{BitTest, UBig};

/// One unit of effort, in the nanoseconds that a current processor needs.
const UNIT: f64 = 1e9;

/// This effort factors every Carmichael number of this many bits, which is 12,000 digits.
/// The work on them grows as the cube of their length.
const SURE_EFFORT: f64 = 5.0;
const SURE_BITS: f64 = 39_864.0;

/// The least effort at which the steps that factor a Carmichael number n are never refused.
pub(crate) fn sure_effort(n: &UBig) -> u32 {
    let ratio = n.bit_len() as f64 / SURE_BITS;
    (SURE_EFFORT * ratio * ratio * ratio).ceil() as u32
}

/// Whether vectors beat the products of words modulo n, and one power is long enough to be watched.
pub(super) fn is_long(n: &UBig) -> bool {
    n.bit_len() >= 2800
}

/// The nanoseconds of a product modulo n.
pub(super) fn product_cost(n: &UBig) -> f64 {
    let words = n.bit_len().div_ceil(64) as f64;
    if words <= 2.0 { 8.0 } else { 40.0 + words * words.min(10.0 * words.sqrt()) }
}

pub(crate) struct Budget {
    effort: u32,
    pub(super) left: f64,
    /// Whether the present step goes on when nothing is left.
    pub(super) on_credit: bool,
    pub watch: Watch,
}

impl Budget {
    /// Even an effort of zero covers the tests of primality for numbers of everyday size.
    pub fn new(effort: u32, watch: Watch) -> Self {
        Self { effort, left: (f64::from(effort) + 0.01) * UNIT, on_credit: false, watch }
    }

    pub(super) fn is_sure_of(&self, n: &UBig) -> bool {
        sure_effort(n) <= self.effort
    }

    /// Pays for some products modulo n, unless the budget cannot.
    pub(super) fn spend_products(&mut self, n: &UBig, products: usize) -> bool {
        let cost = product_cost(n) * products as f64;
        let covered = (cost <= self.left || self.on_credit) && !self.watch.is_cancelled();
        if covered {
            self.left -= cost.min(self.left);
            self.watch.advance(if is_long(n) { 0.0 } else { cost });
        }
        covered
    }
}
