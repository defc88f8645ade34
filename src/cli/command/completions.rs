//! `korselt completions`, made from the definitions of the arguments.

use std::io::Write;

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command};
use clap_complete::Shell;

use super::help_table;
use crate::failure::Failure;
use crate::output::sink::Output;

/// Print a script that completes commands and names in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  korselt completions bash > korselt.bash")]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: &Args, command: Command) -> Result<(), Failure> {
    let mut command = command.mut_subcommands(|subcommand| subcommand.mut_args(with_names));
    // The generator panics on a failed write, so it writes to memory.
    let (mut script, mut output) = (Vec::new(), Output::stdout());
    clap_complete::generate(args.shell, &mut command, "korselt", &mut script);
    output.write_all(&script)?;
    output.finish()
}

/// Offers the names that the argument's help lists. A parameter after a colon is left to the user.
fn with_names(arg: Arg) -> Arg {
    let help = arg.get_long_help().or(arg.get_help()).map(ToString::to_string).unwrap_or_default();
    let rows = help.lines().filter_map(help_table::row);
    let names: Vec<String> =
        rows.map(|(name, _)| name.split_inclusive(':').take(1).collect()).collect();
    let Some(title) = help.lines().next().filter(|_| !names.is_empty()) else { return arg };
    arg.help(title.trim_end_matches(':').to_owned()).value_parser(PossibleValuesParser::new(names))
}
