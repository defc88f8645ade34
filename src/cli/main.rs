//! The `korselt` command. It uses only the library's public interface.

mod args;
mod count;
mod failure;
mod format;
mod interrupt;
mod list;
mod output;
mod progress;
mod search;

use std::process::ExitCode;

use clap::Parser;

use args::{Arguments, Command};
use failure::Failure;

fn main() -> ExitCode {
    run(Arguments::parse().command).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(command: Command) -> Result<(), Failure> {
    let cancel = interrupt::watch()?;
    match command {
        Command::List(args) => list::run(&args, &cancel),
        Command::Count(args) => count::run(&args, &cancel),
    }
}
