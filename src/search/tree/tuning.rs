//! The tuning constants. None can change an answer, and the tests vary them all.
//!
//! Costs are in cycles, measured with AVX-512; only their ratios matter. They use no function of
//! the system's mathematics library, so the cut of the work is the same on every machine.

use super::super::estimate::prime_count;

#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    /// Nodes that share one inversion for each prime. More would leave the second-level cache.
    pub batch: usize,
    /// Rows that a queue collects before they are taken, so that reading does not wait for writing.
    pub queue: usize,
    /// Up to this many multiples of q, trying each is cheaper than solving for the good one.
    pub most_steps: f64,
    /// Trying one prime at one node.
    pub pair_cost: f64,
    /// Sorting a node into a batch.
    pub node_cost: f64,
    /// Fermat's test of one candidate up to 2^48, and of one above.
    pub fermat_cost: f64,
    pub wide_cost: f64,
    /// Making one candidate of a walk, and each 48 bits of primes in the test for smoothness.
    pub candidate_cost: f64,
    pub smooth_cost: f64,
    /// Roots above this multiple of the cube root of STOP are found from their cofactors.
    pub turn: f64,
    /// The tree stops at roots and second primes of these multiples of the cube root of STOP,
    /// except where their product is below `pair_bound` times the square root.
    pub root_bound: f64,
    pub second_bound: f64,
    pub pair_bound: f64,
    /// Sharing the work with the sweep and the cofactor search must cost less than this multiple
    /// of the tree alone.
    pub share_below: f64,
    /// In the sweep: one multiplier in one pass, and one root of a multiplier that passes.
    pub pass_cost: f64,
    pub hit_cost: f64,
    /// The work is cut into about this many units, within the two bounds on their cost.
    pub units: f64,
    pub least_unit_cost: f64,
    pub most_unit_cost: f64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            batch: 2048, queue: 256,
            most_steps: 12.0,
            pair_cost: 2.0,
            node_cost: 60.0,
            fermat_cost: 16.0,
            wide_cost: 200.0,
            candidate_cost: 3.0,
            smooth_cost: 0.05,
            turn: 2.5,
 root_bound: 1.7, second_bound: 1.5, pair_bound: 30.0, share_below: 1.0, pass_cost: 0.2, hit_cost: 6.0,
            units: 4096.0,
            least_unit_cost: 1e7,
            most_unit_cost: 2e9,
        }
    }
}

impl Tuning {
    pub fn from_env() -> Self { // TEMP
        let mut t = Self::default();
        let e = |n: &str, v: &mut f64| { if let Ok(s) = std::env::var(n) { *v = s.parse().unwrap() } };
        let mut b = t.batch as f64; e("BATCH", &mut b); t.batch = b as usize; let mut b = t.queue as f64; e("QUEUE", &mut b); t.queue = b as usize;
        e("STEPS", &mut t.most_steps); e("PAIR", &mut t.pair_cost); e("NODE", &mut t.node_cost); e("FERMAT", &mut t.fermat_cost);
        e("CAND", &mut t.candidate_cost); e("SMOOTH", &mut t.smooth_cost); e("UNITS", &mut t.units); e("LEAST", &mut t.least_unit_cost);
        e("X", &mut t.root_bound); e("Y", &mut t.second_bound); e("Z", &mut t.pair_bound); e("SHARE", &mut t.share_below); e("HIT", &mut t.hit_cost);
        t
    }

    /// Branching at a node whose primes are below `limit`, without its children.
    pub(super) fn branch_cost(&self, limit: f64) -> f64 {
        self.node_cost + self.pair_cost * prime_count(limit)
    }

    /// Walking one candidate up to 2^48 whose primes must be below `limit`.
    pub(super) fn walk_cost(&self, limit: f64) -> f64 {
        self.candidate_cost + self.fermat_cost.min(self.smooth_cost * prime_count(limit))
    }
}
