//! Runs the units of a plan on threads, with progress, cancellation, shards and checkpoints.
//! It knows no number theory.

pub(crate) mod estimate;
mod first;
mod form;
mod launch;
pub(crate) mod listing;
pub(crate) mod note;
pub(crate) mod progress;
pub(crate) mod runner;
pub(crate) mod sample;
mod session;
pub(crate) mod settings;
pub(crate) mod shard;
pub(crate) mod sorter;
pub(crate) mod store;
mod workers;
