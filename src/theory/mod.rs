//! The paper's definitions. Theorem numbers are those of Kellner and Sondow.

pub(crate) mod bernoulli;
pub(crate) mod criterion;
pub(crate) mod decomposition;
pub(crate) mod denominator;
pub(crate) mod digits;
pub(crate) mod form;
pub(crate) mod inspection;
pub(crate) mod inspector;
pub(crate) mod membership;
pub(crate) mod polygonal;
pub(crate) mod set;
pub(crate) mod totient;
pub(crate) mod words;
