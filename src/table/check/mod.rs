//! Entries to verdicts.
//!
//! `judge` decides whether one number is in a set and meets some conditions, from the factors in
//! its row if it can. `filter` asks that of every entry and keeps the members. `verify` asks it too,
//! and then checks the factors, the order and the indices, and searches for missing members.

pub(super) mod filter;
mod judge;
pub(super) mod verify;
