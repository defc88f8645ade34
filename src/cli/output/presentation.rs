//! How a result is to be printed. A checkpoint stores it as its flags, for `merge`.

use std::fmt;
use std::str::FromStr;

use clap::{Parser, ValueEnum};
use korselt::{Key, Runner};

use super::columns::Column;
use super::format::Format;
use crate::failure::Failure;

/// A word of `--by`.
#[derive(Clone, Copy, PartialEq)]
pub enum By {
    Decade,
    Key(Key),
}

impl FromStr for By {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.parse() {
            Ok(key) => Ok(Self::Key(key)),
            Err(_) if name == "decade" => Ok(Self::Decade),
            Err(error) if name.starts_with("mod:") => Err(error.to_string()),
            Err(unknown) => Err(format!("{unknown}, decade")),
        }
    }
}

#[derive(Clone, Default, Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
pub struct Presentation {
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    #[arg(long)]
    pub by: Vec<By>,
    #[arg(long, value_enum, value_delimiter = ',')]
    pub columns: Vec<Column>,
}

impl Presentation {
    pub fn columns(&self) -> &[Column] {
        if self.columns.is_empty() { &Column::DEFAULT } else { &self.columns }
    }

    pub fn needs_factors(&self) -> bool {
        self.format == Format::Factors || self.format.has_columns() && self.columns != [Column::N]
    }

    /// Spares a list the factors, unless they are needed.
    pub fn fit<'a>(&self, runner: Runner<'a>) -> Runner<'a> {
        if self.needs_factors() { runner } else { runner.without_factors() }
    }

    pub fn is_by_decade(&self) -> bool {
        self.by.contains(&By::Decade)
    }

    pub fn key(&self) -> Option<Key> {
        self.keys().next()
    }

    fn keys(&self) -> impl Iterator<Item = Key> {
        self.by.iter().filter_map(|&by| if let By::Key(key) = by { Some(key) } else { None })
    }

    pub fn validate(&self) -> Result<(), Failure> {
        let cause = if self.keys().any(|key| Some(key) != self.key()) {
            "--by takes one key beside decade: put the other as a condition, such as --factors K"
        } else if self.is_by_decade() && self.key().is_some() && self.format == Format::Bfile {
            "a b-file has one index: give --by one key, and use --factors K"
        } else if !self.columns.is_empty() && !self.format.has_columns() {
            "--columns is for the formats csv and jsonl"
        } else if (1..self.columns.len()).any(|at| self.columns[..at].contains(&self.columns[at])) {
            "--columns names a column twice"
        } else {
            return Ok(());
        };
        Err(Failure::BadInput(cause.into()))
    }
}

impl fmt::Display for Presentation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let format = self.format.to_possible_value().ok_or(fmt::Error)?;
        write!(f, "--format {}", format.get_name())?;
        if self.columns() != Column::DEFAULT {
            let names = Vec::from_iter(self.columns.iter().map(|column| column.name()));
            write!(f, " --columns {}", names.join(","))?;
        }
        f.write_str(if self.is_by_decade() { " --by decade" } else { "" })?;
        self.key().map_or(Ok(()), |key| write!(f, " --by {key}"))
    }
}
