//! `korselt merge`.

use std::path::PathBuf;

use korselt::{Cancel, StoredRun};

use crate::args::long_run::summary;
use crate::args::rows::RowArgs;
use crate::failure::{Failure, say};
use crate::output::count_table;
use crate::output::list_writer::ListWriter;
use crate::output::members;
use crate::output::presentation::Presentation;
use crate::output::probable;
use crate::output::sink::Output;

/// Join the checkpoints of all shards, and print the whole result
#[derive(clap::Args)]
#[command(after_help = "Example:\n  korselt merge run/ -o table.txt")]
#[command(mut_arg("format", |arg| arg.help("The layout of the result [default: as it was run]")))]
#[command(mut_arg("columns", |arg| arg.help("The fields of csv and jsonl [default: as it was run]")))]
pub struct Args {
    /// Checkpoint folders
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    rows: RowArgs,
    /// Report the checksum of the members, on standard error
    #[arg(long)]
    checksum: bool,
}

pub fn run(args: &Args, cancel: &Cancel) -> Result<(), Failure> {
    let mut output = Output::open(args.rows.output.as_deref())?;
    let stored = StoredRun::open(&args.folders, cancel)?;
    // The note of a checkpoint that a program made may be anything.
    let as_run = Presentation::of_note(stored.note());
    let presentation = args.rows.presentation(as_run.unwrap_or_default())?;
    if !stored.has_members() && !presentation.columns.is_empty() {
        return Err(Failure::BadInput("--columns is for a list, and this run is a count".into()));
    }
    stored.doubt().into_iter().for_each(say);
    if args.checksum {
        say(summary(stored.counts()));
    }
    probable::tell_of_multiple(stored.query().rests_on_probable_prime());
    if !stored.has_members() {
        probable::tell_of_members(stored.counts().probable());
        count_table::write(&presentation, stored.query(), stored.counts(), &mut output)?;
        return output.finish();
    } else if presentation.needs_factors() && !stored.has_factors() {
        return Err(Failure::BadInput(
            "this list was stored without its factors: use --format plain or bfile".into(),
        ));
    }
    let mut writer = ListWriter::new(output, &presentation);
    if stored.query().is_small() {
        members::write_members(&mut stored.members()?, &mut writer, cancel)?;
    } else {
        members::write_large(
            stored.large_members()?,
            &mut writer,
            cancel,
            probable::tell_of_members,
        )?;
    }
    writer.finish()?.finish()
}
