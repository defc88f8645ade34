//! `korselt denom`.

use std::io::Write;
use std::ops::Range;

use korselt::{Cancel, Denominator, Error, Natural};

use crate::args::numbers::{number, small_number};
use crate::args::search::OutputArgs;
use crate::failure::Failure;
use crate::interrupt;
use crate::output::bfile;
use crate::output::format::Format;
use crate::output::sink::Output;

const KIND_HELP: &str = "\
The denominator, where s_p(n) is the sum of the base-p digits of n:
  number       of B_n
  polynomial   of B_n(x)
  no-constant  of B_n(x) - B_n: the primes with s_p(n) >= p
  dividing     those of them that divide n
  coprime      those of them that do not divide n
  complement   the primes of n with s_p(n) < p
  power-sum    of the polynomial 1^n + ... + x^n";

/// Print the denominator of a Bernoulli number or polynomial
#[derive(clap::Args)]
#[command(after_help = "Example:\n  korselt denom polynomial 1 11 --format bfile")]
pub struct Args {
    #[arg(help = KIND_HELP)]
    kind: String,
    /// The index: up to 10^14 for polynomial, no-constant, coprime and power-sum, and otherwise 10^18
    #[arg(allow_negative_numbers = true)]
    n: String,
    /// The end of a run of indices, which is not included
    #[arg(allow_negative_numbers = true)]
    stop: Option<String>,
    /// Print the primes of one denominator, ascending, for N up to 10^18
    #[arg(long, conflicts_with = "stop")]
    primes: bool,
    /// For polynomial: take the K-th derivative of B_n(x)
    #[arg(long, value_name = "K", value_parser = small_number::<u64>)]
    derivative: Option<u64>,
    #[command(flatten)]
    output: OutputArgs,
}

/// A kind, or a derivative of the kind `polynomial`.
#[derive(Clone, Copy)]
struct Wanted(Denominator, Option<u64>);

impl Wanted {
    fn value(self, n: u64) -> Result<Natural, Error> {
        self.1.map_or_else(|| self.0.value(n), |k| Denominator::of_derivative(n, k))
    }

    fn primes(self, n: u64) -> Result<impl Iterator<Item = u64>, Error> {
        self.1.map_or_else(|| self.0.primes(n), |k| Denominator::derivative_primes(n, k))
    }
}

pub fn run(args: &Args, cancel: &Cancel) -> Result<(), Failure> {
    let kind: Denominator = args.kind.parse()?;
    let index = |name, text| Ok::<_, Failure>(number(name, text)?.to_u64().unwrap_or(u64::MAX - 1));
    let n = index("N", &args.n)?;
    let stop = args.stop.as_ref().map_or(Ok(n.saturating_add(1)), |stop| index("STOP", stop))?;
    if args.derivative.is_some() && kind != Denominator::Polynomial {
        return Err(Failure::BadInput(format!("--derivative is for 'polynomial', not '{kind}'")));
    } else if n > stop {
        return Err(Failure::BadInput(format!("N is above STOP, {stop}")));
    } else if n.max(stop.saturating_sub(1)) > Denominator::MAX_INDEX {
        return Err(Failure::BadInput("the index is past the limit, 10^18".into()));
    } else if !args.primes && stop > kind.max_value_index() + 1 {
        let limit = kind.max_value_index().ilog10();
        return Err(Failure::BadInput(format!(
            "past 10^{limit} this value is too large to multiply out: use --primes"
        )));
    }
    let output = Output::open(args.output.output.as_deref())?;
    let kind = Wanted(kind, args.derivative);
    if !args.primes {
        return write_values(kind, n..stop, args.output.format, output, cancel);
    }
    write_primes(kind.primes(n)?, args.output.format, output, cancel)
}

fn write_primes(
    primes: impl Iterator<Item = u64>,
    format: Format,
    mut output: Output,
    cancel: &Cancel,
) -> Result<(), Failure> {
    if format == Format::Csv {
        writeln!(output, "p")?;
    }
    for (index, p) in (1u64..).zip(primes) {
        interrupt::check(cancel)?;
        match format {
            Format::Plain | Format::Factors | Format::Csv => writeln!(output, "{p}")?,
            Format::Bfile => writeln!(output, "{index} {p}")?,
            Format::Jsonl => writeln!(output, r#"{{"p":"{p}"}}"#)?,
        }
    }
    output.finish()
}

fn write_values(
    kind: Wanted,
    indices: Range<u64>,
    format: Format,
    mut output: Output,
    cancel: &Cancel,
) -> Result<(), Failure> {
    for n in indices.clone() {
        interrupt::check(cancel)?;
        let value = kind.value(n)?;
        match format {
            Format::Plain => writeln!(output, "{value}")?,
            Format::Bfile => bfile::write_row(&mut output, n, &value)?,
            Format::Csv => writeln!(
                output,
                "{}{n},{value}",
                if n == indices.start { "n,denominator\n" } else { "" }
            )?,
            Format::Jsonl => writeln!(output, r#"{{"n":"{n}","denominator":"{value}"}}"#)?,
            Format::Factors => {
                write!(output, "{value}")?;
                kind.primes(n)?.try_for_each(|p| write!(output, " {p}"))?;
                writeln!(output)?;
            }
        }
    }
    output.finish()
}
