//! `korselt form`.

use korselt::{Cancel, LargeMembers, Natural, UniversalForm};

use crate::args::conditions::ConditionArgs;
use crate::args::numbers::{hint_at_start, number, small_number, start_and_stop};
use crate::args::rows::RowArgs;
use crate::args::search::RunArgs;
use crate::failure::Failure;
use crate::output::list_writer::ListWriter;
use crate::output::members::{Doubts, write_large};
use crate::output::presentation::Presentation;
use crate::output::progress::Bar;
use crate::output::sink::Output;

/// Print the Carmichael numbers U_r(t) with three primes
#[derive(clap::Args)]
#[command(
    override_usage = "korselt form <R1> <R2> <R3> [START] <STOP> [OPTIONS]\n       korselt form <R1> <R2> <R3> [[START] STOP] --first <N> [OPTIONS]",
    after_help = "Example:\n  korselt form 1 2 3 1e20 inf --first 1 --format factors"
)]
pub struct Args {
    /// The primes are R g + 1, with g = R1 R2 R3 t + l. The R are different and pairwise coprime
    #[arg(value_name = "R1", allow_negative_numbers = true)]
    r1: String,
    /// The second R
    #[arg(value_name = "R2", allow_negative_numbers = true)]
    r2: String,
    /// The third R
    #[arg(value_name = "R3", allow_negative_numbers = true)]
    r3: String,
    /// The least t to include; 0 if only STOP is given
    #[arg(value_name = "START", allow_negative_numbers = true)]
    first: Option<String>,
    /// The end of the range of t, which is not included; with --first it may be inf
    #[arg(value_name = "STOP", allow_negative_numbers = true)]
    second: Option<String>,
    /// Print only the N least members; STOP may be left out
    #[arg(long = "first", value_name = "N", value_parser = small_number::<u64>)]
    count: Option<u64>,
    #[command(flatten)]
    rows: RowArgs,
    #[command(flatten)]
    conditions: ConditionArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &Args, cancel: &Cancel) -> Result<(), Failure> {
    let r: [Natural; 3] =
        [number("R1", &args.r1)?, number("R2", &args.r2)?, number("R3", &args.r3)?];
    let form = UniversalForm::new(r)?;
    let (start, stop) = start_and_stop(&args.first, &args.second, args.count.is_none())?;
    if stop.is_none() && args.count.is_none() {
        return Err(Failure::BadInput("STOP may be inf only with --first N".into()));
    }
    let conditions = args.conditions.conditions()?;
    let presentation = args.rows.presentation(Presentation::default())?;
    let output = Output::open(args.rows.output.as_deref())?;
    // Rows that stream to the terminal would be mixed with the bar.
    let runner = args.run.runner(cancel, Bar::Shown.unless(output.is_terminal() || stop.is_none()));
    args.run.timed(|| {
        let members = runner.form_members_with(&form, start, stop, conditions)?;
        let members = args.rows.records.iter().cloned().fold(members, LargeMembers::records);
        let mut writer = ListWriter::new(output, &presentation);
        let counts = write_large(
            members.first(args.count.unwrap_or(u64::MAX)),
            &mut writer,
            cancel,
            Doubts::UNTOLD,
        )?;
        writer.finish()?.finish()?;
        if args.count == Some(counts.total()) && !args.run.quiet {
            hint_at_start(&args.first, &args.second, counts.total());
        }
        Ok(())
    })
}
