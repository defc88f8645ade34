//! Tests of the library and the command from outside, as one program.

mod carmichael;
#[cfg(feature = "cli")]
mod command;
mod naive;
mod published;
mod running;
mod sets;
#[cfg(feature = "cli")]
mod shell;
