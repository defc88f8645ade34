//! The innermost step: for one prime q and many nodes, find the candidates that q divides.
//!
//! At each node that needs 1 / step modulo q. The nodes share one inversion by Montgomery's
//! trick, which leaves three modular products a node.

use super::node::{EMPTY_NODE, LIMIT_COLUMN, NodeTable, Nodes, SPAN_COLUMN};
use super::tables::Tables;
use crate::arith::columns::Columns;
use crate::arith::long::Long;
use crate::arith::modulus::{MAX_MODULUS, MAX_SMALL_MODULUS, Modulus};
use crate::arith::vector::{Mask, Vector};
use crate::arith::word::remainder;

/// Nodes whose first candidate is a multiple of the prime q in `limit`, with d mod (q - 1).
pub(super) type Hits = Columns<8>;

pub(super) const EMPTY_HIT: [f64; 8] = [1.0, 0.0, 2.0, 0.0, 1.0, -1.0, 2.0, 0.0];

/// Nodes in order of falling limit, so that those that admit a prime come first.
#[derive(Default)]
pub(super) struct Batch {
    nodes: NodeTable,
    vectors: Vec<Summary>,
    /// For each node: the product of the steps before it, times its first candidate, modulo q;
    /// and its step modulo q, with 1 in place of 0.
    prefixes: Columns<2>,
    /// The least k for which q divides each node's candidate.
    offsets: Columns<1>,
    /// Whether any product or candidate is above 2^48, or any limit above 2^26.
    wide: bool,
    keys: Vec<u64>,
}

/// Bounds for the nodes of one vector.
struct Summary {
    span: f64,
    /// The greatest limit here or in any later vector.
    limit: f64,
}

impl Batch {
    /// Takes all nodes from `pool`. Nodes of like limit and span end up in one vector.
    pub fn fill(&mut self, pool: &mut NodeTable, lanes: usize) {
        pool.pad(lanes, EMPTY_NODE);
        // The top bits of a double are a logarithm.
        let key = |(row, (limit, span)): (usize, (&f64, &f64))| {
            !(limit.to_bits() >> 50) << 48 | span.to_bits() >> 52 << 32 | row as u64
        };
        self.keys.clear();
        self.keys.extend(pool.column(LIMIT_COLUMN).iter().zip(pool.column(SPAN_COLUMN)).enumerate().map(key));
        self.keys.sort_unstable();
        self.nodes.resize(pool.len());
        self.prefixes.resize(pool.len());
        self.offsets.resize(pool.len());
        self.wide = false;
        for (row, &key) in self.keys.iter().enumerate() {
            let node = Nodes::<f64>::from_row(pool.load(key as u32 as usize));
            self.wide |= node.product.high.max(node.last()) > MAX_MODULUS as f64;
            self.wide |= node.limit > MAX_SMALL_MODULUS as f64;
            self.nodes.store(row, node.to_row());
        }
        pool.resize(0);

        let greatest = |values: &[f64]| values.iter().copied().fold(0.0, Vector::max);
        let spans = self.nodes.column(SPAN_COLUMN).chunks(lanes);
        let limits = self.nodes.column(LIMIT_COLUMN).chunks(lanes);
        self.vectors.clear();
        self.vectors.extend(spans.zip(limits).rev().scan(0.0, |limit, (spans, limits)| {
            *limit = greatest(limits).max(*limit);
            Some(Summary { span: greatest(spans), limit: *limit })
        }));
        self.vectors.reverse();
    }

    /// Forgets the vectors that admit no prime from q up, and says whether any are left.
    pub fn narrow_to(&mut self, q: u64) -> bool {
        while self.vectors.pop_if(|vector| vector.limit <= q as f64).is_some() {}
        !self.vectors.is_empty()
    }

    /// Appends to `hits` every node that may have a child for the prime q.
    pub fn try_prime<V: Vector>(&mut self, q: u64, tables: &Tables, hits: &mut Hits) {
        V::compiled(
            #[inline(always)]
            || {
                if self.wide {
                    self.find_offsets::<V, true>(Modulus::splat(q as f64));
                    self.try_offsets::<V, true>(q, tables, hits);
                } else {
                    self.find_offsets::<V, false>(Modulus::splat(q as f64));
                    self.try_offsets::<V, false>(q, tables, hits);
                }
                if remainder(tables.d, q) == 0 {
                    self.try_divisible_steps::<V>(q, tables, hits);
                }
            },
        );
    }

