//! Checkpoints. `docs/checkpoints.md` specifies the format, which later releases must keep reading.
//!
//! A shard appends one line to its journal for each finished unit. A line carries its own checksum,
//! so a torn or damaged one is skipped, and its unit is simply not done yet.

mod disk;
pub(super) mod doubt;
pub(super) mod journal;
mod lock;
pub(super) mod manifest;
mod record;
mod scan;
pub(crate) mod stored;
mod tail_lock;
