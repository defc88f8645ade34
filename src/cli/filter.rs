//! `korselt filter`.

use std::path::PathBuf;

use korselt::{Cancel, Filter, Judged, Verdict};

use crate::conditions::ConditionArgs;
use crate::effort::{EffortArgs, Undecided};
use crate::failure::{Failure, say};
use crate::input::{Input, TableArgs};
use crate::list_writer::ListWriter;
use crate::output::Output;
use crate::presentation::Presentation;
use crate::rows::RowArgs;
use crate::search::{RunArgs, SET_HELP};

/// Print the members of a set among the numbers read, in order
#[derive(clap::Args)]
#[command(after_help = "Example:\n  seq 10000 | korselt filter carmichael")]
pub struct Args {
    #[arg(help = SET_HELP)]
    set: String,
    /// Lists of numbers; - is standard input
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    table: TableArgs,
    #[command(flatten)]
    rows: RowArgs,
    #[command(flatten)]
    effort: EffortArgs,
    #[command(flatten)]
    conditions: ConditionArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &Args, cancel: &Cancel) -> Result<(), Failure> {
    let filter = Filter::new(args.set.parse()?)
        .with_conditions(args.conditions.conditions()?)
        .inspector(args.effort.inspector(cancel, args.run.quiet));
    let presentation = args.rows.presentation(Presentation::default())?;
    let runner = presentation.fit(args.run.runner(cancel, true));
    let mut writer = ListWriter::new(Output::open(args.rows.output.as_deref())?, &presentation);
    args.run.timed(|| {
        let mut undecided = Undecided::default();
        for input in args.files.iter().map(|path| Input(path)) {
            let (mut table, mut is_empty) = (input.open(&args.table)?, true);
            while let Some(rows) =
                filter.next_rows(&mut table, &runner).map_err(|error| input.blame(error))?
            {
                is_empty = false;
                for Judged { line, n, verdict, member, .. } in rows {
                    member.iter().try_for_each(|member| writer.large_row(member))?;
                    if let Some(doubt) = doubt(verdict) {
                        say(format_args!("{}: line {line}: {n} {doubt}", input.name()));
                    }
                    if verdict == Verdict::Undecided {
                        undecided.add(&n);
                    }
                }
                writer.flush()?;
            }
            if is_empty {
                say(format_args!("{} holds no numbers", input.name()));
            }
        }
        undecided.refuse(&args.effort, "of the numbers are undecided", "")?;
        writer.finish()?.finish()
    })
}

fn doubt(verdict: Verdict) -> Option<&'static str> {
    match verdict {
        Verdict::Yes | Verdict::No => None,
        Verdict::ProbablyYes => Some("is a probable member: its large factors are probable primes"),
        Verdict::ProbablyNo => Some("is probably not a member: that rests on a probable prime"),
        _ => Some("is undecided: it could not be factored"),
    }
}
