//! Runs long work so that other Python threads go on, Ctrl-C stops it, and its progress is told.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use korselt::{Cancel, Inspector, Progress, Runner};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::convert::Int;

pub const SIGNAL_INTERVAL: Duration = Duration::from_millis(30);

/// How long a stopped search may take to let go of its checkpoint.
const GRACE: Duration = Duration::from_secs(5);

/// A function of the fraction done, the members found, the seconds left, the damaged records and the doubtful units.
pub type Report = Option<Py<PyAny>>;

#[derive(Default)]
pub struct Watch {
    cancel: Cancel,
    /// The work leaves it here, since Python is called only on the caller's thread.
    latest: Arc<Mutex<Option<Progress>>>,
    pub has_checkpoint: bool,
}

impl Watch {
    pub fn cancel(&self) -> Cancel {
        self.cancel.clone()
    }

    pub fn inspector(&self, effort: Option<Int>) -> Inspector {
        let inspector = Inspector::new().cancel_with(self.cancel());
        effort.iter().map(Int::saturated).fold(inspector, Inspector::effort)
    }

    pub fn runner(&self, threads: Option<Int>) -> Runner<'static> {
        let latest = self.latest.clone();
        let runner = Runner::new().cancel_with(self.cancel()).on_progress(move |progress| {
            if let Ok(mut latest) = latest.lock() {
                *latest = Some(progress);
            }
        });
        threads.iter().map(Int::saturated).fold(runner, Runner::threads)
    }

    /// Waits for `work` on a thread of its own. A signal, or an exception from `report`, cancels it.
    /// Work that has no flag to watch is bounded, and ends unheard.
    pub fn wait<R: Send + 'static>(
        &self,
        py: Python,
        report: &Report,
        work: impl FnOnce() -> PyResult<R> + Send + 'static,
    ) -> PyResult<R> {
        let (sender, receiver) = channel();
        std::thread::Builder::new().spawn(move || drop(sender.send(work())))?;
        py.detach(move || {
            loop {
                let result = receiver.recv_timeout(SIGNAL_INTERVAL);
                if let Err(error) = Python::attach(|py| self.tell(py, report)) {
                    self.cancel.cancel();
                    if self.has_checkpoint {
                        drop(receiver.recv_timeout(GRACE));
                    }
                    return Err(error);
                }
                match result {
                    Ok(result) => return result,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(_) => return Err(PyRuntimeError::new_err("the computation failed")),
                }
            }
        })
    }

    fn tell(&self, py: Python, report: &Report) -> PyResult<()> {
        let latest = self.latest.lock().ok().and_then(|mut latest| latest.take());
        if let (Some(report), Some(progress)) = (report, latest) {
            let seconds = progress.remaining.map(|time| time.as_secs_f64());
            let Progress { fraction, found, damaged_records, doubtful_units, .. } = progress;
            report.call1(py, (fraction, found, seconds, damaged_records, doubtful_units))?;
        }
        py.check_signals()
    }
}
