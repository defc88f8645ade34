//! `korselt paper`.

use std::io::Write;

use korselt::{Cancel, Check};

use crate::args::search::RunArgs;
use crate::failure::Failure;
use crate::output::progress::Bar;
use crate::output::sink::Output;

/// Recompute and test the claims of Kellner and Sondow's paper
#[derive(clap::Args)]
#[command(after_help = "Example:\n  korselt paper")]
pub struct Args {
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &Args, cancel: &Cancel) -> Result<(), Failure> {
    args.run.timed(|| {
        let mut output = Output::stdout();
        report(&korselt::check_paper(&args.run.runner(cancel, Bar::Hidden))?, &mut output)?;
        output.finish()
    })
}

fn report(checks: &[Check], output: &mut impl Write) -> Result<(), Failure> {
    for check in checks {
        let mark = if check.passes() { "ok" } else { "MISMATCH" };
        writeln!(output, "{mark}  {}: {}", check.reference, check.subject)?;
        writeln!(output, "      paper     {}\n      computed  {}", check.stated, check.computed)?;
    }
    match checks.iter().filter(|check| !check.passes()).count() {
        0 => Ok(writeln!(output, "\nAll {} checks agree with the paper.", checks.len())?),
        failed => Err(Failure::Fault(format!(
            "{failed} of {} checks disagree with the paper",
            checks.len()
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_paper_checks_out_and_a_mismatch_exits_1() {
        let (mut checks, mut text) =
            (korselt::check_paper(&korselt::Runner::new()).unwrap(), Vec::new());
        assert!(report(&checks, &mut text).is_ok(), "{}", String::from_utf8_lossy(&text));
        checks[0].computed.push('0');
        assert_eq!(report(&checks, &mut text).unwrap_err().status(), 1);
        assert!(String::from_utf8(text).unwrap().contains("MISMATCH  Section 1"));
    }
}
