//! Parallel maps that keep the order.

use std::num::NonZero;
use std::sync::Mutex;

use crate::float_mode::with_default_floats;

/// Pieces of a slice for each thread, so that one slow item holds up little.
const PIECES: usize = 16;

pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZero::get)
}

/// How many pieces share out some work evenly.
pub(crate) fn pieces_for(threads: usize) -> usize {
    if threads == 1 { 1 } else { PIECES * threads }
}

/// Maps pieces of a slice on some threads, and gives the results in order.
pub(crate) fn map_pieces<T: Sync, R: Send>(
    threads: usize,
    items: &[T],
    work: impl Fn(&[T]) -> R + Sync,
) -> Vec<R> {
    map_each(threads, items.chunks(items.len().div_ceil(pieces_for(threads)).max(1)), work)
}

/// Maps some jobs on some threads, and gives the results in order.
pub(crate) fn map_each<T, R: Send>(
    threads: usize,
    jobs: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let mut results: Vec<Option<R>> = (0..jobs.len()).map(|_| None).collect();
    let helpers = threads.min(results.len()).saturating_sub(1);
    let queue = Mutex::new(jobs.zip(&mut results));
    let drain = || {
        for (job, result) in std::iter::from_fn(|| queue.lock().ok()?.next()) {
            *result = Some(with_default_floats(|| work(job)));
        }
    };
    std::thread::scope(|scope| {
        // A helper that cannot start leaves its work to the others.
        (0..helpers).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, drain)));
        drain();
    });
    results.into_iter().flatten().collect()
}
