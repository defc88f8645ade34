//! Fast, exact tabulation of Carmichael numbers and their relatives, after Kellner and Sondow,
//! "On Carmichael and polygonal numbers, Bernoulli polynomials, and sums of base-p digits".
//!
//! ```
//! use korselt::Set;
//!
//! assert_eq!(korselt::list(Set::Carmichael, 0..2000)?, [561, 1105, 1729]);
//! assert_eq!(korselt::count(Set::Primary, 0..10u128.pow(10))?, 219);
//! # Ok::<(), korselt::Error>(())
//! ```
//!
//! For factors, threads, progress and cancellation, give a [`Query`] to a [`Runner`].

#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]

mod arith;
mod cancel;
mod error;
mod run;
mod search;
mod theory;

use std::ops::Range;

pub use arith::big::Natural;
pub use arith::vector::VectorPath;
pub use cancel::Cancel;
pub use error::{Error, ErrorKind};
pub use run::listing::{Members, Numbers};
pub use run::progress::Progress;
pub use run::runner::Runner;
pub use search::counts::Counts;
pub use search::harvest::Member;
pub use search::query::Query;
pub use theory::polygonal::Shape;
pub use theory::set::Set;

/// The number of members of `set` in `range`, counted on every core.
pub fn count(set: Set, range: Range<u128>) -> Result<u64, Error> {
    Ok(Runner::new().count(&Query::new(set, range)?)?.total())
}

/// The members of `set` in `range`, ascending, found on every core.
pub fn list(set: Set, range: Range<u128>) -> Result<Vec<u128>, Error> {
    Runner::new().numbers(&Query::new(set, range)?)?.collect()
}
