//! The arguments that several commands share.
//!
//! | Part | Says |
//! |---|---|
//! | `search`, `conditions` | what to search for, and on which threads |
//! | `long_run` | how to estimate, save, shard and check a search |
//! | `input` | which table to read |
//! | `effort` | how hard to factor one number |
//! | `rows` | how to print members |
//!
//! All read their integers with `numbers`.

pub mod conditions;
pub mod effort;
pub mod input;
pub mod long_run;
pub mod numbers;
pub mod rows;
pub mod search;
