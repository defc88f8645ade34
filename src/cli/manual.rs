//! `korselt completions` and `korselt manual`, both made from the definitions of the arguments.

use std::io::Write;

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::failure::Failure;
use crate::output::Output;

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  korselt completions bash > korselt.bash")]
pub struct CompletionsArgs {
    /// The shell
    shell: Shell,
}

/// Print the manual page, for man
#[derive(clap::Args)]
#[command(after_help = "Example:\n  korselt manual > korselt.1")]
pub struct ManualArgs {}

pub fn completions(args: &CompletionsArgs, mut command: Command) -> Result<(), Failure> {
    // The generator panics on a failed write, so it writes to memory.
    let (mut script, mut output) = (Vec::new(), Output::stdout());
    clap_complete::generate(args.shell, &mut command, "korselt", &mut script);
    output.write_all(&script)?;
    output.finish()
}

pub fn manual(command: Command) -> Result<(), Failure> {
    let (mut command, mut output) = (command.disable_help_subcommand(true), Output::stdout());
    command.build();
    let page = Man::new(command.clone());
    for section in [
        Man::render_title,
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_extra_section,
    ] {
        section(&page, &mut output)?;
    }
    for subcommand in command.get_subcommands_mut() {
        // The help holds tables, so it is set as it is.
        let help = subcommand
            .render_long_help()
            .to_string()
            .replace('\\', "\\e")
            .replace('-', "\\-")
            .replace('\n', "\n\\&");
        writeln!(
            output,
            ".SH \"KORSELT {}\"\n.nf\n{help}\n.fi",
            subcommand.get_name().to_uppercase()
        )?;
    }
    output.finish()
}
