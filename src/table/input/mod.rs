//! Bytes to lines.

pub(crate) mod buffer;
pub(crate) mod gzip;
pub(crate) mod lines;
