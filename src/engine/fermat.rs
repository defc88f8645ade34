//! Fermat's test of candidates, in vectors, for the tree and the rising search.
//!
//! If n = P R is wanted, then b^n = b^d modulo every prime of R, and so modulo R. The test is made
//! modulo R, which fits a double long after n does not. The few candidates that pass it for b = 2 wait
//! until they fill vectors again, and are then tested for b = 3.

use crate::arith::modular::modulus::Modulus;
use crate::arith::modular::wide_modulus::LIMB_BITS;
use crate::arith::vector::{Mask, Twice, Vector, set_bits};

/// The first bits of an exponent need no reduction: 3^31 is below 2^50.
const FREE_BITS: u32 = 5;

/// A table of candidates, in an engine's own layout. Each n has at most `LIMBS` limbs of 48 bits.
pub(super) trait Candidates<const LIMBS: usize> {
    fn len(&self) -> usize;

    /// Adds idle rows, with the rest 1, until the rows fill whole vectors.
    fn fill_up<V: Vector>(&mut self);

    fn remove_first(&mut self, rows: usize);

    /// For the rows from `row` on: R, which is at most 2^48, and the limbs of n from the lowest. Each
    /// limb has its bits at the bottom of its double.
    fn rest_and_n<V: Vector>(&self, row: usize) -> (V, [V; LIMBS]);

    /// Appends the lanes in `mask` of the rows from `row` on to another table.
    fn copy_to<V: Vector>(&self, row: usize, mask: V::Mask, other: &mut Self);
}

pub(super) struct FermatQueue<C, const LIMBS: usize> {
    /// The engine pushes its candidates here.
    pub for_base_2: C,
    for_base_3: C,
    /// Every n in range is below 2^bits. Any other may pass or fail.
    bits: u32,
    d: u128,
}

impl<C: Candidates<LIMBS>, const LIMBS: usize> FermatQueue<C, LIMBS> {
    pub fn new(empty: impl Fn() -> C, bits: u32, d: u128) -> Self {
        debug_assert!(bits <= LIMBS as u32 * LIMB_BITS);
        Self { for_base_2: empty(), for_base_3: empty(), bits, d }
    }

    /// Tests the whole vectors of candidates, or all if this `is_last`. It gives `found` the table and
    /// the row of each that passes.
    #[inline(never)]
    pub fn test<V: Vector>(&mut self, is_last: bool, mut found: impl FnMut(&C, usize)) {
        let Self { for_base_2, for_base_3, bits, d } = self;
        V::compiled(
            #[inline(always)]
            || {
                // Two vectors at once hide the latency of the chain of squarings.
                drain::<Twice<V>, C, LIMBS, 2>(
                    for_base_2,
                    is_last,
                    *bits,
                    *d,
                    #[inline(always)]
                    |table, row, passed| table.copy_to::<Twice<V>>(row, passed, for_base_3),
                );
                drain::<Twice<V>, C, LIMBS, 3>(
                    for_base_3,
                    is_last,
                    *bits,
                    *d,
                    #[inline(always)]
                    |table, row, passed| {
                        set_bits(passed.bits()).for_each(|lane| found(table, row + lane))
                    },
                );
            },
        );
    }
}

/// Tests and removes the whole vectors of a table, or all its rows if this `is_last`.
#[inline(always)]
fn drain<V: Vector, C: Candidates<LIMBS>, const LIMBS: usize, const BASE: u8>(
    table: &mut C,
    is_last: bool,
    bits: u32,
    d: u128,
    mut take: impl FnMut(&C, usize, V::Mask),
) {
    let len = table.len();
    if is_last {
        table.fill_up::<V>();
    }
    let whole = table.len() - table.len() % V::LANES;
    for row in (0..whole).step_by(V::LANES) {
        let (rest, n) = table.rest_and_n::<V>(row);
        let passed = passes::<V, BASE>(rest, &n, bits, d);
        if passed.any() {
            take(table, row, passed & V::lane_numbers().lt(V::splat((len - row) as f64)));
        }
    }
    table.remove_first(whole);
}

/// Whether BASE^n = BASE^d modulo the rest, for BASE 2 or 3.
#[inline(always)]
fn passes<V: Vector, const BASE: u8>(rest: V, n: &[V], bits: u32, d: u128) -> V::Mask {
    let (m, reduced_bits, mut x) = (Modulus::new(rest), bits.saturating_sub(FREE_BITS), V::one());
    // x = BASE^(n >> bit) modulo the rest, after each step.
    for bit in (reduced_bits..bits).rev() {
        x = x * times_base::<V, BASE>(x, n[(bit / LIMB_BITS) as usize].has_bit(bit % LIMB_BITS));
    }
    x = m.reduce(x);
    for index in (0..reduced_bits.div_ceil(LIMB_BITS)).rev() {
        let limb = n[index as usize];
        for bit in (0..(reduced_bits - index * LIMB_BITS).min(LIMB_BITS)).rev() {
            x = m.mul(x, times_base::<V, BASE>(x, limb.has_bit(bit)));
        }
    }
    m.reduce(x - m.small_power(V::splat(BASE.into()), d)).is_zero()
}

#[inline(always)]
fn times_base<V: Vector, const BASE: u8>(x: V, mask: V::Mask) -> V {
    V::select(mask, if BASE == 2 { x + x } else { x * V::splat(BASE.into()) }, x)
}
