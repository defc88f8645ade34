//! The products of prefixes and suffixes that fit, laid out so that those of one coset are a few long *runs*.
//!
//! A run is one *row* times some consecutive *columns*. The columns are sorted by coset, and then by
//! the room that they need. A prefix with much room is a row, and its suffixes are columns. The
//! prefixes with little room are many and have few suffixes, so for them the two change places, as in
//! Dirichlet's hyperbola method.
//!
//! Rooms are compared only in coarse steps, which adds some products that do not fit.

use std::ops::Range;

use super::group::Cosets;
use crate::arith::modular::modulus::Modulus;
use crate::arith::vector::MAX_LANES;
use crate::arith::vector::prefetch::prefetch;
use crate::query::estimate::ln;

/// A prefix with the room that it leaves, or a suffix with the least room that it fits.
#[derive(Clone, Copy)]
pub(super) struct Entry<N> {
    pub residue: f64,
    pub name: N,
    pub room: u16,
}

#[derive(Clone, Copy)]
struct Row {
    residue: f64,
    coset: u32,
    /// It takes the columns of this many steps.
    steps: u32,
}

/// Some rows and their columns.
struct Block {
    rows: Range<usize>,
    are_rows_prefixes: bool,
    /// For each coset and each of its `steps`, the first column, and last the end of all.
    starts: Vec<u32>,
    steps: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Run {
    pub factor: f64,
    pub start: u32,
    pub end: u32,
    row: u32,
    /// How many products the earlier runs have.
    before: u32,
}

/// The row and the column of a product.
#[derive(Clone, Copy)]
pub(super) struct Factors {
    row: u32,
    column: u32,
}

/// An `N` names a prefix or a suffix.
#[derive(Default)]
pub(super) struct Products<N> {
    blocks: Vec<Block>,
    rows: Vec<Row>,
    row_names: Vec<N>,
    /// The residues of the columns, and a vector's worth of zeros.
    pub columns: Vec<f64>,
    column_names: Vec<N>,
    /// Room for the counting sort.
    slots: Vec<u32>,
}

impl<N: Copy + Default> Products<N> {
    pub fn clear(&mut self) {
        self.blocks.clear();
        self.rows.clear();
        self.row_names.clear();
        self.columns.clear();
        self.column_names.clear();
    }

    /// Adds each prefix times each suffix that fits its room.
    #[inline(always)]
    pub fn add(
        &mut self,
        prefixes: &[Entry<N>],
        suffixes: &[Entry<N>],
        cosets: &Cosets,
        steps_per_e: f64,
    ) {
        let rooms =
            prefixes.iter().chain(suffixes).map(|it| usize::from(it.room) + 1).max().unwrap_or(0);
        let [leaving, needing] = [prefixes, suffixes].map(|entries| {
            let mut counts = vec![0; rooms];
            entries.iter().for_each(|entry| counts[usize::from(entry.room)] += 1);
            counts
        });
        // The rows are the prefixes from the turn up, and the suffixes below it. It makes them fewest.
        let (mut turn, mut change, mut best_change) = (0, 0, 0);
        for room in 0..rooms {
            change += i64::from(needing[room]) - i64::from(leaving[room]);
            if change < best_change {
                (turn, best_change) = (room + 1, change);
            }
        }
        if turn < rooms {
            let steps = steps(needing.iter(), cosets, steps_per_e);
            let step = |entry: &Entry<N>| Some(steps[usize::from(entry.room)]);
            let row_step =
                |entry: &Entry<N>| step(entry).filter(|_| usize::from(entry.room) >= turn);
            self.add_block((prefixes, row_step), (suffixes, step), true, cosets);
        }
        if turn > 0 {
            let steps = steps(leaving[..turn].iter().rev(), cosets, steps_per_e);
            let step = |entry: &Entry<N>| Some(steps[(turn - 1).checked_sub(entry.room.into())?]);
            self.add_block((suffixes, step), (prefixes, step), false, cosets);
        }
    }

    pub fn finish(&mut self) {
        self.columns.extend([0.0; MAX_LANES]);
    }

