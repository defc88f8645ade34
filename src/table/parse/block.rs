//! Matches the lines that are at hand against a template, and works on them, on several threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::entry::Entry;
use super::template::Template;
use crate::parallel::{map_each, pieces_for};
use crate::table::input::buffer::Ahead;
use crate::table::input::lines::Lines;

/// A thread takes at most this many bytes at a time, so that their entries stay in its cache. It takes
/// fewer where few are at hand, since their numbers may be hard to judge.
const PIECE_BYTES: usize = 1 << 14;
const LEAST_PIECE_BYTES: usize = 1 << 8;

/// This bounds the memory of the results.
const MOST_LINES: u64 = 1 << 17;

pub(crate) struct Block<R> {
    /// One for each piece that had a matching line.
    pub results: Vec<R>,
    /// Whether it ended at a line that does not match.
    pub met_misfit: bool,
}

/// Some whole lines.
struct Piece<'t> {
    /// It goes on past them, to the end of all that is at hand.
    text: &'t [u8],
    first_line: u64,
    lines: usize,
}

enum Job<'j, 'a> {
    ReadAhead(&'j mut Ahead<'a>),
    Match(&'j Piece<'j>),
}

impl<R: Send> Block<R> {
    /// Takes lines up to the first that does not match.
    pub fn read(
        template: &Template,
        lines: &mut Lines,
        threads: usize,
        work: impl Fn(&[Entry]) -> R + Sync,
    ) -> Self {
        let (text, first_line, ahead) = lines.at_hand();
        let (pieces, spare, misfit) =
            (cut(text, first_line, threads), Mutex::default(), AtomicU64::new(u64::MAX));
        let ahead = ahead.filter(|_| !pieces.is_empty()).map(Job::ReadAhead);
        let jobs = Vec::from_iter(ahead.into_iter().chain(pieces.iter().map(Job::Match)));
        let outcomes = map_each(threads, jobs.into_iter(), |job| match job {
            Job::ReadAhead(ahead) => {
                ahead.fetch();
                None
            }
            Job::Match(piece) if piece.first_line > misfit.load(Relaxed) => None,
            Job::Match(piece) => with_spare(&spare, |entries| {
                let (read, rest) = piece.read(template, entries);
                let next_line = piece.first_line + read as u64;
                if read < piece.lines {
                    misfit.fetch_min(next_line, Relaxed);
                }
                (read > 0).then(|| (work(&entries[..read]), next_line, text.len() - rest.len()))
            }),
        });

        let (misfit, mut results, mut end) = (misfit.into_inner(), Vec::new(), (first_line, 0));
        for (result, next_line, used) in
            outcomes.into_iter().flatten().take_while(|it| it.1 <= misfit)
        {
            results.push(result);
            end = (next_line, used);
        }
        lines.skip(end.1, end.0 - first_line);
        Self { results, met_misfit: misfit != u64::MAX }
    }
}

impl<'t> Piece<'t> {
    /// Gives the number of lines that matched, and the text after them.
    fn read(&self, template: &Template, entries: &mut Vec<Entry>) -> (usize, &'t [u8]) {
        entries.resize(self.lines.max(entries.len()), Entry::bare(0u8.into()));
        let mut text = self.text;
        for (read, entry) in entries[..self.lines].iter_mut().enumerate() {
            let Some(rest) = template.read(text, entry) else { return (read, text) };
            (entry.line, text) = (self.first_line + read as u64, rest);
        }
        (self.lines, text)
    }
}

/// A template looks 8 bytes ahead, so the last 8 are in no piece.
fn cut(mut text: &[u8], start: u64, threads: usize) -> Vec<Piece<'_>> {
    let bytes = (text.len() / pieces_for(threads)).clamp(LEAST_PIECE_BYTES, PIECE_BYTES);
    let (mut pieces, mut first_line) = (Vec::new(), start);
    while first_line - start < MOST_LINES {
        let most = &text[..text.len().saturating_sub(8).min(bytes)];
        let Some(last) = most.iter().rposition(|&byte| byte == b'\n') else { break };
        // A sum of bytes compiles to vectors.
        let ends = |part: &[u8]| part.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
        let lines = most.chunks(128).map(|part| usize::from(ends(part))).sum();
        pieces.push(Piece { text, first_line, lines });
        (text, first_line) = (&text[last + 1..], first_line + lines as u64);
    }
    pieces
}

/// Lends entries that served an earlier piece, so that a row allocates nothing.
fn with_spare<R>(spare: &Mutex<Vec<Vec<Entry>>>, work: impl FnOnce(&mut Vec<Entry>) -> R) -> R {
    let mut entries = spare.lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_default();
    let result = work(&mut entries);
    if let Ok(mut spare) = spare.lock() {
        spare.push(entries);
    }
    result
}
