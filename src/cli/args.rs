//! The commands. Each one's arguments stand in its own file.

use clap::{Parser, Subcommand};

use crate::{
    bernoulli, completions, count, denom, filter, form, inspect, list, manual, merge, oeis, paper,
    plot, verify,
};

const ABOUT_NUMBERS: &str = "\
Numbers are exact expressions: 1e15, 2**64-1e9, 1_000, 0xff, 3*11*17, 20!, 13#.
Exit status: 0 done, 1 a fault found, 2 bad input, 3 unfinished or undecided.";

/// It fits 24 lines of 80 columns.
const HELP: &str = "\
{about}
{usage-heading} {usage} | --help | --version

Commands:
{subcommands}{after-help}";

/// Fast, exact tabulation of Carmichael numbers and their relatives
#[derive(Parser)]
#[command(name = "korselt", version, max_term_width = 100, after_help = ABOUT_NUMBERS)]
#[command(help_template = HELP)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    List(list::Args),
    Count(count::Args),
    Inspect(inspect::Args),
    Filter(filter::Args),
    Form(form::Args),
    Denom(denom::Args),
    Bernoulli(bernoulli::Args),
    Oeis(oeis::Args),
    Verify(verify::Args),
    Merge(merge::Args),
    Paper(paper::Args),
    Plot(plot::Args),
    Completions(completions::Args),
    Manual(manual::Args),
}
