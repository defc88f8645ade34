//! Expressions. `parser` reads an exact integer, and keeps the factors that it was written with.

pub(crate) mod parser;
