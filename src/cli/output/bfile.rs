//! The limit of the OEIS on a b-file.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::Once;

use korselt::Natural;

use crate::failure::say;

const MOST_DIGITS: usize = 1000;

pub fn write_row(output: &mut impl Write, index: impl Display, term: &Natural) -> io::Result<()> {
    let term = term.to_string();
    check_term(&index, term.len());
    writeln!(output, "{index} {term}")
}

/// Warns of the first term that is too long.
#[inline]
pub fn check_term(index: impl Display, digits: usize) {
    static TOLD: Once = Once::new();
    if digits > MOST_DIGITS {
        TOLD.call_once(|| {
            say(format_args!(
                "the term at index {index} has {digits} digits, and the OEIS asks for at most {MOST_DIGITS}"
            ));
        });
    }
}
