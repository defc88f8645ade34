//! The commands. Each one's arguments stand in its own file.

use clap::{Parser, Subcommand};

use crate::{
    bernoulli, completions, count, denom, filter, form, inspect, list, manual, merge, oeis, paper,
    plot, verify,
};

const ABOUT_NUMBERS: &str = "\
Numbers are exact integer expressions: 1e15, 2.5e9, 10^18, 2**64-1e9, 1_000_000, 0xff, 3*11*17, 20!, 13#.

Exit status: 0 done, 1 a check found a fault, 2 bad input or usage, 3 unfinished or undecided.";

/// Fast, exact tabulation of Carmichael numbers and their relatives
#[derive(Parser)]
#[command(name = "korselt", version, max_term_width = 100, after_help = ABOUT_NUMBERS)]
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
