//! Entries to verdicts.

pub(crate) mod filter;
pub(crate) mod judge;
pub(crate) mod verify;
