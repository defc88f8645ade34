//! Reads lists of numbers in the layouts that people hold, and checks them.
//!
//! `lines` decodes bytes, `records` joins the lines of a quoted cell, `comments` strips a line and
//! `fields` splits it. `opening` finds the first row with `titles`, and what its fields mean with
//! `header`, `layout` and `margins`. Then `rows`, `list` and `objects` turn lines into entries.
//! Nothing is guessed: a doubtful layout, value or title is an error, and `advice` finds the flag
//! that settles a layout.
//!
//! In a long table, `block` reads the rows that match the `template` of an earlier one.

mod advice;
mod block;
mod buffer;
mod comments;
pub(crate) mod entry;
mod factored;
mod factors;
mod fields;
pub(crate) mod filter;
mod gzip;
mod header;
mod json;
mod judge;
pub(crate) mod layout;
mod lines;
mod list;
mod margins;
mod mentions;
mod misfit;
mod objects;
mod oeis;
mod opening;
pub(crate) mod reader;
mod records;
mod rows;
mod template;
mod titles;
pub(crate) mod verify;