    /// Sets `runs` to those of one coset, and gives the number of their products.
    #[inline(always)]
    pub fn runs(&self, coset: usize, cosets: &Cosets, runs: &mut Vec<Run>) -> usize {
        let small = Modulus::new(cosets.modulus.into());
        runs.clear();
        for Block { rows, starts, steps, .. } in &self.blocks {
            // Each load from `starts` may miss the cache, so all are asked for first.
            let (first_run, mut last) = (runs.len(), (u32::MAX, 0));
            for (row, &Row { residue, coset: own, steps: taken }) in
                rows.clone().zip(&self.rows[rows.clone()])
            {
                if own != last.0 {
                    last = (own, (cosets.quotient(coset, own as usize, small) * steps) as u32);
                }
                runs.push(Run {
                    factor: residue,
                    start: last.1,
                    end: last.1 + taken,
                    row: row as u32,
                    before: 0,
                });
            }
            for number in first_run..runs.len() {
                if let Some(later) = runs.get(number + 24) {
                    prefetch(starts, later.start as usize);
                    prefetch(starts, later.end as usize);
                }
                let run = &mut runs[number];
                (run.start, run.end) = (starts[run.start as usize], starts[run.end as usize]);
            }
        }
        let (mut len, mut before) = (0, 0u32);
        for number in 0..runs.len() {
            let run = runs[number];
            runs[len] = Run { before, ..run };
            len += usize::from(run.start < run.end);
            before =
                before.checked_add(run.end - run.start).expect("a coset has under 2^32 products");
        }
        runs.truncate(len);
        before as usize
    }

    /// The factors of the products at some ascending places in the runs.
    pub fn factors(
        &self,
        mut runs: &[Run],
        places: impl Iterator<Item = u32>,
    ) -> impl Iterator<Item = Factors> {
        places.map(move |place| {
            runs = &runs[runs[1..].iter().take_while(|run| run.before <= place).count()..];
            let Run { row, start, before, .. } = runs[0];
            Factors { row, column: start + (place - before) }
        })
    }

    #[inline]
    pub fn prefetch_names(&self, Factors { row, column }: Factors) {
        prefetch(&self.row_names, row as usize);
        prefetch(&self.column_names, column as usize);
    }

    /// The names of the prefix and the suffix.
    #[inline]
    pub fn names(&self, Factors { row, column }: Factors) -> [N; 2] {
        let names = [self.row_names[row as usize], self.column_names[column as usize]];
        let block = self.blocks.iter().find(|block| block.rows.contains(&(row as usize)));
        if block.is_some_and(|block| block.are_rows_prefixes) {
            names
        } else {
            [names[1], names[0]]
        }
    }

    /// Each list comes with the step of an entry, if that takes part. A row takes the columns up to its
    /// own step.
    #[inline(always)]
    fn add_block(
        &mut self,
        (rows, row_step): (&[Entry<N>], impl Fn(&Entry<N>) -> Option<u32>),
        (columns, column_step): (&[Entry<N>], impl Fn(&Entry<N>) -> Option<u32>),
        are_rows_prefixes: bool,
        cosets: &Cosets,
    ) {
        let small = Modulus::new(cosets.modulus.into());
        let mut named = Vec::new();
        for entry in rows {
            if let Some(step) = row_step(entry) {
                let coset = cosets.of(entry.residue, small) as u32;
                named.push((Row { residue: entry.residue, coset, steps: step + 1 }, entry.name));
            }
        }
        // Rows of one coset share their columns, which then stay in the cache.
        named.sort_unstable_by_key(|(row, _)| (row.coset, row.steps));
        let steps = named.iter().map(|(row, _)| row.steps as usize).max().unwrap_or(0);
        let rows = self.rows.len()..self.rows.len() + named.len();
        self.rows.extend(named.iter().map(|it| it.0));
        self.row_names.extend(named.iter().map(|it| it.1));

        // A counting sort. While it runs, starts[i + 1] is the next free place of slot i.
        let mut starts = vec![0; cosets.len() * steps + 2];
        self.slots.clear();
        for entry in columns {
            let step = column_step(entry).filter(|&step| (step as usize) < steps);
            let slot = step
                .map_or(u32::MAX, |step| (cosets.of(entry.residue, small) * steps) as u32 + step);
            if slot != u32::MAX {
                starts[slot as usize + 2] += 1;
            }
            self.slots.push(slot);
        }
        let mut end = self.columns.len() as u32;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        self.columns.resize(end as usize, 0.0);
        self.column_names.resize(end as usize, N::default());
        for (entry, slot) in
            columns.iter().zip(self.slots.iter().copied()).filter(|&(_, slot)| slot != u32::MAX)
        {
            let place = &mut starts[slot as usize + 1];
            self.columns[*place as usize] = entry.residue;
            self.column_names[*place as usize] = entry.name;
            *place += 1;
        }
        self.blocks.push(Block { rows, are_rows_prefixes, starts, steps });
    }
}

/// For each room, its step, given how many columns have each. The steps ascend from 0, and follow the
/// logarithm of the number of columns so far.
fn steps<'a>(counts: impl Iterator<Item = &'a u32>, cosets: &Cosets, steps_per_e: f64) -> Vec<u32> {
    let mut so_far = 0;
    let step = |count: &u32| {
        so_far += count;
        let for_each_coset = f64::from(so_far) / cosets.len() as f64;
        (steps_per_e * ln(for_each_coset.max(1.0))) as u32
    };
    counts.map(step).collect()
}
