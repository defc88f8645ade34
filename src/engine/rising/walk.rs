//! The walk: tries every rest of a node.
//!
//! A last prime r needs r - a | P - d. Any rest needs b^n = b^d modulo itself, for b = 2 and 3, if
//! the criterion has Fermat's test.

use std::marker::PhantomData;
use std::ops::Range;

use super::prices::Tuning;
use super::problem::{MOST_LIMBS, Problem, rough};
use super::proof::Prover;
use super::rows::{Nodes, Products, Rows, split};
use super::stem::Stem;
use crate::arith::big::UBig;
use crate::arith::modular::modulus::{MAX_MODULUS, Modulus};
use crate::arith::modular::wide_modulus::{BITS_AT_BOTTOM, LIMB_BITS, Limbs, RADIX};
use crate::arith::primes::primality::is_prime;
use crate::arith::vector::long::Long;
use crate::arith::vector::{Mask, Twice, Vector, set_bits};
use crate::cancel::Cancel;

/// Nodes with rests up to 2^48: the next rest, the step, the room and the last prime.
type Walks = Rows<4>;
const EMPTY_WALK: [f64; 4] = [3.0, 1.0, 0.0, 0.0];

/// A rest, and the last prime of its product. The rest 1 is none.
type Candidates = Rows<2>;
const NO_CANDIDATE: [f64; 2] = [1.0, 0.0];

pub(super) struct Walker<'a, 'h, V> {
    problem: &'a Problem,
    tuning: &'a Tuning,
    prover: Prover<'a, 'h>,
    /// The walks for any rests, and those for last primes.
    walks: [Walks; 2],
    unfinished: Walks,
    for_base_2: Candidates,
    for_base_3: Candidates,
    d: [f64; MOST_LIMBS],
    vector: PhantomData<V>,
}

impl<'a, 'h, V: Vector> Walker<'a, 'h, V> {
    pub fn new(problem: &'a Problem, tuning: &'a Tuning, prover: Prover<'a, 'h>) -> Self {
        Self {
            problem,
            tuning,
            prover,
            walks: [Rows::new(problem), Rows::new(problem)],
            unfinished: Rows::new(problem),
            for_base_2: Rows::new(problem),
            for_base_3: Rows::new(problem),
            d: split(&problem.criterion.d.into(), problem.limbs),
            vector: PhantomData,
        }
    }

