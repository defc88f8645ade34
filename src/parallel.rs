//! A parallel map over a slice.

use std::num::NonZero;
use std::sync::Mutex;

/// Pieces of a slice for each thread, so that one slow item holds up little.
const PIECES: usize = 16;

pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZero::get)
}

/// Maps pieces of a slice on some threads, and gives the results in order.
pub(crate) fn map_pieces<T: Sync, R: Send>(
    threads: usize,
    items: &[T],
    work: impl Fn(&[T]) -> R + Sync,
) -> Vec<R> {
    let count = if threads == 1 { 1 } else { PIECES * threads };
    let pieces = items.chunks(items.len().div_ceil(count).max(1));
    let mut results: Vec<Option<R>> = pieces.clone().map(|_| None).collect();
    let helpers = threads.min(results.len()).saturating_sub(1);
    let queue = Mutex::new(pieces.zip(&mut results));
    let drain = || {
        for (piece, result) in std::iter::from_fn(|| queue.lock().ok()?.next()) {
            *result = Some(work(piece));
        }
    };
    std::thread::scope(|scope| {
        // A helper that cannot start leaves its work to the others.
        (0..helpers).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, drain)));
        drain();
    });
    results.into_iter().flatten().collect()
}
