//! Primality for millions of words: a block of numbers that is asked about often gets sieved.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use super::primality::is_prime;
use super::sieve::primes_in;

/// With a bit for each odd number, all blocks together take 16 MiB.
const WIDTH: u64 = 1 << 20;
const BLOCKS: usize = 256;

/// This many tests cost about as much as sieving a block.
const TESTS_PER_SIEVE: u32 = 2000;

struct Block {
    tests: AtomicU32,
    bits: OnceLock<Vec<u64>>,
}

static CACHE: [Block; BLOCKS] =
    [const { Block { tests: AtomicU32::new(0), bits: OnceLock::new() } }; BLOCKS];

/// The same answer as [`is_prime`].
#[inline]
pub(crate) fn is_prime_cached(n: u64) -> bool {
    let block = usize::try_from(n / WIDTH).ok().and_then(|index| CACHE.get(index));
    let Some(block) = block.filter(|_| n % 2 == 1) else { return is_prime(n) };
    if let Some(bits) = block.bits.get() {
        return bits[(n % WIDTH / 128) as usize] >> (n / 2 % 64) & 1 == 1;
    } else if block.tests.fetch_add(1, Ordering::Relaxed) == TESTS_PER_SIEVE {
        block.bits.get_or_init(|| sieve(n - n % WIDTH));
    }
    is_prime(n)
}

fn sieve(start: u64) -> Vec<u64> {
    let mut bits = vec![0; WIDTH as usize / 128];
    for p in primes_in(start.max(3)..start + WIDTH) {
        bits[(p % WIDTH / 128) as usize] |= 1 << (p / 2 % 64);
    }
    bits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sieved_blocks_agree_with_the_test_at_their_edges() {
        for edge in [0, 1, 2, BLOCKS as u64].map(|block| block * WIDTH) {
            // The second round finds the blocks sieved.
            for n in (0..2).flat_map(|_| edge.saturating_sub(10_000)..edge + 10_000) {
                assert_eq!(is_prime_cached(n), num_prime::nt_funcs::is_prime64(n), "{n}");
            }
        }
        assert!([0, 1, 2, BLOCKS - 1].iter().all(|&block| CACHE[block].bits.get().is_some()));
    }
}
