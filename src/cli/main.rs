//! The `korselt` command. It uses only the library's public interface.

mod args;
mod bernoulli;
mod columns;
mod completions;
mod conditions;
mod count;
mod count_table;
mod denom;
mod destination;
#[path = "../run/store/disk.rs"]
mod disk;
mod draft;
mod effort;
mod engines;
mod estimate;
mod failure;
mod filter;
mod form;
mod format;
mod help_table;
mod input;
mod inspect;
mod interrupt;
mod list;
mod list_writer;
mod long_run;
mod manual;
mod merge;
mod oeis;
mod output;
mod paper;
mod plot;
mod presentation;
mod probable;
mod progress;
mod replaceable;
mod rows;
mod search;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Arguments, Command};
use failure::Failure;

fn main() -> ExitCode {
    run(Arguments::parse().command).map_or_else(Failure::report, |()| 0).into()
}

fn run(command: Command) -> Result<(), Failure> {
    let cancel = interrupt::watch()?;
    match command {
        Command::List(args) => list::run(&args, &cancel),
        Command::Count(args) => count::run(&args, &cancel),
        Command::Inspect(args) => inspect::run(&args, &cancel),
        Command::Filter(args) => filter::run(&args, &cancel),
        Command::Form(args) => form::run(&args, &cancel),
        Command::Denom(args) => denom::run(&args, &cancel),
        Command::Bernoulli(args) => bernoulli::run(&args),
        Command::Oeis(args) => oeis::run(&args, &cancel),
        Command::Verify(args) => verify::run(&args, &cancel),
        Command::Merge(args) => merge::run(&args, &cancel),
        Command::Plot(args) => plot::run(&args, &cancel),
        Command::Completions(args) => completions::run(&args, Arguments::command()),
        Command::Manual(_) => manual::run(Arguments::command()),
        Command::Paper(args) => paper::run(&args, &cancel),
    }
}
