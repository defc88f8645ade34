//! The names of the engines, for a caller who wants to know what a second method is worth.

use std::fmt;
use std::str::FromStr;

use crate::error::Error;
use crate::names::unknown_name;

/// A way to search. It prints as its name in the documentation, such as `the rising search`, and parses from
/// a short one, such as `rising`.
///
/// See [`Runner::engine`](crate::Runner::engine) and [`Runner::on_engine`](crate::Runner::on_engine).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Engine(&'static str);

macro_rules! engines {
    ($($constant:ident $short:literal $name:literal,)*) => {
        impl Engine {
            $(pub(crate) const $constant: Self = Self($name);)*
        }

        const NAMED: &[(&str, Engine)] = &[$(($short, Engine::$constant)),*];
    };
}

engines! {
    TREE "tree" "the tree",
    THREE "three" "the three-prime engine",
    RISING "rising" "the rising search",
    MEETING "meeting" "the meeting search",
    DIVISORS "divisors" "the search by divisors",
    SUBSETS "subsets" "the search of subsets",
    SINGLES "singles" "the test of single integers",
    REFERENCE "reference" "the plain reference search",
    S_SIEVE "s-sieve" "the sieve of S",
    S_WALK "s-walk" "the walk of S",
    KNODEL "knodel-sieve" "the sieve of Knödel numbers",
    SQUAREFREE_SIEVE "squarefree-sieve" "the sieve of squarefree numbers",
    SQUAREFREE_FORMULA "squarefree-formula" "the formula for squarefree numbers",
    PSEUDOPRIME_SIEVE "pseudoprime-sieve" "the sieve of pseudoprimes",
    SHAPES "shapes" "the search of a shape",
}

impl Engine {
    /// It is only ever a second method, and so has no short name.
    pub(crate) const TREE_WITH_PLAIN: Self =
        Self("the tree with the plain search for a large prime");

    /// Every engine of this release that can be asked for.
    pub fn all() -> impl Iterator<Item = Self> {
        NAMED.iter().map(|&(_, engine)| engine)
    }

    /// Whether one fault in an inner loop could make both lose members. That is so for an engine and
    /// itself, and among those that do their modular arithmetic in vectors.
    pub fn shares_kernels_with(self, other: Self) -> bool {
        let in_vectors =
            [Self::TREE, Self::TREE_WITH_PLAIN, Self::THREE, Self::RISING, Self::MEETING];
        self == other || in_vectors.contains(&self) && in_vectors.contains(&other)
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = || Vec::from_iter(NAMED.iter().map(|(short, _)| *short));
        let found = NAMED.iter().find(|(short, _)| *short == name);
        found.map(|&(_, engine)| engine).ok_or_else(|| unknown_name("engine", name, &known()))
    }
}
