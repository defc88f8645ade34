//! The small primes. They almost never fail, so all their multiples are stamped from patterns,
//! and the few with s_p(m) < p are taken back.

use std::ops::Range;

use super::weight;

const GROUPS: [&[u64]; 6] =
    [&[2, 3, 5, 7, 11], &[13, 17, 19], &[23, 29], &[31, 37], &[41, 43], &[47, 53]];

pub(super) const LEAST_UNSTAMPED: u64 = 59;

pub(super) struct Stamps {
    /// Those of the groups that are allowed.
    primes: Vec<u64>,
    /// One period of their weights, for each group.
    patterns: Vec<Vec<u16>>,
}

impl Stamps {
    pub fn new(allows: impl Fn(u64) -> bool) -> Self {
        let pattern = |primes: &[u64]| {
            let mut cells = vec![0; primes.iter().product::<u64>() as usize];
            for &p in primes.iter().filter(|&&p| allows(p)) {
                let weight = weight(p);
                cells.iter_mut().step_by(p as usize).for_each(|cell| *cell += weight);
            }
            cells
        };
        let primes = GROUPS.into_iter().flatten().copied().filter(|&p| allows(p)).collect();
        Self { primes, patterns: GROUPS.into_iter().map(pattern).collect() }
    }

    /// Makes the cells of a block, with the weights of the small primes.
    pub fn fill(&self, block: &Range<u64>, cells: &mut Vec<u16>) {
        cells.clear();
        cells.resize((block.end - block.start) as usize, 0);
        for pattern in &self.patterns {
            let phase = (block.start % pattern.len() as u64) as usize;
            let (head, tail) =
                cells.split_at_mut((pattern.len() - phase).min((block.end - block.start) as usize));
            add(head, &pattern[phase..]);
            tail.chunks_mut(pattern.len()).for_each(|period| add(period, pattern));
        }
        for &p in &self.primes {
            let (top, weight) = (p.pow((block.end - 1).ilog(p)), weight(p));
            for_each_failure(block, p, 0, top, p - 1, &mut |m| {
                cells[(m - block.start) as usize] -= weight
            });
        }
    }
}

fn add(cells: &mut [u16], weights: &[u16]) {
    cells.iter_mut().zip(weights).for_each(|(cell, weight)| *cell += weight);
}

/// Visits the multiples of p in `block` that add to `prefix` digits from `place` down, with a sum
/// of at most `spare`.
fn for_each_failure(
    block: &Range<u64>,
    p: u64,
    prefix: u64,
    place: u64,
    spare: u64,
    visit: &mut impl FnMut(u64),
) {
    if place == 1 {
        if block.contains(&prefix) {
            visit(prefix);
        }
        return;
    }
    let digits =
        block.start.saturating_sub(prefix) / place..=((block.end - 1 - prefix) / place).min(spare);
    for digit in digits {
        for_each_failure(block, p, prefix + digit * place, place / p, spare - digit, visit);
    }
}
