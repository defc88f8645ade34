//! Lists of small numbers with their inverses modulo q and modulo a.

use super::cases::Cases;
use crate::arith::columns::Columns;
use crate::arith::modulus::{MAX_MODULUS, Modulus};
use crate::arith::vector::Vector;

/// An inverse is right modulo each prime power that is coprime to the number.
#[derive(Default)]
pub(super) struct Inverses {
    /// The number and its two inverses.
    rows: Columns<3>,
    /// The number made a unit, and the product of the units before it.
    prefixes: Columns<2>,
    len: usize,
    /// No number of the list is above this.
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

    /// Makes sure that the list opens with the products of twos and threes up to `last`, ascending.
    pub fn set_smooth<V: Vector>(&mut self, last: u64) {
        if last <= self.bound {
            return;
        }
        self.bound = last.next_power_of_two();
        let powers = |from: u64, base: u64| {
            std::iter::successors(Some(from), move |s| Some(s * base)).take_while(|&s| s <= self.bound)
        };
        let mut numbers: Vec<u64> = powers(1, 3).flat_map(|odd| powers(odd, 2)).collect();
        numbers.sort_unstable();
        self.len = numbers.len();
        self.rows.resize(0);
        numbers.into_iter().for_each(|s| self.rows.push([s as f64, 0.0, 0.0]));
        self.rows.pad(V::LANES, [1.0, 0.0, 0.0]);
    }

    /// Lists `len` of the numbers coprime to 6, from the one with the even index `start`.
    #[inline(always)]
    pub fn set_rough<V: Vector>(&mut self, start: usize, len: usize) {
        self.len = len.next_multiple_of(V::LANES);
        self.bound = 3 * (start + self.len) as u64;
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
        let (q, a) = (Modulus::<V>::splat(cases.q as f64), Modulus::<V>::splat(cases.a as f64));
        let of_q = [(cases.q, cases.q)];
        // A number made a unit is a sum of up to ten terms below the modulus.
        if cases.q * cases.a <= MAX_MODULUS / 16 {
            self.invert_modulo(cases.q * cases.a, [&of_q, &cases.powers], [(1, q), (2, a)]);
        } else {
            self.invert_modulo(cases.q, [&of_q], [(1, q)]);
            self.invert_modulo(cases.a, [&cases.powers], [(2, a)]);
        }
    }

    /// Montgomery's trick modulo the product of the prime `powers`. Each output is a column and the
    /// divisor of the modulus that it is reduced by.
    #[inline(always)]
    fn invert_modulo<V: Vector, const N: usize>(&mut self, modulus: u64, powers: [&[(u64, u64)]; N], outputs: [(usize, Modulus<V>); N]) {
        let rows = (0..self.rows.len()).step_by(V::LANES);
        self.prefixes.resize(self.rows.len());
        for row in rows.clone() {
            self.prefixes.store_column(0, row, self.rows.load::<V>(row)[0]);
        }
        for &(prime, power) in powers.into_iter().flatten().filter(|&&(prime, _)| prime <= self.bound) {
            // This changes a multiple of the prime modulo its power alone.
            let (prime, patch) = (Modulus::<V>::splat(prime as f64), V::splat((modulus / power) as f64));
            for row in rows.clone() {
                let ([number, ..], [unit, _]) = (self.rows.load::<V>(row), self.prefixes.load::<V>(row));
                let unit = V::select(prime.reduce(number).is_zero(), unit + patch, unit);
                self.prefixes.store_column(0, row, unit);
            }
        }

        let (m, mut running) = (Modulus::<V>::splat(modulus as f64), V::one());
        for row in rows.clone() {
            self.prefixes.store_column(1, row, running);
            running = m.mul(running, self.prefixes.load::<V>(row)[0]);
        }
        let mut inverse = m.euclid(running).inverse;
        for row in rows.rev() {
            let [unit, prefix] = self.prefixes.load::<V>(row);
            let own = m.mul(inverse, prefix);
            inverse = m.mul(inverse, unit);
            for (column, divisor) in outputs {
                self.rows.store_column(column, row, divisor.reduce(own));
            }
        }
    }
}
