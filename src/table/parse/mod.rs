//! Lines to entries.

pub(crate) mod block;
pub(crate) mod comments;
pub(crate) mod entry;
pub(crate) mod factored;
pub(crate) mod factors;
pub(crate) mod fields;
pub(crate) mod json;
pub(crate) mod list;
pub(crate) mod mentions;
pub(crate) mod objects;
pub(crate) mod oeis;
pub(crate) mod records;
pub(crate) mod rows;
pub(crate) mod template;
