//! Finds the heads and tails of one coset that have equal residues.
//!
//! The tails go into a filter, which stops all but a hundredth of the heads. Those go into a second
//! filter, which stops nearly all tails. The few that are left on both sides meet in a hash table.

use super::filter::Filter;
use super::group::{Cosets, Group};
use super::products::{Factors, Run};
use super::side::{Name, Side};
use crate::arith::modular::modulus::Modulus;
use crate::arith::vector::prefetch::prefetch;
use crate::arith::vector::{MAX_LANES, Vector};

/// The keys that are made in vectors before they are used one by one.
const CHUNK: usize = 512;

/// How far ahead the columns are fetched.
const RUNS_AHEAD: usize = 10;
const COLUMNS_AHEAD: usize = 64;

/// The survivors that are named together.
const NAMED: usize = 256;

/// The bits for each key of the later filters, which are small.
const SPARSE_BITS: usize = 32;

/// A residue, and the place of its product in the runs.
type Survivor = (u64, u32);

/// A head or a tail that has passed all filters.
pub(super) struct Half {
    key: u64,
    pub weight: u16,
    /// Its prefix and its suffix.
    pub names: [Name; 2],
}

/// What is known of one side in the present coset.
#[derive(Default)]
struct Sifted {
    runs: Vec<Run>,
    survivors: Vec<Survivor>,
    factors: Vec<Factors>,
    halves: Vec<Half>,
}

impl Sifted {
    /// Names and weighs the survivors. Each step reads a list that is far larger than the cache, so it
    /// asks for what the next will need.
    fn name(&mut self, side: &Side) {
        self.factors.clear();
        self.factors
            .extend(side.products.factors(&self.runs, self.survivors.iter().map(|it| it.1)));
        self.halves.clear();
        for (survivors, factors) in self.survivors.chunks(NAMED).zip(self.factors.chunks(NAMED)) {
            factors.iter().for_each(|&it| side.products.prefetch_names(it));
            let start = self.halves.len();
            for (&(key, _), &factors) in survivors.iter().zip(factors) {
                let names = side.products.names(factors);
                names.iter().for_each(|&name| side.prefetch_weight(name));
                self.halves.push(Half { key, weight: 0, names });
            }
            for half in &mut self.halves[start..] {
                half.weight = side.weight(half.names[0]) + side.weight(half.names[1]);
            }
        }
    }
}

/// A hash table of the tails, whose keys serve as their hashes.
#[derive(Default)]
struct Chains {
    /// The last tail of each bucket, and for each tail the one before it in its bucket.
    lasts: Vec<u32>,
    earlier: Vec<u32>,
}

impl Chains {
    const END: u32 = u32::MAX;

    fn fill(&mut self, tails: &[Half]) {
        self.lasts.clear();
        self.lasts.resize((2 * tails.len()).next_power_of_two(), Self::END);
        self.earlier.clear();
        for (place, tail) in (0..).zip(tails) {
            let bucket = self.bucket(tail.key);
            self.earlier.push(std::mem::replace(&mut self.lasts[bucket], place));
        }
    }

    /// The places of the tails that may have this key.
    #[inline]
    fn places(&self, key: u64) -> impl Iterator<Item = usize> {
        let link = |place: u32| (place != Self::END).then_some(place as usize);
        std::iter::successors(link(self.lasts[self.bucket(key)]), move |&it| link(self.earlier[it]))
    }

    #[inline]
    fn bucket(&self, key: u64) -> usize {
        (key >> (52 - self.lasts.len().ilog2())) as usize & (self.lasts.len() - 1)
    }
}

/// It keeps its memory from one coset to the next.
pub(super) struct Join {
    bits_per_tail: usize,
    first: Filter<2>,
    second: Filter<16>,
    heads: Sifted,
    tails: Sifted,
    chains: Chains,
}

impl Join {
    pub fn new(bits_per_tail: usize) -> Self {
        let (first, second, heads, tails, chains) = Default::default();
        Self { bits_per_tail, first, second, heads, tails, chains }
    }

    /// Matches one coset. [`Join::matches`] then has the result.
    #[inline(always)]
    pub fn run<V: Vector>(
        &mut self,
        [all_heads, all_tails]: [&Side; 2],
        group: &Group,
        cosets: &Cosets,
        coset: usize,
    ) {
        let Self { first, second, heads, tails, chains, .. } = self;
        let modulus = group.in_doubles();
        let count = all_tails.products.runs(coset, cosets, &mut tails.runs);
        first.reset(count * self.bits_per_tail);
        insert::<V>(&all_tails.products.columns, &tails.runs, modulus, first);

        all_heads.products.runs(coset, cosets, &mut heads.runs);
        sift::<V, _>(
            &all_heads.products.columns,
            &heads.runs,
            modulus,
            first,
            &mut heads.survivors,
        );
        second.reset(heads.survivors.len() * SPARSE_BITS);
        second.insert_all(heads.survivors.iter().map(|head| head.0));
        sift::<V, _>(
            &all_tails.products.columns,
            &tails.runs,
            modulus,
            second,
            &mut tails.survivors,
        );

        first.reset(tails.survivors.len() * SPARSE_BITS);
        first.insert_all(tails.survivors.iter().map(|tail| tail.0));
        heads.survivors.retain(|head| first.test()(head.0));
        second.reset(heads.survivors.len() * SPARSE_BITS);
        second.insert_all(heads.survivors.iter().map(|head| head.0));
        tails.survivors.retain(|tail| second.test()(tail.0));
        heads.name(all_heads);
        tails.name(all_tails);
        chains.fill(&tails.halves);
    }

