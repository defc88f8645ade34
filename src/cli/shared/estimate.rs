//! The limit of an estimate.

/// The longest sample that may be asked for: a day.
pub const MOST_SAMPLE_SECONDS: u32 = 86_400;
