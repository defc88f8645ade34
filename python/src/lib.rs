//! The native half of the Python module. The files in `korselt/` check types and shape the results.

mod bernoulli;
mod convert;
mod counts;
mod iterator;
mod listing;
mod numbers;
mod query;
mod search;
mod tables;
mod watch;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        bernoulli::{bernoulli_polynomial, denominator, denominator_primes},
        iterator::{ListingIterator, note_fork},
        listing::Listing,
        numbers::{
            carmichael_lambda, decomposition, digit_sum, evaluate, inspect, verdict, verdicts,
        },
        query::Query,
        search::{count, form, members, merge},
        tables::{read_table, verify},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
