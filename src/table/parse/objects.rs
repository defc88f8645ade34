//! Cuts JSON objects out of lines, one at a time: JSON lines, or an array that may be any length.

use super::comments::content;
use super::entry::Entry;
use super::fields::Parsed;
use super::json;
use crate::error::{Error, quoted};
use crate::table::input::lines::{Line, MAX_LINE};

/// What came last outside the objects.
#[derive(Clone, Copy, Default, PartialEq)]
enum Frame {
    #[default]
    NoArray,
    ObjectIsDue,
    CommaIsDue,
    Closed,
}

/// Finds the key of the numbers from the first object, and from the field that the user chose.
type ChooseKey = fn(&str, Option<&str>) -> Parsed<String>;

#[derive(Default)]
pub(crate) struct Objects {
    /// It is used up by the first object, and leaves the `key` of the numbers.
    choose_key: Option<ChooseKey>,
    column: Option<String>,
    key: String,
    frame: Frame,
    /// The object so far, with the number of its first line.
    object: Line,
    depth: usize,
    in_string: bool,
    escaped: bool,
}

impl Objects {
    pub fn new(choose_key: ChooseKey, column: Option<&str>) -> Self {
        Self { choose_key: Some(choose_key), column: column.map(String::from), ..Self::default() }
    }

    /// Adds an entry for each object that ends in the line.
    pub fn read(&mut self, line: &Line, entries: &mut Vec<Entry>) -> Result<(), Error> {
        let mut rest = line.text.as_str();
        while !rest.is_empty() {
            let may_open = matches!(self.frame, Frame::NoArray | Frame::ObjectIsDue);
            if self.depth == 0 && may_open && rest.starts_with('{') {
                self.object = Line { number: line.number, text: "{".into(), cut: false };
                (self.depth, rest) = (1, &rest[1..]);
            } else if self.depth > 0 {
                rest = self.gather(rest, entries).map_err(|cause| self.object.error(cause))?;
            } else if let Some(after) = self.pass_frame(rest) {
                rest = after;
            } else if !line.cut && content(rest).is_empty() {
                break;
            } else {
                let cause = format!("{} is out of place among JSON objects", quoted(rest));
                return Err(line.error(cause));
            }
        }
        // Without this, digits on two lines would join.
        if self.depth > 0 && !line.cut {
            self.object.text.push(' ');
        }
        Ok(())
    }

    /// Whether the next object is free to stand on its own, as in JSON lines.
    pub fn is_idle(&self) -> bool {
        self.depth == 0 && self.frame == Frame::NoArray
    }

    pub fn is_open(&self) -> bool {
        self.depth > 0 || matches!(self.frame, Frame::ObjectIsDue | Frame::CommaIsDue)
    }

    /// The text after a space, a comma or a bracket of the array.
    fn pass_frame<'a>(&mut self, text: &'a str) -> Option<&'a str> {
        let mut rest = text.chars();
        self.frame = match (self.frame, rest.next()?) {
            (frame, next) if next.is_whitespace() => frame,
            (Frame::NoArray | Frame::Closed, '[') | (Frame::CommaIsDue, ',') => Frame::ObjectIsDue,
            (Frame::ObjectIsDue | Frame::CommaIsDue, ']') => Frame::Closed,
            _ => return None,
        };
        Some(rest.as_str())
    }

    /// Takes the text up to the end of the object, reads the object if it ends, and gives the rest.
    fn gather<'a>(&mut self, text: &'a str, entries: &mut Vec<Entry>) -> Parsed<&'a str> {
        let end = text.bytes().position(|byte| self.closes_object(byte));
        let (part, rest) = text.split_at(end.map_or(text.len(), |at| at + 1));
        self.object.text.push_str(part);
        if self.object.text.len() > MAX_LINE {
            return Err(format!("a JSON object is longer than the limit of {MAX_LINE} bytes"));
        } else if end.is_some() {
            if let Some(choose_key) = self.choose_key.take() {
                self.key = choose_key(&self.object.text, self.column.as_deref())?;
            }
            let entry = json::read(&self.object.text, &self.key)?;
            entries.push(Entry { line: self.object.number, ..entry });
            if self.frame == Frame::ObjectIsDue {
                self.frame = Frame::CommaIsDue;
            }
        }
        Ok(rest)
    }

    fn closes_object(&mut self, byte: u8) -> bool {
        match (self.in_string, byte) {
            _ if self.escaped => self.escaped = false,
            (true, b'\\') => self.escaped = true,
            (_, b'"') => self.in_string ^= true,
            (false, b'{') => self.depth += 1,
            (false, b'}') => self.depth -= 1,
            _ => {}
        }
        self.depth == 0
    }
}
