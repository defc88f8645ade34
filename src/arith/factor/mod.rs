//! Factoring.
//!
//! `words` takes one number below 2^128. `stream` takes millions below 2^63, in vectors, and leaves
//! the largest parts to `rho_lanes`. `big` takes one number of any size, within a budget, and `divisors`
//! lists its divisors.

pub(crate) mod big;
pub(crate) mod divisors;
mod rho_lanes;
pub(crate) mod stream;
pub(crate) mod words;
