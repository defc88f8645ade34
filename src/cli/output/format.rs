//! The five output formats.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// One number a line
    #[default]
    Plain,
    /// Each number with its primes: 561 3 11 17
    Factors,
    /// An OEIS b-file: 1 561
    Bfile,
    /// A header, then rows: 561,3 11 17
    Csv,
    /// One JSON object a line, with large integers as strings
    Jsonl,
}

impl Format {
    pub fn has_columns(self) -> bool {
        matches!(self, Self::Csv | Self::Jsonl)
    }
}
