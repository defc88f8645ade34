//! What to say of a result that rests on probable primes.

use korselt::Counts;

use crate::failure::say;

const MEANING: &str = "above 3.3 * 10^24 that passes the Baillie-PSW test but is not proven prime";

pub fn tell_of_members(count: u64) {
    if count > 0 {
        say(format_args!("PROBABLE members: {count}; each has a factor {MEANING}"));
    }
}

/// A search takes the factors of M for primes, and those of what it factors, even when it finds no member.
pub fn tell_of_search(is_probable: bool) {
    if is_probable {
        say(format_args!(
            "the result is only PROBABLY complete: the search rests on a factor of M, or on another number, {MEANING}"
        ));
    }
}

pub fn tell_of_expression(is_probable: bool) {
    if is_probable {
        say(format_args!(
            "the result is only PROBABLY right: an expression rests on a number {MEANING}"
        ));
    }
}

pub fn tell_of_counts(counts: &Counts) {
    tell_of_members(counts.probable());
    tell_of_expression(counts.is_expression_probable());
}
