//! Runs the units of a plan on threads, with progress and cancellation. It knows no number theory.

pub(crate) mod listing;
mod pool;
pub(crate) mod progress;
pub(crate) mod runner;
mod session;
pub(crate) mod settings;
