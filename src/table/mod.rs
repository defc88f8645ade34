//! Reads lists of numbers in the layouts that people hold, and checks them.
//!
//! `lines` decodes bytes, `records` joins the lines of a quoted cell, `comments` strips a line and
//! `fields` splits it. `opening` finds the first row with `titles`, and what its fields mean with
//! `header`, `layout` and `margins`. Then `rows`, `list` and `objects` turn lines into entries.
//! Nothing is guessed: a doubtful layout, value or title is an error, and `advice` finds the flag
//! that settles a layout.
//!
//! In a long table, `block` reads the rows that match the `template` of an earlier one.

mod check;
mod detect;
mod input;
mod parse;
mod reader;

pub use check::filter::{Filter, Judged};
pub use check::verify::{Finding, FindingKind, Verification, Verifier};
pub use detect::layout::Layout;
pub use parse::entry::Entry;
pub use reader::{TableOptions, TableReader};
