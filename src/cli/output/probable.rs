//! What to say of a result that rests on probable primes.

use korselt::Counts;

use crate::failure::say;

const MEANING: &str = "above 3.3 * 10^24 that passes the Baillie-PSW test but is not proven prime";

pub fn tell_of_members(count: u64) {
    if count > 0 {
        say(format_args!("PROBABLE members: {count}; each has a factor {MEANING}"));
    }
}

/// A search for the multiples of M takes its factors for primes, even when it finds no member.
pub fn tell_of_multiple(is_probable: bool) {
    if is_probable {
        say(format_args!(
            "the result is only PROBABLY complete: M, or a number that the search factored, has a factor {MEANING}"
        ));
    }
}

/// For a search with an expression, where the doubt may come from that or from M.
pub fn tell_of_search(is_probable: bool) {
    if is_probable {
        say(format_args!(
            "the result is only PROBABLY complete: the search for missing members rests on a number {MEANING}"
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
