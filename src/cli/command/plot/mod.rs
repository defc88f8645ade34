//! `korselt plot`.
//!
//! `kinds` computes the data of a plot, and `chart` draws it.

mod chart;
mod kinds;

use std::io::Write;
use std::path::PathBuf;

use clap::ValueEnum;
use korselt::Cancel;

use crate::args::numbers::bound;
use crate::args::search::RunArgs;
use crate::failure::Failure;
use crate::output::progress::Bar;
use crate::output::sink::Output;

/// Draw a plot as an SVG file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  korselt plot growth 1e9 -o growth.svg")]
pub struct Args {
    /// What to draw
    #[arg(value_enum)]
    kind: Kind,
    /// The end of the data; growth and factors take the powers of ten up to it
    #[arg(allow_negative_numbers = true)]
    stop: Option<String>,
    /// The SVG file; - is standard output
    #[arg(short, long, value_name = "FILE.svg")]
    output: PathBuf,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// The counts of C, C' and S by decade; S to 10^11 at most [STOP: 1e5 to 1e27, default 1e14]
    Growth,
    /// The share of Carmichael numbers by their number of primes [STOP: 1e5 to 1e27, default 1e14]
    Factors,
    /// P(m) / sqrt(m) for the members of S, with the bounds of Theorem 2.3 [STOP: 1e5 to 1e9, default 1e6]
    Ratio,
    /// The size of the Bernoulli denominators [STOP: 10 to 1e6, default 2000]
    Denominators,
}

impl Kind {
    /// The exponents of the least and the greatest STOP, and its default.
    fn stops(self) -> (u32, u32, u128) {
        match self {
            Self::Growth | Self::Factors => (5, 27, 10u128.pow(14)),
            Self::Ratio => (5, 9, 10u128.pow(6)),
            Self::Denominators => (1, 6, 2000),
        }
    }
}

pub fn run(args: &Args, cancel: &Cancel) -> Result<(), Failure> {
    let (least, most, default) = args.kind.stops();
    let stop = args.stop.as_ref().map_or(Ok(default), |stop| bound("STOP", stop))?;
    if !(10u128.pow(least)..=10u128.pow(most)).contains(&stop) {
        return Err(Failure::BadInput(format!(
            "for this plot, STOP must be from 10^{least} to 10^{most}"
        )));
    } else if args
        .output
        .extension()
        .is_some_and(|extension| !extension.eq_ignore_ascii_case("svg"))
    {
        return Err(Failure::BadInput("plots are SVG: name the file with .svg".into()));
    }
    let (mut output, runner) =
        (Output::open(Some(&args.output))?, args.run.runner(cancel, Bar::Shown));
    args.run.timed(|| {
        let chart = match args.kind {
            Kind::Growth => kinds::growth(stop.ilog10(), &runner),
            Kind::Factors => kinds::factors(stop.ilog10(), &runner),
            Kind::Ratio => kinds::ratio(stop, &runner),
            Kind::Denominators => kinds::denominators(stop as u64),
        }?;
        crate::interrupt::check(cancel)?;
        write!(output, "{chart}")?;
        output.finish()
    })
}
