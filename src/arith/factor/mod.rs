//! Factoring.
//!
//! `words` takes one number below 2^128. `stream` takes millions below 2^63, in vectors, and leaves
//! the largest parts to `rho_lanes`. `big` takes one number of any size, within a budget.

pub(crate) mod big;
mod rho_lanes;
pub(crate) mod stream;
pub(crate) mod words;
