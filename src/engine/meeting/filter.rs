//! A Bloom filter that keeps the bits of each key in one word (Putze, Sanders and Singler, 2007). It
//! never denies a key that it was given.
//!
//! The low 52 bits of a key must be about evenly spread, since they serve as its hash. The top ones of
//! them choose the word, and 14 others the pattern of bits in it.

/// Words with four bits set. A key takes one of them, rotated.
static PATTERNS: [u64; 256] = {
    let (mut patterns, mut index, mut random) = ([0u64; 256], 0, 1u64);
    while index < patterns.len() {
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        patterns[index] |= 1 << (random >> 58);
        index += (patterns[index].count_ones() == 4) as usize;
    }
    patterns
};

/// It takes the pattern from the bits of a key from `FIRST_BIT` on. Two filters with different bits err on
/// different keys.
#[derive(Default)]
pub(super) struct Filter<const FIRST_BIT: u32> {
    /// Their number is a power of 2.
    words: Vec<u64>,
}

impl<const FIRST_BIT: u32> Filter<FIRST_BIT> {
    /// Empties it, and gives it at least this many bits.
    pub fn reset(&mut self, bits: usize) {
        self.words.clear();
        self.words.resize((bits / 64 + 1).next_power_of_two(), 0);
    }

    #[inline(always)]
    pub fn insert_all(&mut self, keys: impl Iterator<Item = u64>) {
        let (last, shift) = self.last_and_shift();
        let words = &mut self.words[..=last];
        for key in keys {
            words[(key >> shift) as usize & last] |= Self::pattern(key);
        }
    }

    /// The test of a key. It holds what it needs by value, so that a loop keeps that in registers.
    #[inline(always)]
    pub fn test(&self) -> impl Fn(u64) -> bool + Copy {
        let (last, shift) = self.last_and_shift();
        let words = &self.words[..=last];
        #[inline(always)]
        move |key| !words[(key >> shift) as usize & last] & Self::pattern(key) == 0
    }

    #[inline(always)]
    fn last_and_shift(&self) -> (usize, u32) {
        (self.words.len() - 1, 52 - self.words.len().ilog2())
    }

    #[inline(always)]
    fn pattern(key: u64) -> u64 {
        PATTERNS[usize::from((key >> (FIRST_BIT + 6)) as u8)].rotate_left((key >> FIRST_BIT) as u32)
    }
}