    /// Each head and tail that match.
    pub fn matches(&self) -> impl Iterator<Item = (&Half, &Half)> {
        self.heads.halves.iter().flat_map(move |head| {
            let tails = self.chains.places(head.key).map(|place| &self.tails.halves[place]);
            tails.filter(|tail| tail.key == head.key).map(move |tail| (head, tail))
        })
    }
}

/// Puts the products in the runs into a filter.
#[inline(never)]
fn insert<V: Vector>(columns: &[f64], runs: &[Run], modulus: Modulus<f64>, filter: &mut Filter<2>) {
    for_each_chunk::<V>(
        columns,
        runs,
        modulus,
        #[inline(always)]
        |keys| filter.insert_all(keys.iter().map(|key| key.to_bits())),
    );
}

/// Sets `survivors` to the products that pass a filter.
#[inline(never)]
fn sift<V: Vector, const FIRST_BIT: u32>(
    columns: &[f64],
    runs: &[Run],
    modulus: Modulus<f64>,
    filter: &Filter<FIRST_BIT>,
    survivors: &mut Vec<Survivor>,
) {
    let mut before = 0;
    survivors.clear();
    for_each_chunk::<V>(
        columns,
        runs,
        modulus,
        #[inline(always)]
        |keys| {
            // The loop is short and has no call, so that many loads from the filter are under way at once.
            let (passes, mut places, mut found) = (filter.test(), [0u16; CHUNK + MAX_LANES], 0);
            let (eights, rest) = keys.as_chunks::<8>();
            let mut note = |place: usize| {
                places[found] = place as u16;
                found += 1;
            };
            for (start, eight) in (0..).step_by(8).zip(eights) {
                for (offset, key) in eight.iter().enumerate() {
                    if passes(key.to_bits()) {
                        note(start + offset);
                    }
                }
            }
            (keys.len() - rest.len()..keys.len())
                .filter(|&place| passes(keys[place].to_bits()))
                .for_each(note);
            let survivor =
                |&place: &u16| (keys[usize::from(place)].to_bits(), before + u32::from(place));
            survivors.extend(places[..found].iter().map(survivor));
            before += keys.len() as u32;
        },
    );
}

/// Gives the keys of the products in the runs, in order. The key of a residue r in [0, m) is the double
/// 2^52 (1 + r / m), whose low 52 bits are that fraction. As m < 2^50, different residues have different keys.
#[inline(always)]
fn for_each_chunk<V: Vector>(
    columns: &[f64],
    runs: &[Run],
    modulus: Modulus<f64>,
    mut take: impl FnMut(&[f64]),
) {
    V::compiled(
        #[inline(always)]
        || {
            let (modulus, one) = (Modulus::<V>::broadcast(modulus), V::splat((1u64 << 52) as f64));
            let (mut keys, mut len, scale) =
                ([0.0; CHUNK + MAX_LANES], 0, one * modulus.reciprocal);
            for (number, run) in runs.iter().enumerate() {
                // The columns are far larger than the cache, and most runs are too short for the
                // processor to foresee.
                if let Some(later) = runs.get(number + RUNS_AHEAD) {
                    for offset in (0..COLUMNS_AHEAD).step_by(8) {
                        prefetch(columns, (later.start as usize + offset).min(later.end as usize));
                    }
                }
                let (factor, mut start, end) =
                    (V::splat(run.factor), run.start as usize, run.end as usize);
                while start < end {
                    for offset in (0..V::LANES).step_by(8) {
                        prefetch(columns, (start + COLUMNS_AHEAD + offset).min(end));
                    }
                    let residues = modulus.mul(V::load(&columns[start..start + V::LANES]), factor);
                    modulus
                        .least(residues)
                        .mul_add(scale, one)
                        .store(&mut keys[len..len + V::LANES]);
                    (len, start) = (len + V::LANES.min(end - start), start + V::LANES);
                    if len >= CHUNK {
                        take(&keys[..len]);
                        len = 0;
                    }
                }
            }
            take(&keys[..len]);
        },
    );
}
