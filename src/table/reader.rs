//! The reader that `filter` and `verify` share.

use std::io::Read;

use super::detect::header::is_header;
use super::detect::layout::{Layout, Reading};
use super::detect::opening::{Body, Opening, check_comment};
use super::input::lines::{Line, Lines, at, too_long};
use super::parse::block::Block;
use super::parse::comments::content;
use super::parse::entry::Entry;
use super::parse::list::Brackets;
use super::parse::objects::Objects;
use super::parse::records;
use super::parse::rows;
use super::parse::template::Template;
use crate::error::Error;
use crate::parallel::map_pieces;

/// A batch that is read in full ends at this many entries or bytes, which bounds the memory.
const BATCH_ENTRIES: usize = 1 << 13;
const BATCH_BYTES: usize = 1 << 20;

/// Settles a layout that cannot be told from the file. The default detects it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// The layout of the rows.
    pub layout: Option<Layout>,
    /// The column that holds the numbers: a name in the header, or a number from 1.
    pub column: Option<String>,
}

/// Reads the numbers of a table as they arrive, in bounded memory. It ends at the first error.
///
/// It takes gzip, UTF-8, UTF-16 and Windows-1252, and the layouts in `docs/tables.md`.
///
/// ```
/// use korselt::{TableOptions, TableReader};
///
/// let reader = TableReader::new("{561, 1105}".as_bytes(), &TableOptions::default())?;
/// let values: Result<Vec<_>, _> = reader.map(|entry| entry.map(|entry| entry.value().to_u64())).collect();
/// assert_eq!(values?, [Some(561), Some(1105)]);
/// # Ok::<(), korselt::Error>(())
/// ```
pub struct TableReader<'a> {
    lines: Lines<'a>,
    opening: Opening,
    line: Line,
    /// There is none for a file without rows, or after the end.
    body: Option<Body>,
    brackets: Brackets,
    objects: Objects,
    /// An error that waits until the entries before it are given.
    failure: Option<Error>,
    ready: std::vec::IntoIter<Entry>,
    template: Option<Template>,
    /// Whether the next line is known not to match the template.
    is_misfit: bool,
}

impl<'a> TableReader<'a> {
    /// Reads as much as it takes to learn the layout.
    pub fn new(source: impl Read + Send + 'a, options: &TableOptions) -> Result<Self, Error> {
        let (mut lines, mut opening) = (Lines::new(Box::new(source))?, Opening::default());
        let body = opening.detect(&mut lines, options.layout, options.column.as_deref())?;
        let mut reader = Self {
            lines,
            opening,
            line: Line::default(),
            body,
            brackets: Brackets::default(),
            objects: Objects::new(options.column.clone()),
            failure: None,
            ready: Default::default(),
            template: None,
            is_misfit: false,
        };
        // The first object shows whether its number can be found.
        if matches!(reader.body, Some(Body::JsonObjects)) {
            reader.ready = reader.read_in_full(BATCH_ENTRIES)?.into_iter();
        }
        Ok(reader)
    }

    /// The lines that were skipped as titles although they hold digits, each with its number.
    pub fn doubtful_titles(&self) -> impl Iterator<Item = (u64, &str)> {
        let is_doubtful = |text: &str| text.contains(char::is_numeric) && !is_header(text);
        self.opening
            .headings
            .iter()
            .map(|line| (line.number, content(&line.text)))
            .filter(move |(_, text)| is_doubtful(text))
    }

    /// Works on the entries that are at hand, piece by piece on some threads, and gives the results
    /// in order. There is at least one unless the table has ended.
    pub(super) fn map_batch<R: Send>(
        &mut self,
        threads: usize,
        work: impl Fn(&[Entry]) -> R + Sync,
    ) -> Result<Vec<R>, Error> {
        let is_free = self.body.is_some() && self.ready.len() == 0 && self.objects.is_idle();
        let mut most = BATCH_ENTRIES;
        if let Some(template) = self.template.as_ref().filter(|_| is_free && !self.is_misfit) {
            let block = Block::read(template, &mut self.lines, threads, &work);
            self.is_misfit = block.met_misfit;
            if !block.results.is_empty() {
                return Ok(block.results);
            } else if !self.is_misfit && !self.lines.is_ready() {
                // Reading one line brings the next ones to hand.
                most = 1;
            }
        }
        Ok(map_pieces(threads, &self.read_in_full(most)?, work))
    }

