//! Tests of the library and the command from outside, as one program.

mod carmichael;
#[cfg(feature = "cli")]
mod command;
mod published;
mod running;
#[cfg(feature = "cli")]
mod shell;
