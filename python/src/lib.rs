//! The native half of the Python module. The files in `korselt/` check types and shape the results.

mod bernoulli;
mod convert;
mod counts;
mod feed;
mod iterator;
mod listing;
mod numbers;
mod query;
mod run;
mod search;
#[path = "../../src/cli/shared/mod.rs"]
mod shared;
mod source;
mod tables;
mod watch;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        bernoulli::{bernoulli_polynomial, denominator, denominator_primes},
        convert::{check_expression, parse_number},
        iterator::{ListingIterator, note_fork},
        listing::Listing,
        numbers::{
            carmichael_lambda, decomposition, digit_sum, evaluate, inspect, inspection_text,
            verdict, verdicts,
        },
        query::Query,
        search::{count, estimate, form, members, merge, oeis},
        tables::{read_table, verify},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
