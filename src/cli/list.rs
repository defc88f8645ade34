//! `korselt list`.

use std::io::{self, IsTerminal};

use korselt::{Cancel, Query, Runner};

use crate::failure::Failure;
use crate::format::{Format, ListWriter};
use crate::interrupt;
use crate::output::Output;
use crate::search::{OutputArgs, QueryArgs, RunArgs};

/// Print the members of a set with START <= m < STOP, ascending
#[derive(clap::Args)]
#[command(
    override_usage = "korselt list <SET> [START] <STOP> [OPTIONS]",
    after_help = "Example:\n  korselt list carmichael 1e5 --format factors"
)]
pub struct Args {
    #[command(flatten)]
    query: QueryArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &Args, cancel: &Cancel) -> Result<(), Failure> {
    let query = args.query.query()?;
    let output = Output::open(args.output.output.as_deref())?;
    // Rows that stream to the terminal would be mixed with the bar.
    let on_screen = args.output.output.is_none() && io::stdout().is_terminal();
    let runner = args.run.runner(cancel, on_screen && query.streams());
    args.run.timed(|| write(runner, &query, args.output.format, output, cancel))
}

fn write(
    runner: Runner,
    query: &Query,
    format: Format,
    output: Output,
    cancel: &Cancel,
) -> Result<(), Failure> {
    let mut writer = ListWriter::new(output, format);
    let mut row = |n, primes: &[u64]| {
        interrupt::check(cancel)?;
        Ok::<_, Failure>(writer.row(n, primes)?)
    };
    if format.shows_factors() {
        for member in runner.members(query)? {
            let member = member?;
            row(member.value(), member.prime_factors())?;
        }
    } else {
        runner.numbers(query)?.try_for_each(|n| row(n?, &[]))?;
    }
    writer.finish()?.finish()
}
