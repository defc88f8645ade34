//! Fermat's test of the candidates, in vectors.
//!
//! If n = product * rest is wanted, then b^n = b^d modulo every prime of rest, and so modulo rest.
//! The test is made modulo rest, which fits a double long after n does not.

use super::proof::Prover;
use super::tables::Tables;
use crate::arith::modular::modulus::Modulus;
use crate::arith::modular::wide_modulus::{BITS_AT_BOTTOM, LIMB_BITS, Limbs, RADIX, WideModulus};
use crate::arith::vector::columns::Columns;
use crate::arith::vector::long::Long;
use crate::arith::vector::{Mask, Twice, Vector, set_bits};

/// The product in two parts, the rest, and the limit on its primes.
type Candidates = Columns<4>;

/// A limit of zero marks it as no candidate.
const NO_CANDIDATE: [f64; 4] = [1.0, 0.0, 1.0, 0.0];

/// The first bits of an exponent need no reduction: 2^31 fits.
const FREE_BITS: u32 = 5;

/// A candidate whose rest is above 2^48.
pub(super) struct Wide {
    pub product: u128,
    pub rest: u128,
    pub limit: u64,
}

#[derive(Default)]
pub(super) struct Fermat {
    for_base_2: Candidates,
    for_base_3: Candidates,
    wide: Vec<Wide>,
}

impl Fermat {
    /// Queues candidates whose rest is at most 2^48, and gives the length of the queue.
    #[inline(always)]
    pub fn push<U: Vector>(&mut self, mask: U::Mask, row: [U; 4]) -> usize {
        self.for_base_2.push_selected(mask, row);
        self.for_base_2.len()
    }

    pub fn push_wide<V: Vector>(&mut self, candidate: Wide, tables: &Tables, prover: &mut Prover) {
        self.wide.push(candidate);
        if self.wide.len() == V::LANES {
            self.test_wide::<V>(tables, prover);
        }
    }

    pub fn finish<V: Vector>(mut self, tables: &Tables, prover: &mut Prover) {
        self.for_base_2.pad::<Twice<V>>(NO_CANDIDATE);
        self.test::<V>(tables, prover);
        self.for_base_3.pad::<Twice<V>>(NO_CANDIDATE);
        self.test::<V>(tables, prover);
        self.test_wide::<V>(tables, prover);
    }

    /// Tests all whole vectors of candidates.
    #[inline(never)]
    pub fn test<V: Vector>(&mut self, tables: &Tables, prover: &mut Prover) {
        let (bits, d) = (tables.range.end.max(1).ilog2() + 1, tables.criterion.d);
        V::compiled(
            #[inline(always)]
            || {
                while let Some(row) = self.for_base_2.take::<Twice<V>>() {
                    let passed = passes::<_, 2>(row, bits, d);
                    if passed.any() {
                        self.for_base_3.push_selected(passed, row);
                    }
                }
                while let Some(row) = self.for_base_3.take::<Twice<V>>() {
                    let passed = passes::<_, 3>(row, bits, d);
                    let lanes = row.map(Vector::to_array);
                    for lane in set_bits(passed.bits()).filter(|&lane| lanes[3][lane] > 0.0) {
                        prover.prove_row(std::array::from_fn(|at| lanes[at][lane]));
                    }
                }
            },
        );
    }

    /// Tests 2^|n - d| = 1 modulo the odd part of the rest.
    fn test_wide<V: Vector>(&mut self, tables: &Tables, prover: &mut Prover) {
        let odd_part = |candidate: &Wide| candidate.rest >> candidate.rest.trailing_zeros();
        let mut rows = Columns::<8>::default();
        let mut all_exponents = 1;
        for candidate in &self.wide {
            let modulus = WideModulus::new(odd_part(candidate));
            let one = Limbs::from_integer((1 << (2 * LIMB_BITS)) % odd_part(candidate));
            let exponent = (candidate.product * candidate.rest).abs_diff(tables.criterion.d);
            all_exponents |= exponent;
            let limb = |at| (exponent >> (at * LIMB_BITS)) as u64 % (1 << LIMB_BITS);
            let [e0, e1, e2] = [0, 1, 2].map(|at| limb(at) as f64 + BITS_AT_BOTTOM);
            let Limbs { low, high } = modulus.value;
            rows.push([low, high, modulus.factor, one.low, one.high, e0, e1, e2]);
        }
        rows.pad::<V>([0.0; 8]);
        let [low, high] = V::compiled(
            #[inline(always)]
            || {
                let row = rows.take::<V>().unwrap_or([V::zero(); 8]);
                let [low, high, factor, one_low, one_high, exponent @ ..] = row;
                let modulus = WideModulus { value: Limbs { low, high }, factor };
                let mut x = Limbs { low: one_low, high: one_high };
                for bit in (0..=all_exponents.ilog2()).rev() {
                    let limb = exponent[(bit / LIMB_BITS) as usize];
                    x = modulus.square(x, limb.has_bit(bit % LIMB_BITS));
                }
                [(x.low - one_low).to_array(), (x.high - one_high).to_array()]
            },
        );
        for (lane, candidate) in self.wide.drain(..).enumerate() {
            // The power has magnitude below the modulus, and `one` lies in [0, modulus).
            let difference = Limbs { low: low[lane], high: high[lane] }.to_integer();
            if difference == 0 || difference.unsigned_abs() == odd_part(&candidate) {
                prover.prove(candidate.product, candidate.rest, candidate.limit);
            }
        }
    }
}

/// Whether BASE^n = BASE^d modulo the rest, for BASE 2 or 3. Lanes with n >= 2^bits give anything.
#[inline(always)]
fn passes<V: Vector, const BASE: u8>([high, low, rest, _]: [V; 4], bits: u32, d: u128) -> V::Mask {
    let (m, base) = (Modulus::new(rest), V::splat(BASE.into()));
    let n = Long { high, low }.times(rest);
    let [low_limb, high_limb] = limbs(n);
    let limb = |bit| if bit < LIMB_BITS { low_limb } else { high_limb };

    let reduced_from = bits.saturating_sub(FREE_BITS);
    let mut x = V::one();
    for bit in (reduced_from..bits).rev() {
        x = x * times_base::<V, BASE>(x, limb(bit).has_bit(bit % LIMB_BITS));
    }
    x = m.reduce(x);
    for (limb, offset) in [(high_limb, LIMB_BITS), (low_limb, 0)] {
        for bit in (0..reduced_from.saturating_sub(offset).min(LIMB_BITS)).rev() {
            x = m.mul(x, times_base::<V, BASE>(x, limb.has_bit(bit)));
        }
    }

    m.reduce(x - m.small_power(base, d)).is_zero()
}

#[inline(always)]
fn times_base<V: Vector, const BASE: u8>(x: V, mask: V::Mask) -> V {
    V::select(mask, if BASE == 2 { x + x } else { x * V::splat(BASE.into()) }, x)
}

/// The two limbs of n, each with its bits at the bottom of the double.
#[inline(always)]
fn limbs<V: Vector>(n: Long<V>) -> [V; 2] {
    let (radix, inverse) = (V::splat(RADIX), V::splat(1.0 / RADIX));
    let high = (n.high * inverse).floor();
    let low = high.neg_mul_add(radix, n.high) + n.low;
    let carry = (low * inverse).floor();
    let bottom = V::splat(BITS_AT_BOTTOM);
    [carry.neg_mul_add(radix, low) + bottom, high + carry + bottom]
}
