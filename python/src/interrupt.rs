//! Runs long work so that other Python threads go on, and Ctrl-C stops it.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use korselt::Cancel;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::convert::raised;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(30);

/// Waits for `work` on a thread of its own. On a signal it raises `cancel` and returns at once;
/// work that has no flag to watch is bounded, and ends unheard.
pub fn interruptible<R: Send + 'static>(
    py: Python,
    cancel: &Cancel,
    work: impl FnOnce() -> Result<R, korselt::Error> + Send + 'static,
) -> PyResult<R> {
    let (sender, receiver) = channel();
    std::thread::Builder::new().spawn(move || drop(sender.send(work())))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(SIGNAL_INTERVAL) {
                Ok(result) => return result.map_err(raised),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("the computation failed"));
                }
                Err(RecvTimeoutError::Timeout) => {
                    Python::attach(|py| py.check_signals()).inspect_err(|_| cancel.cancel())?
                }
            }
        }
    })
}