    fn read_in_full(&mut self, most: usize) -> Result<Vec<Entry>, Error> {
        let (mut entries, mut bytes) = (Vec::from_iter(self.ready.by_ref()), 0);
        while self.body.is_some()
            && (entries.is_empty()
                || entries.len() < most && bytes < BATCH_BYTES && self.is_ready())
        {
            self.failure = self.read_line(&mut entries).err();
            self.body.take_if(|_| self.failure.is_some());
            bytes += self.line.text.len();
        }
        self.template = self.template_of_last(&entries).or(self.template.take());
        self.is_misfit = false;
        match self.failure.take_if(|_| entries.is_empty()) {
            Some(failure) => Err(failure),
            None => Ok(entries),
        }
    }

    fn is_ready(&self) -> bool {
        !self.opening.sample.is_empty() || self.lines.is_ready()
    }

    /// A template can serve only where no line bears on the next.
    fn template_of_last(&self, entries: &[Entry]) -> Option<Template> {
        let entry = entries.last().filter(|entry| entry.line == self.line.number)?;
        match self.body.as_ref().filter(|_| self.opening.sample.is_empty())? {
            Body::Rows(Reading::Lone) => Some(Template::lone()),
            Body::Rows(Reading::List) => None,
            _ => Template::of(&self.line.text, entry).filter(|_| self.objects.is_idle()),
        }
    }

    fn read_line(&mut self, entries: &mut Vec<Entry>) -> Result<(), Error> {
        let last = self.line.number;
        if !self.lines.read_after(&mut self.opening.sample, &mut self.line)? {
            (self.body, self.line.number) = (None, last);
            let closed = self.brackets.finish().and(self.objects.finish());
            return closed.map_err(|cause| at(&self.line, cause));
        }
        if let Some(Body::Rows(reading)) = &self.body {
            let delimiter = match reading {
                Reading::Columns(columns) => Some(columns.delimiter),
                _ => None,
            };
            let ahead = &mut self.opening.sample;
            let is_whole = records::join(&mut self.line, delimiter, ahead, &mut self.lines)?;
            if !is_whole && delimiter.is_some() && !content(&self.line.text).is_empty() {
                return Err(at(&self.line, "a quotation mark is not closed"));
            }
        }
        match &self.body {
            Some(Body::Rows(reading)) => read_row(reading, &self.line, &mut self.brackets, entries),
            Some(Body::JsonObjects) => {
                self.objects.read(&self.line, |line, row| entries.push(Entry { line, ..row }))
            }
            None => Ok(()),
        }
    }
}

fn read_row(
    reading: &Reading,
    line: &Line,
    brackets: &mut Brackets,
    entries: &mut Vec<Entry>,
) -> Result<(), Error> {
    let mut add = |row| entries.push(Entry { line: line.number, ..row });
    let (row, is_list) = (content(&line.text), matches!(reading, Reading::List));
    // The rest of a cut comment would look like entries.
    if line.cut && (!is_list || row.trim().len() < line.text.trim().len()) {
        return Err(too_long(line));
    }
    let read = match row {
        "" => return check_comment(Some(reading), line),
        _ if is_list => brackets.read(row, |n| add(Entry::bare(n))),
        _ => rows::read(reading, row).map(add),
    };
    read.map_err(|cause| at(line, cause))
}

impl Iterator for TableReader<'_> {
    type Item = Result<Entry, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ready.len() == 0 {
            match self.map_batch(1, <[Entry]>::to_vec) {
                Ok(pieces) => self.ready = Vec::from_iter(pieces.into_iter().flatten()).into_iter(),
                Err(error) => return Some(Err(error)),
            }
        }
        self.ready.next().map(Ok)
    }
}
