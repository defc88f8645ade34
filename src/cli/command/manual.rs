//! `korselt manual`, made from the definitions of the arguments.

use std::io::{self, Write};

use clap::{Arg, Command};
use clap_mangen::Man;

use super::help_table;
use crate::failure::Failure;
use crate::output::sink::Output;

/// Print the manual page, for man
#[derive(clap::Args)]
#[command(after_help = "Example:\n  korselt manual > korselt.1")]
pub struct Args {}

pub fn run(command: Command) -> Result<(), Failure> {
    let (mut command, mut output) = (command.disable_help_subcommand(true), Output::stdout());
    command.build();
    let page = Man::new(command.clone());
    for section in [Man::render_title, Man::render_name_section, Man::render_synopsis_section] {
        section(&page, &mut output)?;
    }
    writeln!(output, ".SH DESCRIPTION")?;
    write_text(command.get_after_help(), &mut output)?;
    for subcommand in command.get_subcommands_mut() {
        write_command(subcommand, &mut output)?;
    }
    output.finish()
}

fn write_command(command: &mut Command, output: &mut Output) -> io::Result<()> {
    let (name, usage) = (command.get_name().to_uppercase(), command.render_usage().to_string());
    let usage = escaped(usage.trim_start_matches("Usage: "));
    writeln!(output, ".SH \"KORSELT {name}\"\n\\fB{usage}\\fR\n.PP")?;
    write_text(command.get_about(), output)?;
    for arg in command.get_arguments().filter(|arg| arg.get_id() != "help") {
        write_argument(arg, output)?;
    }
    writeln!(output, ".PP")?;
    write_text(command.get_after_help(), output)
}

fn write_argument(arg: &Arg, output: &mut Output) -> io::Result<()> {
    let short = arg.get_short().map_or(String::new(), |letter| format!("-{letter}, "));
    writeln!(output, ".TP\n\\fB{}\\fR", escaped(&format!("{short}{arg}")))?;
    write_text(arg.get_long_help().or(arg.get_help()), output)?;
    for value in arg.get_possible_values().iter().filter(|_| arg.get_action().takes_values()) {
        let meaning = value.get_help().map(ToString::to_string).unwrap_or_default();
        write_row(value.get_name(), &meaning, output)?;
    }
    Ok(())
}

fn write_text(text: Option<impl ToString>, output: &mut Output) -> io::Result<()> {
    for line in text.map(|text| text.to_string()).unwrap_or_default().lines() {
        match help_table::row(line) {
            Some((name, meaning)) => write_row(name, meaning, output)?,
            None if line.is_empty() => writeln!(output, ".PP")?,
            None => writeln!(output, ".br\n{}", escaped(line))?,
        }
    }
    Ok(())
}

fn write_row(name: &str, meaning: &str, output: &mut Output) -> io::Result<()> {
    writeln!(output, ".RS\n.PD 0\n.TP 18\n{}\n{}\n.PD\n.RE", escaped(name), escaped(meaning))
}

/// One line of text, with nothing that roff takes for a request or a dash.
fn escaped(line: &str) -> String {
    format!("\\&{}", line.replace('\\', "\\e").replace('-', "\\-"))
}
