//! The engines. An engine turns a query into units of work, and a unit into results.

mod fermat;
pub(crate) mod form;
pub(crate) mod knodel;
pub(crate) mod reference;
pub(crate) mod rising;
pub(crate) mod s_sieve;
pub(crate) mod s_walk;
pub(crate) mod shapes;
pub(crate) mod squarefree;
#[cfg(test)]
mod tests;
mod thinning;
pub(crate) mod three;
pub(crate) mod tree;
