//! The start of a table: its titles and its header, and the rows that show its layout.

use std::collections::VecDeque;

use super::advice;
use super::header::{Columns, is_header, precedes_rows};
use super::layout::{self, Layout, Reading, SAMPLE_ROWS};
use super::misfit::{Misfit, lacks_number};
use super::titles;
use crate::error::{Error, quoted};
use crate::table::input::lines::{Line, Lines, at, too_long};
use crate::table::parse::comments::{content, is_underline};
use crate::table::parse::fields::{cells, delimiter, is_grouped};
use crate::table::parse::list;
use crate::table::parse::objects;
use crate::table::parse::records;
use crate::table::parse::rows;

/// Lines of title and header that may stand before the first row.
const MOST_HEADINGS: usize = 20;

/// What follows the headings.
pub(crate) enum Body {
    Rows(Reading),
    JsonObjects,
}

/// The lines that were read to learn the layout.
#[derive(Default)]
pub(crate) struct Opening {
    /// The titles and the header.
    pub headings: Vec<Line>,
    /// The first rows, which have yet to be given.
    pub sample: VecDeque<Line>,
    /// The latest comments with digits, which only the layout can tell from rows.
    comments: VecDeque<Line>,
    /// The lines that were looked at for a closing quote.
    ahead: VecDeque<Line>,
}

impl Opening {
    /// Reads as much as it takes to learn the layout. A file without rows has none.
    pub fn detect(
        &mut self,
        lines: &mut Lines,
        layout: Option<Layout>,
        column: Option<&str>,
    ) -> Result<Option<Body>, Error> {
        self.read_headings(lines)?;
        self.reclaim_rows();
        self.check_headings(column)?;
        let body = match self.sample.front().cloned() {
            None => None,
            Some(_) if layout.is_none() && self.opens_json(lines)? => Some(Body::JsonObjects),
            Some(first) => Some(Body::Rows(self.reading(lines, &first, layout, column)?)),
        };
        match &body {
            Some(Body::Rows(reading)) => self.check_comments(Some(reading))?,
            Some(Body::JsonObjects) => {}
            None => self.check_comments(None)?,
        }
        self.sample.append(&mut self.ahead);
        Ok(body)
    }

    fn header(&self) -> Option<&str> {
        self.headings.last().map(|line| content(&line.text))
    }

    fn rows(&self) -> Vec<&str> {
        self.sample.iter().map(|line| content(&line.text)).collect()
    }

    fn read_headings(&mut self, lines: &mut Lines) -> Result<(), Error> {
        while let Some(line) = self.next_line(lines)? {
            let text = content(&line.text);
            if is_underline(text) && !line.cut {
                continue;
            }
            let after_header = self.header().is_some_and(precedes_rows) && !is_header(text);
            if after_header || self.headings.len() == MOST_HEADINGS || !titles::is_heading(text) {
                self.sample.push_back(line);
                break;
            }
            self.headings.push(line);
        }
        Ok(())
    }

    /// Takes back the last headings for as long as they are rows with a label.
    fn reclaim_rows(&mut self) {
        while let [earlier @ .., heading] = &self.headings[..] {
            let text = content(&heading.text);
            let is_row = match self.sample.front() {
                Some(row) => {
                    let row = content(&row.text);
                    let lacks_number =
                        |header: &Line| lacks_number(&header.text, &heading.text, row);
                    titles::is_row_above(text, row) || earlier.iter().any(lacks_number)
                }
                None => titles::is_last_row(text, earlier.last().map(|line| content(&line.text))),
            };
            let Some(row) = self.headings.pop_if(|_| is_row) else { break };
            self.sample.push_front(row);
        }
    }

    fn opens_json(&mut self, lines: &mut Lines) -> Result<bool, Error> {
        loop {
            match objects::opens(&self.rows().concat()) {
                Some(is_json) => return Ok(is_json),
                None if !self.sample_row(lines)? => return Ok(false),
                None => {}
            }
        }
    }

    fn reading(
        &mut self,
        lines: &mut Lines,
        first: &Line,
        layout: Option<Layout>,
        column: Option<&str>,
    ) -> Result<Reading, Error> {
        let row = content(&first.text);
        let mut settled = match layout {
            None => {
                // A tab at the end shows an empty cell, as a comma does.
                let tabs = |text: &str| text.matches('\t').count();
                let is_short =
                    tabs(row) < self.header().map_or(0, tabs) && first.text.ends_with('\t');
                let row = if is_short { &format!("{row}\t") } else { row };
                let settled = layout::from_first_row(self.header(), row, column);
                self.check_first_row(
                    lines,
                    row,
                    column,
                    settled.as_ref().ok().and_then(Option::as_ref),
                )?;
                settled.map_err(|cause| at(first, cause))?
            }
            Some(Layout::Factors) => None,
            Some(layout) => Some(Reading::new(layout, &[row.trim()])),
        };
        // A file holds one list, so two in a row are rows, as `[1, 561]` and `[2, 1105]` are.
        if layout.is_none() && matches!(settled, Some(Reading::List)) && list::is_enclosed(row) {
            self.sample_row(lines)?;
            settled.take_if(|_| self.rows().get(1).is_some_and(|next| list::is_enclosed(next)));
        }
        if let Some(reading) = settled.clone().filter(|reading| !self.may_cut_number(reading, row))
        {
            return Ok(reading);
        }
        while self.sample_row(lines)? {}
        let untrimmed = self.rows();
        let rows: Vec<&str> = untrimmed.iter().map(|row| row.trim()).collect();
        match (settled, layout) {
            (Some(_), _) if rows.iter().all(|row| ends_in_grouped_number(row)) => {
                let cause = "may end in one number or two: \
                             remove the marks between thousands, or add a header";
                Err(at(first, format!("{} {cause}", quoted(row))))
            }
            (Some(reading), _) => Ok(reading),
            (None, Some(layout)) => Ok(Reading::new(layout, &rows)),
            (None, None) => match layout::fitting(self.header(), &rows) {
                Ok(fitting) if fitting.len() == 1 && fitting[0] != Layout::Single => {
                    Ok(Reading::new(fitting[0], &rows))
                }
                fitting => {
                    // No flag would get past such a comment.
                    self.check_comments(None)?;
                    Err(at(first, advice::refusal(self.header(), &untrimmed, fitting)))
                }
            },
        }
    }