    /// Sets each offset to -first / step modulo q, or to anything where q divides the step.
    #[inline(always)]
    fn find_offsets<V: Vector, const WIDE: bool>(&mut self, q: Modulus<V>) {
        let rows = (0..self.vectors.len()).map(|vector| vector * V::LANES);
        let mut running = V::one();
        for row in rows.clone() {
            let node = Nodes::<V>::from_row(self.nodes.load(row));
            let step = q.reduce(node.step);
            let step = V::select(step.is_zero(), V::one(), step);
            let first = if WIDE { q.reduce_long(node.first) } else { node.first.high };
            self.prefixes.store(row, [q.mul(running, first), step]);
            running = mul_residues::<V, WIDE>(q, running, step);
        }
        let mut negated_inverse = V::zero() - q.euclid(running).inverse;
        for row in rows.rev() {
            let [prefix, step] = self.prefixes.load::<V>(row);
            self.offsets.store(row, [q.least(mul_residues::<V, WIDE>(q, negated_inverse, prefix))]);
            negated_inverse = mul_residues::<V, WIDE>(q, negated_inverse, step);
        }
    }

    #[inline(always)]
    fn try_offsets<V: Vector, const WIDE: bool>(&self, prime: u64, tables: &Tables, hits: &mut Hits) {
        let (q, korselt) = (Modulus::<V>::splat(prime as f64), Modulus::splat((prime - 1) as f64));
        let d = V::splat(remainder(tables.d, prime - 1) as f64);
        let largest = V::splat(tables.largest_with_prime(prime));
        let most_span = tables.tuning.most_steps * prime as f64;
        for (vector, summary) in self.vectors.iter().enumerate() {
            let node = Nodes::<V>::from_row(self.nodes.load(vector * V::LANES));
            let [k] = self.offsets.load::<V>(vector * V::LANES);
            let rest = k.mul_add(node.step, node.first.high);
            let mut alive = k.le(node.span);
            if summary.span < most_span {
                let (product, rest) = if WIDE {
                    let rest = korselt.reduce_long(node.first) + korselt.mul(k, node.step);
                    (korselt.reduce_long(node.product), rest)
                } else {
                    (korselt.reduce(node.product.high), rest)
                };
                let excess = korselt.mul(product, rest) - d;
                let room = summary.span - prime as f64;
                alive = alive & reaches_zero(excess, product, node.step, room, prime as f64, korselt);
                if !alive.any() {
                    continue;
                }
            }
            let node = Nodes::<V>::from_row(self.nodes.load(vector * V::LANES));
            alive = alive & q.value.lt(node.limit) & rest.le(largest) & !q.reduce(node.step).is_zero();
            if alive.any() {
                push_hits(hits, alive, Nodes { limit: q.value, ..node.skip(k) }, d);
            }
        }
    }

    /// A prime of d can divide the step and so every candidate. Taking k in steps of 1 / q makes
    /// those nodes look like the others.
    #[inline(always)]
    fn try_divisible_steps<V: Vector>(&self, prime: u64, tables: &Tables, hits: &mut Hits) {
        let q = Modulus::<V>::splat(prime as f64);
        let d = V::splat(remainder(tables.d, prime - 1) as f64);
        let largest = V::splat(tables.largest_with_prime(prime));
        for row in (0..self.vectors.len()).map(|vector| vector * V::LANES) {
            let node = Nodes::<V>::from_row(self.nodes.load(row));
            let divisible = q.reduce(node.step).is_zero() & q.reduce_long(node.first).is_zero();
            let alive = divisible & q.value.lt(node.limit) & node.first.high.le(largest);
            let (step, span) = (node.step / q.value, node.span * q.value);
            push_hits(hits, alive, Nodes { step, span, limit: q.value, ..node }, d);
        }
    }
}

#[inline(always)]
fn mul_residues<V: Vector, const WIDE: bool>(q: Modulus<V>, a: V, b: V) -> V {
    if WIDE { q.mul(a, b) } else { q.reduce(a * b) }
}

/// Whether m = q - 1 divides n - d, given as `excess`, now or at a later multiple of q, of which
/// there are some while `room` lasts. As q = 1 modulo m, each adds product * step to n.
#[inline(always)]
fn reaches_zero<V: Vector>(excess: V, product: V, step: V, mut room: f64, q: f64, m: Modulus<V>) -> V::Mask {
    let mut turns = excess * m.reciprocal;
    let mut nearest = turns.fraction().abs();
    if room >= 0.0 {
        let rise = m.mul(product, step) * m.reciprocal;
        while room >= 0.0 {
            turns = turns + rise;
            nearest = nearest.min_abs(turns.fraction());
            room -= q;
        }
    }
    // A fraction of denominator m that is not an integer is at least 1 / m from one.
    nearest.lt(m.reciprocal * V::splat(0.5))
}

#[inline(always)]
fn push_hits<V: Vector>(hits: &mut Hits, mask: V::Mask, nodes: Nodes<V>, d: V) {
    let Nodes { product: Long { high, low }, first, step, span, limit } = nodes;
    hits.push_selected(mask, [high, low, first.high, first.low, step, span, limit, d]);
}
