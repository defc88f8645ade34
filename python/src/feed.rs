//! An open file of Python, as a source of bytes for other threads.
//!
//! The thread that waits for the work does the reading. So Ctrl-C interrupts a read that blocks, the file's
//! exception is raised as it is, and no thread that was left behind holds the file at exit.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;

/// About how many bytes are wanted, and where to send them.
type Request = (usize, Sender<Vec<u8>>);

/// No request is for fewer bytes.
const LEAST_BYTES: usize = 1 << 12;

/// The end that Python serves.
pub struct Feed {
    /// A function from a size to bytes, which are none only at the end.
    read: Py<PyAny>,
    requests: Mutex<Receiver<Request>>,
}

/// The end that the work reads.
pub struct Fed {
    requests: Sender<Request>,
    bell: Sender<()>,
    bytes: Cursor<Vec<u8>>,
}

impl Feed {
    /// Each request rings the `bell`.
    pub fn new(read: Py<PyAny>, bell: Sender<()>) -> (Self, Fed) {
        let (sender, receiver) = channel();
        (
            Self { read, requests: receiver.into() },
            Fed { requests: sender, bell, bytes: Cursor::default() },
        )
    }

    pub fn serve(&self, py: Python) -> PyResult<()> {
        let request = self.requests.lock().unwrap_or_else(PoisonError::into_inner).try_recv();
        if let Ok((size, reply)) = request {
            let _ = reply.send(self.read.call1(py, (size,))?.extract::<&[u8]>(py)?.to_vec());
        }
        Ok(())
    }
}

impl Read for Fed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.bytes.position() == self.bytes.get_ref().len() as u64 && !buffer.is_empty() {
            let (reply, bytes) = channel();
            // If Python has stopped serving, the reply is dropped unanswered.
            let _ = self.requests.send((buffer.len().max(LEAST_BYTES), reply));
            let _ = self.bell.send(());
            self.bytes = Cursor::new(bytes.recv().map_err(io::Error::other)?);
        }
        self.bytes.read(buffer)
    }
}