    /// Refuses a first row that does not suit its header, and so would show the wrong columns.
    fn check_first_row(
        &mut self,
        lines: &mut Lines,
        row: &str,
        column: Option<&str>,
        settled: Option<&Reading>,
    ) -> Result<(), Error> {
        let Some(header) = self.header().map(String::from) else { return Ok(()) };
        let Some(misfit) = Misfit::of(&header, row, column) else { return Ok(()) };
        while self.sample_row(lines)? {}
        let mut rows = self.rows();
        rows[0] = row;
        misfit
            .cause(&header, &rows, settled)
            .map_or(Ok(()), |cause| Err(at(&self.sample[0], cause)))
    }

    /// Whether the comma before the column may group digits, with no header to show otherwise.
    fn may_cut_number(&self, reading: &Reading, row: &str) -> bool {
        matches!(reading, Reading::Columns(Columns { delimiter: ',', value: 1.., .. }))
            && ends_in_grouped_number(row)
            && self.header().is_none_or(|header| cells(header, ',').len() == 1)
    }

    /// Refuses a heading that may hold a number of the table, and a file of nothing but titles.
    fn check_headings(&self, column: Option<&str>) -> Result<(), Error> {
        let first_row = self.sample.front().map(|line| content(&line.text));
        if let Some(line) = self.headings.iter().find(|line| line.cut) {
            return Err(too_long(line));
        } else if first_row.is_none() && !self.header().is_none_or(is_header) {
            let line = &self.headings[0];
            let cause = format!("{} is not a number, and no number follows", quoted(&line.text));
            return Err(at(line, cause));
        }
        if let Some(line) = titles::first_in_doubt(&self.headings, first_row, column) {
            let cause = "may be a title or a row: \
                         put '# ' before a title, or write the row like the others";
            return Err(at(line, format!("{} {cause}", quoted(line.text.trim()))));
        }
        Ok(())
    }

    fn check_comments(&self, reading: Option<&Reading>) -> Result<(), Error> {
        // No row stands above a header.
        let has_header =
            self.header().is_some_and(|text| precedes_rows(text) || delimiter(text) != ' ');
        let start = self.headings.last().filter(|_| has_header).map_or(0, |header| header.number);
        let mut among_rows = self.comments.iter().filter(|line| line.number > start);
        among_rows.try_for_each(|line| check_comment(reading, line))
    }

    /// Adds a row to the sample, and says whether there was room and a row.
    fn sample_row(&mut self, lines: &mut Lines) -> Result<bool, Error> {
        let before = self.sample.len();
        if before < SAMPLE_ROWS && !self.sample.back().is_some_and(|line| line.cut) {
            let line = self.next_line(lines)?;
            self.sample.extend(line);
        }
        Ok(self.sample.len() > before)
    }

    /// The next line that is not blank or a comment.
    fn next_line(&mut self, lines: &mut Lines) -> Result<Option<Line>, Error> {
        let mut line = Line::default();
        while lines.read_after(&mut self.ahead, &mut line)? {
            records::join(&mut line, None, &mut self.ahead, lines)?;
            if line.cut || !content(&line.text).is_empty() {
                return Ok(Some(line));
            } else if line.text.contains(char::is_numeric) && !line.text.starts_with("# ") {
                if self.comments.len() == SAMPLE_ROWS {
                    self.comments.pop_front();
                }
                self.comments.push_back(line.clone());
            }
        }
        Ok(None)
    }
}

/// Refuses a line that looks like a comment but may be a row.
pub(crate) fn check_comment(reading: Option<&Reading>, line: &Line) -> Result<(), Error> {
    if rows::may_hide_in_comment(reading, &line.text) {
        let cause = "may be a comment or a row: \
                     put a space after the # of a comment, or quotes around a label";
        return Err(at(line, format!("{} {cause}", quoted(line.text.trim()))));
    }
    Ok(())
}

/// As `n: 1,105` does, whose comma may group digits or end a cell.
fn ends_in_grouped_number(row: &str) -> bool {
    row.rsplit_once([' ', ':', '=']).is_some_and(|(label, last)| {
        label.contains(char::is_alphabetic) && last.contains(',') && is_grouped(last)
    })
}
