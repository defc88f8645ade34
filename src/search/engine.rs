//! The names of the engines, for a caller who wants to know what a second method is worth.

use std::fmt;

/// A way to search. It prints as its name in the documentation, such as `the rising search`.
///
/// See [`Runner::on_engine`](crate::Runner::on_engine).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Engine(&'static str);

impl Engine {
    pub(super) const TREE: Self = Self("the tree");
    pub(super) const THREE: Self = Self("the three-prime engine");
    pub(crate) const RISING: Self = Self("the rising search");
    pub(super) const MEETING: Self = Self("the meeting search");
    pub(super) const DIVISORS: Self = Self("the search by divisors");
    pub(super) const SUBSETS: Self = Self("the search of subsets");
    pub(super) const SINGLES: Self = Self("the test of single integers");
    pub(super) const REFERENCE: Self = Self("the plain reference search");
    pub(super) const S_SIEVE: Self = Self("the sieve of S");
    pub(super) const S_WALK: Self = Self("the walk of S");
    pub(super) const KNODEL: Self = Self("the sieve of Knödel numbers");
    pub(super) const SQUAREFREE_SIEVE: Self = Self("the sieve of squarefree numbers");
    pub(super) const SQUAREFREE_FORMULA: Self = Self("the formula for squarefree numbers");
    pub(super) const SHAPES: Self = Self("the search of a shape");

    /// Whether one fault in an inner loop could make both lose members. That is so for an engine and
    /// itself, and among those that do their modular arithmetic in vectors.
    pub fn shares_kernels_with(self, other: Self) -> bool {
        let in_vectors = [Self::TREE, Self::THREE, Self::RISING, Self::MEETING];
        self == other || in_vectors.contains(&self) && in_vectors.contains(&other)
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}
