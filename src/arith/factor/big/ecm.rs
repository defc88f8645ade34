//! Lenstra's elliptic curve method, on Montgomery's curves with Suyama's parameters.

use super::budget::Budget;
use super::modular::{Modular, modulo};
use crate::arith::big::{Gcd, UBig};
use crate::arith::modular::ring::Arithmetic;
use crate::arith::primes::sieve::primes_in;

/// The second stage reaches this many times as far as the first, in strides of `WHEEL`.
const SECOND_STAGE: u64 = 60;
const WHEEL: u64 = 210;

/// Products modulo n for one curve, for each unit of the first bound.
const PRODUCTS_PER_BOUND: usize = 40;

/// A divisor of the odd composite n other than 1 and n, unless the budget runs out first.
pub(super) fn divisor(n: &UBig, budget: &mut Budget) -> Option<UBig> {
    // The bound grows with each curve about as the best bound for ever larger factors does.
    for sigma in 6..u32::MAX {
        let bound = 105 + u64::from(sigma - 6) * (40 + u64::from(sigma) / 2);
        budget.spend_products(n, PRODUCTS_PER_BOUND * bound as usize).then_some(())?;
        if let Some(divisor) = modulo(n, &budget.watch, Attempt { sigma, bound }) {
            return Some(divisor);
        }
    }
    None
}

struct Attempt {
    sigma: u32,
    bound: u64,
}

impl Modular for Attempt {
    type Output = Option<UBig>;

    fn run<A: Arithmetic>(self, ring: &A, n: &UBig) -> Option<UBig> {
        try_curve(ring, n, self.sigma, self.bound)
    }
}

/// The x of a point, as a fraction x / z.
type Point<A> = [<A as Arithmetic>::Number; 2];

struct Curve<'a, A: Arithmetic> {
    ring: &'a A,
    /// (A + 2) / 4 for the curve B y^2 = x^3 + A x^2 + x, as a fraction.
    shape: Point<A>,
}

impl<A: Arithmetic> Curve<'_, A> {
    fn square(&self, a: A::Number) -> A::Number {
        self.ring.mul(&a, &a)
    }

    fn double(&self, [x, z]: &Point<A>) -> Point<A> {
        let r = self.ring;
        let (plus, minus) = (self.square(r.add(x, z)), self.square(r.sub(x, z)));
        let (cross, scaled) = (r.sub(&plus, &minus), r.mul(&minus, &self.shape[1]));
        [r.mul(&plus, &scaled), r.mul(&cross, &r.add(&scaled, &r.mul(&cross, &self.shape[0])))]
    }

    fn sum(&self, [x, z]: &Point<A>, [u, w]: &Point<A>, difference: &Point<A>) -> Point<A> {
        let r = self.ring;
        let (a, b) = (r.mul(&r.sub(x, z), &r.add(u, w)), r.mul(&r.add(x, z), &r.sub(u, w)));
        [
            r.mul(&difference[1], &self.square(r.add(&a, &b))),
            r.mul(&difference[0], &self.square(r.sub(&a, &b))),
        ]
    }

    /// Montgomery's ladder, for k >= 1.
    fn times(&self, k: u64, point: &Point<A>) -> Point<A> {
        let (mut low, mut high) = (point.clone(), self.double(point));
        for bit in (0..k.ilog2()).rev() {
            let between = self.sum(&low, &high, point);
            (low, high) = if k >> bit & 1 == 1 {
                (between, self.double(&high))
            } else {
                (self.double(&low), between)
            };
        }
        low
    }
}

fn try_curve<A: Arithmetic>(r: &A, n: &UBig, sigma: u32, bound: u64) -> Option<UBig> {
    let cube = |a: &A::Number| r.mul(a, &r.mul(a, a));
    let sigma = r.number(sigma);
    let (u, v) = (r.sub(&r.mul(&sigma, &sigma), &r.number(5)), r.mul(&sigma, &r.number(4)));
    let numerator = r.mul(&cube(&r.sub(&v, &u)), &r.add(&r.mul(&u, &r.number(3)), &v));
    let curve = Curve { ring: r, shape: [numerator, r.mul(&r.mul(&cube(&u), &v), &r.number(16))] };
    let common = |a: &A::Number| Some(r.lift(a).gcd(n)).filter(|common| !common.is_one());

    let mut point = [cube(&u), cube(&v)];
    for p in primes_in(2..bound + 1) {
        point = curve.times(p.pow(bound.ilog(p)), &point);
    }
    let found = common(&point[1]).or_else(|| common(&second_stage(&curve, &point, bound)));
    found.filter(|divisor| divisor != n)
}

/// A number that vanishes modulo each prime of n for which the point has a prime order in reach.
/// The order k WHEEL + j or k WHEEL - j shows as equal x at those two multiples of the point.
fn second_stage<A: Arithmetic>(curve: &Curve<A>, point: &Point<A>, bound: u64) -> A::Number {
    let (r, twice) = (curve.ring, curve.double(point));
    let mut odd_multiples = vec![point.clone(), curve.sum(&twice, point, point)];
    for index in 2..WHEEL as usize / 4 {
        odd_multiples.push(curve.sum(&odd_multiples[index - 1], &twice, &odd_multiples[index - 2]));
    }
    let stride = curve.times(WHEEL, point);
    let mut k = (bound / WHEEL).max(1);
    let (mut here, mut next) = (curve.times(k, &stride), curve.times(k + 1, &stride));
    let mut product = r.number(1);
    for p in primes_in(bound + 1..SECOND_STAGE * bound) {
        while p > k * WHEEL + WHEEL / 2 {
            let after = curve.sum(&next, &stride, &here);
            (here, next, k) = (next, after, k + 1);
        }
        let [x, z] = &odd_multiples[p.abs_diff(k * WHEEL) as usize / 2];
        product = r.mul(&product, &r.sub(&r.mul(&here[0], z), &r.mul(x, &here[1])));
    }
    product
}
