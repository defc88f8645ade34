//! Arithmetic. Nothing here knows the paper. Each part uses only those before it, except that `word`
//! takes the types of words from `modular`.
//!
//! | Part | Holds |
//! |---|---|
//! | `word`, `big`, `rational` | machine integers, big integers and fractions |
//! | `vector` | vectors of doubles that hold integers, and tables of them |
//! | `modular` | products and inverses modulo a number of any size |
//! | `primes` | sieves and tests of primality |
//! | `factor` | factoring, from words to thousands of digits |

pub(crate) mod big;
pub(crate) mod factor;
pub(crate) mod modular;
pub(crate) mod primes;
pub(crate) mod rational;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod vector;
pub(crate) mod word;
