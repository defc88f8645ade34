//! `korselt bernoulli`.

use std::io::Write;

use korselt::BernoulliPolynomial;

use crate::args::numbers::{number, small_number};
use crate::failure::Failure;
use crate::output::sink::Output;

/// Print the Bernoulli polynomial B_N(x), for PARI/GP or Sage
#[derive(clap::Args)]
#[command(after_help = "Example:\n  korselt bernoulli 10")]
pub struct Args {
    /// The degree, up to 20000
    #[arg(allow_negative_numbers = true)]
    n: String,
    /// Print its K-th derivative instead
    #[arg(long, value_name = "K", default_value_t = 0, value_parser = small_number::<u64>)]
    derivative: u64,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let n = number("N", &args.n)?.to_u64().unwrap_or(u64::MAX);
    let polynomial = BernoulliPolynomial::derivative(n, args.derivative)?;
    let mut output = Output::stdout();
    writeln!(output, "{polynomial}")?;
    output.finish()
}
