//! Words, vectors, big integers, primes and factoring. Nothing here knows the paper.

pub(crate) mod batch_inversion;
pub(crate) mod big;
pub(crate) mod big_factor;
pub(crate) mod columns;
pub(crate) mod expression;
pub(crate) mod factor;
pub(crate) mod factor_stream;
mod limbs;
pub(crate) mod long;
pub(crate) mod lucas;
pub(crate) mod mobius;
pub(crate) mod modulus;
pub(crate) mod montgomery;
pub(crate) mod primality;
pub(crate) mod prime_cache;
pub(crate) mod rational;
mod rho_lanes;
pub(crate) mod ring;
pub(crate) mod sieve;
pub(crate) mod small_primes;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod vector;
pub(crate) mod wide_modulus;
pub(crate) mod word;
