//! Reads lists of numbers in the layouts that people hold, and checks them.
//!
//! | Part | Job |
//! |---|---|
//! | `input` | turns bytes into *lines* |
//! | `parse` | turns a *row*, which is a line with data, into an *entry*: a number, with any factors and index |
//! | `detect` | passes over the titles, and chooses from the header and the first rows how to parse |
//! | `reader` | runs those three, and hands out the entries in batches |
//! | `check` | filters or verifies the entries |
//!
//! Each part imports only from those above it.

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
