//! The paper's definitions. Theorem numbers are those of Kellner and Sondow.

pub(crate) mod digits;
pub(crate) mod polygonal;
pub(crate) mod set;
