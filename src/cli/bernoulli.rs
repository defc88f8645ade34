//! `korselt bernoulli`.

use std::io::Write;

use korselt::BernoulliPolynomial;

use crate::failure::Failure;
use crate::output::Output;
use crate::search::number;

/// Print the Bernoulli polynomial B_N(x) exactly, as PARI/GP and Sage read it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  korselt bernoulli 10")]
pub struct Args {
    /// The degree, up to 20000
    #[arg(allow_negative_numbers = true)]
    n: String,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let polynomial = BernoulliPolynomial::new(number("N", &args.n)?.to_u64().unwrap_or(u64::MAX))?;
    let mut output = Output::stdout();
    writeln!(output, "{polynomial}")?;
    output.finish()
}
