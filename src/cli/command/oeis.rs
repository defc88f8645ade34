//! `korselt oeis`.

use std::path::PathBuf;

use korselt::{Cancel, OeisEntry};

use crate::args::numbers::small_number;
use crate::args::search::RunArgs;
use crate::failure::Failure;
use crate::output::bfile;
use crate::output::progress::Bar;
use crate::output::sink::Output;

/// Print the b-file of an OEIS entry, with the entry's own offset
#[derive(clap::Args)]
#[command(after_help = "Example:\n  korselt oeis A002997 --terms 100")]
pub struct Args {
    /// The entry, such as A002997; --help lists those that are known
    #[arg(value_name = "A-NUMBER", long_help = entries())]
    entry: String,
    /// How many terms [default: 1000, or fewer where that is not quick]
    #[arg(long, value_name = "N", value_parser = small_number::<u64>)]
    terms: Option<u64>,
    /// Write to FILE, which is replaced only once the result is whole
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
}

fn entries() -> String {
    let rows = OeisEntry::all()
        .iter()
        .flat_map(|entry| ["\n  ", entry.number(), "  ", entry.description()]);
    format!("The entry:{}", rows.collect::<String>())
}

pub fn run(args: &Args, cancel: &Cancel) -> Result<(), Failure> {
    let entry: OeisEntry = args.entry.parse()?;
    let mut output = Output::open(args.output.as_deref())?;
    args.run.timed(|| {
        let terms = entry.terms(
            args.terms.unwrap_or(entry.default_terms()),
            &args.run.runner(cancel, Bar::Shown),
        )?;
        (entry.offset()..)
            .zip(terms)
            .try_for_each(|(index, term)| bfile::write_row(&mut output, index, &term))?;
        output.finish()
    })
}
