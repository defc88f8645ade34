//! Takes the members of S that the walk has found, and tests K, M and the bases on them in vectors.

use crate::arith::vector::columns::Columns;
use crate::arith::vector::{Twice, Vector};
use crate::query::harvest::Harvest;
use crate::query::whole::WholeConditions;

/// A *tagged* m is m + 1 + k / 32, where k counts its primes.
pub(super) const ONE_FACTOR: f64 = 1.0 / 32.0;

/// It stands for m = 2, which is in no range of the walk.
const NO_MEMBER: f64 = 3.0;

pub(super) struct Members<'a, 'h> {
    pub harvest: &'a mut Harvest<'h>,
    pub tagged: Columns<1>,
    whole: Option<WholeConditions<'h>>,
    /// All members lie in this decade, and below 2^bits.
    decade: u32,
    bits: u32,
}

impl<'a, 'h> Members<'a, 'h> {
    pub fn new(harvest: &'a mut Harvest<'h>, last: u64) -> Self {
        let whole = WholeConditions::new(harvest.query.conditions());
        Self {
            harvest,
            tagged: Columns::default(),
            whole,
            decade: last.ilog10(),
            bits: last.ilog2() + 1,
        }
    }

    /// Empties the table.
    #[inline(never)]
    pub fn harvest_all<V: Vector>(&mut self) {
        V::compiled(
            #[inline(always)]
            || {
                self.sift::<V>();
                // Adding 2^47 leaves the bits of 32 times the tagged number at the bottom.
                let bits = self.tagged.column(0).iter();
                let bits = bits.map(|tagged| (tagged + (1u64 << 47) as f64).to_bits() % (1 << 52));
                let are_settled = !self.whole.as_ref().is_some_and(WholeConditions::has_bases);
                if are_settled && self.harvest.is_plain_count() {
                    self.harvest.add_all(self.decade, bits.map(|bits| bits / 32 - 1));
                } else {
                    bits.for_each(|bits| self.harvest.add(bits / 32 - 1, bits as u32 % 32));
                }
                self.tagged.resize(0);
            },
        );
    }

    /// Drops all that fail K or M, and nearly all that fail a test to some base.
    #[inline(always)]
    fn sift<V: Vector>(&mut self) {
        if let Some(factors) = self.harvest.query.factors() {
            let wanted = V::splat(f64::from(factors) * ONE_FACTOR);
            retain::<V>(
                &mut self.tagged,
                #[inline(always)]
                |_, tag| tag.eq(wanted),
            );
        }
        let Some(whole) = &self.whole else { return };
        if self.harvest.query.conditions().multiple().is_some() {
            retain::<V>(
                &mut self.tagged,
                #[inline(always)]
                |m, _| whole.are_multiples(m),
            );
        }
        if whole.has_bases() {
            retain::<V>(
                &mut self.tagged,
                #[inline(always)]
                |m, _| whole.suit_small_primes(m),
            );
            // Two vectors at once hide the latency of the chain of squarings.
            retain::<Twice<V>>(
                &mut self.tagged,
                #[inline(always)]
                |m, _| whole.pass_fermat(m, self.bits),
            );
        }
    }
}

/// Keeps the rows that pass a test of m and its k / 32.
#[inline(always)]
fn retain<V: Vector>(tagged: &mut Columns<1>, test: impl Fn(V, V) -> V::Mask) {
    tagged.pad::<V>([NO_MEMBER]);
    tagged.rewrite(
        #[inline(always)]
        |[tagged]: [V; 1]| {
            let floor = tagged.floor();
            (test(floor - V::one(), tagged - floor) & V::splat(NO_MEMBER).lt(tagged), [tagged])
        },
    );
}