    pub fn cancel(&self) -> &'a Cancel {
        self.prover.cancel
    }

    #[inline(always)]
    pub fn push(&mut self, mask: V::Mask, nodes: Nodes<V>, products: Products, only_primes: bool) {
        if !mask.any() {
            return;
        }
        let is_narrow = nodes.room.le(V::splat(MAX_MODULUS as f64));
        debug_assert!((!mask | nodes.first.high.le(nodes.room)).all());
        let cells = [nodes.first.high, nodes.step.high, nodes.room, nodes.last];
        self.walks[usize::from(only_primes)].push_selected(mask & is_narrow, cells, products);
        if (mask & !is_narrow).any() {
            let Nodes { first, step, room, last } = nodes;
            let lanes = [
                first.high.to_array(),
                first.low.to_array(),
                step.high.to_array(),
                step.low.to_array(),
                room.to_array(),
                last.to_array(),
            ];
            for lane in set_bits((mask & !is_narrow).bits()) {
                self.walk_wide(
                    Nodes::from_row(std::array::from_fn(|at| lanes[at][lane])),
                    &products.exact(lane),
                    only_primes,
                );
            }
        }
    }

    #[inline(never)]
    fn walk_wide(&mut self, node: Nodes<f64>, product: &UBig, only_primes: bool) {
        let [first, step] = [node.first, node.step].map(|long| UBig::from(Long::to_integer(long)));
        let rests = std::iter::successors(Some(first), |rest| Some(rest + &step));
        self.prover.test_each(
            product,
            rests.take_while(|rest| rough(rest) <= node.room),
            node.last as u64,
            only_primes,
        );
    }

    /// Walks some rests of a stem. They are dealt out to all lanes.
    pub fn walk_stem(&mut self, stem: &Stem, rests: &Range<UBig>, only_primes: bool) {
        let terms = std::iter::successors(Some(stem.first_from(&rests.start)), |rest| {
            Some(rest + &stem.step)
        });
        let terms = terms.take_while(|rest| *rest < rests.end);
        if rests.end > MAX_MODULUS.into() {
            return self.prover.test_each(&stem.product, terms, stem.last(), only_primes);
        }
        let (step, room) = (rough(&stem.step) * V::LANES as f64, rough(&rests.end) - 1.0);
        for first in terms.take(V::LANES) {
            self.walks[usize::from(only_primes)]
                .push([rough(&first), step, room, stem.last() as f64], &stem.product);
        }
        self.advance();
    }

    /// Walks the nodes that have gathered, if they are enough.
    pub fn advance(&mut self) {
        for only_primes in [false, true] {
            while self.walks[usize::from(only_primes)].len() >= self.tuning.queue.max(2 * V::LANES)
            {
                self.walk(only_primes, V::LANES * 3 / 4);
            }
        }
    }

    pub fn finish(mut self) {
        self.walk(false, 0);
        self.walk(true, 0);
        self.test::<2>();
        self.test::<3>();
    }

    /// A vector goes back to the queue when no more than `idle_at` of its lanes have work.
    fn walk(&mut self, only_primes: bool, idle_at: usize) {
        let mut walks = std::mem::take(&mut self.walks[usize::from(only_primes)]);
        walks.pad::<V>(EMPTY_WALK);
        let a = V::splat(self.problem.criterion.a as f64);
        V::compiled(
            #[inline(always)]
            || {
                for row in (0..walks.len()).step_by(V::LANES) {
                    let ([mut rest, step, room, last], products) =
                        (walks.cells.load::<V>(row), walks.products(row));
                    let mut alive = rest.le(room);
                    while alive.count() > idle_at && !self.cancel().is_cancelled() {
                        if only_primes {
                            let modulus = Modulus::up_to(MAX_MODULUS + 1, (rest - a).max(V::one()));
                            let fits = alive & products.residue(modulus, &self.d).is_zero();
                            if fits.any() {
                                let (rests, lasts) = (rest.to_array(), last.to_array());
                                for lane in set_bits(fits.bits())
                                    .filter(|&lane| is_prime(rests[lane] as u64))
                                {
                                    self.prover.prove(
                                        &products.exact(lane),
                                        &(rests[lane] as u64).into(),
                                        lasts[lane] as u64,
                                        true,
                                    );
                                }
                            }
                        } else {
                            self.for_base_2.push_selected(alive, [rest, last], products);
                        }
                        if self.for_base_2.len() >= self.tuning.queue {
                            self.test::<2>();
                        }
                        // An idle lane keeps its last rest, which is still fit for a modulus.
                        alive = (rest + step).le(room);
                        rest = V::select(alive, rest + step, rest);
                    }
                    if !self.cancel().is_cancelled() {
                        self.unfinished.push_selected(alive, [rest, step, room, last], products);
                    }
                }
            },
        );
        walks.clear();
        self.walks[usize::from(only_primes)] = std::mem::replace(&mut self.unfinished, walks);
    }

    /// Tests the candidates that wait for one base, and passes on those that are left.
    #[inline(never)]
    fn test<const BASE: u8>(&mut self) {
        let Self { problem, prover, for_base_2, for_base_3, .. } = self;
        let (queue, mut next) =
            if BASE == 2 { (for_base_2, Some(for_base_3)) } else { (for_base_3, None) };
        queue.pad::<Twice<V>>(NO_CANDIDATE);
        V::compiled(
            #[inline(always)]
            || {
                for row in (0..queue.len()).step_by(2 * V::LANES) {
                    let (cells, products) =
                        (queue.cells.load::<Twice<V>>(row), queue.products(row));
                    let mut passed = Twice::one().lt(cells[0]);
                    if problem.criterion.has_fermat_test() {
                        passed = passed & passes::<_, BASE>(cells[0], products, problem);
                    }
                    if let Some(next) = &mut next {
                        next.push_selected(passed, cells, products);
                        continue;
                    }
                    for lane in set_bits(passed.bits()) {
                        let [rest, last] = queue.cells.load::<f64>(row + lane);
                        prover.prove(
                            &products.exact(lane),
                            &(rest as u64).into(),
                            last as u64,
                            false,
                        );
                    }
                }
            },
        );
        queue.clear();
        if BASE == 2 && self.for_base_3.len() >= self.tuning.queue {
            self.test::<3>();
        }
    }
}

/// Whether BASE^n = BASE^d modulo the rest. Lanes with n past the range give anything.
#[inline(always)]
fn passes<V: Vector, const BASE: u8>(rest: V, products: Products, problem: &Problem) -> V::Mask {
    let (mut n, mut carry) = ([V::zero(); MOST_LIMBS], V::zero());
    for (index, limb) in n.iter_mut().enumerate().take(problem.limbs) {
        let Limbs { low, high } = Limbs::product(products.limb(index), rest);
        let over = ((low + carry) * V::splat(1.0 / RADIX)).floor();
        *limb = over.neg_mul_add(V::splat(RADIX), low + carry) + V::splat(BITS_AT_BOTTOM);
        carry = high + over;
    }
    let (m, base, mut x) = (Modulus::new(rest), V::splat(BASE.into()), V::one());
    for (index, limb) in (0..problem.limbs as u32).rev().map(|index| (index, n[index as usize])) {
        for bit in (0..problem.bits.saturating_sub(index * LIMB_BITS).min(LIMB_BITS)).rev() {
            x = m.mul(x, V::select(limb.has_bit(bit), if BASE == 2 { x + x } else { x * base }, x));
        }
    }
    m.reduce(x - m.small_power(base, problem.criterion.d)).is_zero()
}
