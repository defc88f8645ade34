//! Titles, headers and layouts.

pub(crate) mod advice;
pub(crate) mod header;
pub(crate) mod layout;
pub(crate) mod margins;
pub(crate) mod misfit;
pub(crate) mod opening;
pub(crate) mod titles;
