//! A limit on work that does not depend on the clock, so that an answer can be reproduced.

use crate::arith::big::{BitTest, UBig};
use crate::cancel::Cancel;

/// One unit of effort, in the nanoseconds that a current processor needs.
const UNIT: f64 = 1e9;

pub(crate) struct Budget {
    left: f64,
    cancel: Cancel,
}

impl Budget {
    /// Even an effort of zero covers the tests of primality for numbers of everyday size.
    pub fn new(effort: u32, cancel: Cancel) -> Self {
        Self { left: (f64::from(effort) + 0.01) * UNIT, cancel }
    }

    /// Pays for some products modulo n, unless the budget cannot.
    pub fn spend_products(&mut self, n: &UBig, products: u64) -> bool {
        let words = n.bit_len().div_ceil(64) as f64;
        let each = if words <= 2.0 { 8.0 } else { 40.0 + words * words.min(10.0 * words.sqrt()) };
        let cost = each * products as f64;
        let covered = cost <= self.left && !self.cancel.is_cancelled();
        self.left -= if covered { cost } else { 0.0 };
        covered
    }
}
