//! Lists of small numbers with their inverses modulo q and modulo w.

use std::ops::Range;

use super::cases::Cases;
use crate::arith::modular::batch_inversion::UnitProduct;
use crate::arith::modular::modulus::{MAX_MODULUS, Modulus};
use crate::arith::vector::Vector;
use crate::arith::vector::columns::Columns;

/// An inverse is right modulo each prime power that is coprime to the number.
#[derive(Default)]
pub(super) struct Inverses {
    /// The number and its two inverses.
    rows: Columns<3>,
    /// For each prime that may divide a number: what to add to its multiples, to make them units.
    patches: Vec<(Modulus<f64>, f64)>,
    /// The number made a unit, and the product of the units before it.
    prefixes: Columns<2>,
    len: usize,
    /// The primes that can divide a number of the list lie here.
    primes: Range<u64>,
    /// The products of twos and threes are listed up to this.
    bound: u64,
}

impl Inverses {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn load<V: Vector>(&self, row: usize) -> [V; 3] {
        self.rows.load(row)
    }

    /// The two inverses, a vector at a time.
    #[inline(always)]
    pub fn inverses<V: Vector>(&self) -> impl Iterator<Item = (&[f64], &[f64])> {
        self.rows.column(1).chunks_exact(V::LANES).zip(self.rows.column(2).chunks_exact(V::LANES))
    }

    /// Makes sure that the list opens with the products of twos and threes up to `last`, ascending.
    pub fn set_smooth<V: Vector>(&mut self, last: u64) {
        if last <= self.bound {
            return;
        }
        (self.bound, self.primes) = (last.next_power_of_two(), 2..4);
        let powers = |from: u64, base: u64| {
            std::iter::successors(Some(from), move |s| Some(s * base))
                .take_while(|&s| s <= self.bound)
        };
        let mut numbers: Vec<u64> = powers(1, 3).flat_map(|odd| powers(odd, 2)).collect();
        numbers.sort_unstable();
        self.len = numbers.len();
        self.rows.resize(0);
        numbers.into_iter().for_each(|s| self.rows.push([s as f64, 0.0, 0.0]));
        self.rows.pad::<V>([1.0, 0.0, 0.0]);
    }

    /// Lists `len` of the numbers coprime to 6, from the one with the even index `start`.
    #[inline(always)]
    pub fn set_rough<V: Vector>(&mut self, start: usize, len: usize) {
        self.len = len.next_multiple_of(V::LANES);
        self.primes = 5..3 * (start + self.len) as u64;
        self.rows.resize(self.len);
        let (lanes, half) = (V::lane_numbers(), V::splat(0.5));
        let odd = lanes - (lanes * half).floor() / half;
        let mut t = lanes.mul_add(V::splat(3.0), odd + V::splat((3 * start + 1) as f64));
        for row in (0..self.len).step_by(V::LANES) {
            self.rows.store_column(0, row, t);
            t = t + V::splat(3.0 * V::LANES as f64);
        }
    }

    #[inline(always)]
    pub fn invert<V: Vector>(&mut self, cases: &Cases) {
        let (q, w) = (Modulus::<V>::splat(cases.q as f64), Modulus::<V>::splat(cases.w as f64));
        let of_q = [(cases.q, cases.q)];
        // A number made a unit is a sum of up to ten terms below the modulus.
        if cases.q * cases.w <= MAX_MODULUS / 16 {
            let powers = of_q.iter().chain(&cases.powers);
            self.invert_modulo(cases.q * cases.w, powers, [(1, q), (2, w)]);
        } else {
            self.invert_modulo(cases.w, &cases.powers, [(2, w)]);
            self.invert_modulo(cases.q, &of_q, [(1, q)]);
        }
    }

    /// Montgomery's trick modulo the product of the prime `powers`. Each output is a column and the
    /// divisor of the modulus that it is reduced by.
    #[inline(always)]
    fn invert_modulo<'a, V: Vector, const N: usize>(
        &mut self,
        modulus: u64,
        powers: impl IntoIterator<Item = &'a (u64, u64)>,
        outputs: [(usize, Modulus<V>); N],
    ) {
        // A patch changes a number modulo the power of its prime alone.
        let patch =
            |&(prime, power): &(u64, u64)| (Modulus::new(prime as f64), (modulus / power) as f64);
        self.patches.clear();
        self.patches
            .extend(powers.into_iter().filter(|(prime, _)| self.primes.contains(prime)).map(patch));

        let rows = (0..self.rows.len()).step_by(V::LANES);
        let mut units = UnitProduct::<V, true>::new(Modulus::splat(modulus as f64));
        self.prefixes.resize(self.rows.len());
        for row in rows.clone() {
            let [number, ..] = self.rows.load::<V>(row);
            let mut unit = number;
            for &(prime, patch) in &self.patches {
                let divisible = Modulus::<V>::broadcast(prime).reduce(number).is_zero();
                unit = V::select(divisible, unit + V::splat(patch), unit);
            }
            self.prefixes.store(row, [unit, units.push(unit)]);
        }
        let mut quotient = units.divide(1.0);
        for row in rows.rev() {
            let [unit, prefix] = self.prefixes.load::<V>(row);
            let own = quotient.pop(unit, prefix);
            for (column, divisor) in outputs {
                self.rows.store_column(column, row, divisor.reduce(own));
            }
        }
    }
}
