//! A buffered reader that grows with its source, and can read ahead while its bytes are in use.

use std::io::{self, Read};
use std::ops::Range;

const LEAST_BYTES: usize = 1 << 12;

/// Work on this many takes far longer than starting threads for it.
pub(super) const MOST_BYTES: usize = 1 << 22;

/// A pipe holds no more. A source that gave more at once is a file, and will not keep a reader waiting.
const PIPE_BYTES: usize = 1 << 20;

pub(crate) type Source<'a> = Box<dyn Read + Send + 'a>;

pub(super) struct Buffer<'a> {
    bytes: Vec<u8>,
    unread: Range<usize>,
    ahead: Ahead<'a>,
}

/// The source, and the bytes that follow those of the buffer.
pub(crate) struct Ahead<'a> {
    source: Source<'a>,
    bytes: Vec<u8>,
    /// It doubles whenever a read fills it.
    size: usize,
    outcome: Option<io::Result<usize>>,
}

impl Ahead<'_> {
    pub fn fetch(&mut self) {
        if self.outcome.is_none() {
            self.bytes.resize(self.size, 0);
            let outcome = self.source.read(&mut self.bytes);
            if outcome.as_ref().is_ok_and(|&len| len == self.size) {
                self.size = MOST_BYTES.min(2 * self.size);
            }
            self.outcome = Some(outcome);
        }
    }
}

impl<'a> Buffer<'a> {
    pub fn new(source: Source<'a>) -> Self {
        let ahead = Ahead { source, bytes: Vec::new(), size: LEAST_BYTES, outcome: None };
        Self { bytes: Vec::new(), unread: 0..0, ahead }
    }

    pub fn unread(&self) -> &[u8] {
        &self.bytes[self.unread.clone()]
    }

    /// The unread bytes, and the means to read ahead if that will not wait.
    pub fn unread_and_ahead(&mut self) -> (&[u8], Option<&mut Ahead<'a>>) {
        let ahead = (self.unread.end > PIPE_BYTES).then_some(&mut self.ahead);
        (&self.bytes[self.unread.clone()], ahead)
    }

    /// The unread bytes. If there are none it waits for some, so it gives none only at the end.
    pub fn fill(&mut self) -> io::Result<&[u8]> {
        if self.unread.is_empty() {
            self.ahead.fetch();
            self.unread = 0..self.ahead.outcome.take().unwrap_or(Ok(0))?;
            std::mem::swap(&mut self.bytes, &mut self.ahead.bytes);
        }
        Ok(self.unread())
    }

    pub fn consume(&mut self, len: usize) {
        self.unread.start += len;
    }
}
