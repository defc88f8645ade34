//! The flags that say how and where to print members, in `list`, `filter`, `form` and `merge`.

use std::path::PathBuf;

use crate::failure::Failure;
use crate::output::columns::Column;
use crate::output::format::Format;
use crate::output::presentation::Presentation;

#[derive(clap::Args)]
pub struct RowArgs {
    /// The layout of the result [default: plain, or csv with --columns]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The fields of csv and jsonl [default: n,factors]
    #[arg(long, value_enum, value_delimiter = ',', value_name = "NAME,...")]
    columns: Vec<Column>,
    /// Write to FILE, which is replaced only once the result is whole
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl RowArgs {
    /// What the flags leave open is as in `usual`.
    pub fn presentation(&self, mut usual: Presentation) -> Result<Presentation, Failure> {
        let needs_csv = !self.columns.is_empty() && !usual.format.has_columns();
        usual.format = self.format.unwrap_or(if needs_csv { Format::Csv } else { usual.format });
        if !self.columns.is_empty() || !usual.format.has_columns() {
            usual.columns = self.columns.clone();
        }
        usual.validate().map(|()| usual)
    }
}
