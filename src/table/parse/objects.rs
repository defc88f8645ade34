//! Cuts JSON objects out of lines, one at a time: JSON lines, or an array that may be any length.

use super::comments::content;
use super::entry::Entry;
use super::fields::Parsed;
use super::json;
use crate::error::{Error, quoted};
use crate::table::input::lines::{Line, MAX_LINE, at};

/// Whether the start of a table opens an object or an array of them, if it is long enough to tell.
/// A list in braces has no key.
pub(crate) fn opens(start: &str) -> Option<bool> {
    let start = start.trim();
    let inside = start.strip_prefix('[').unwrap_or(start).trim_start();
    let Some(fields) = inside.strip_prefix('{').map(str::trim_start) else {
        return (!inside.is_empty()).then_some(false);
    };
    let after_key = fields.strip_prefix('"').and_then(|rest| rest.split_once('"'));
    let has_key = after_key.is_some_and(|(_, rest)| rest.trim_start().starts_with(':'));
    (!fields.is_empty()).then_some(has_key || fields.contains("\":"))
}

/// What came last outside the objects.
#[derive(Clone, Copy, Default, PartialEq)]
enum Frame {
    #[default]
    NoArray,
    ObjectIsDue,
    CommaIsDue,
    Closed,
}

#[derive(Default)]
pub(crate) struct Objects {
    /// The field that the user chose.
    column: Option<String>,
    /// The key of the numbers, once the first object has shown it.
    key: Option<String>,
    frame: Frame,
    /// The object so far, with the number of its first line.
    object: Line,
    depth: usize,
    in_string: bool,
    escaped: bool,
}

impl Objects {
    pub fn new(column: Option<String>) -> Self {
        Self { column, ..Self::default() }
    }

    /// Gives `take` each object that ends in the line, with the number of its first line.
    pub fn read(&mut self, line: &Line, mut take: impl FnMut(u64, Entry)) -> Result<(), Error> {
        let mut rest = line.text.as_str();
        while !rest.is_empty() {
            if self.depth > 0 || rest.starts_with('{') && self.may_open() {
                if self.depth == 0 {
                    self.object.number = line.number;
                    self.object.text.clear();
                }
                rest = self.gather(rest).map_err(|cause| at(&self.object, cause))?;
                if self.depth == 0 {
                    take(self.object.number, self.row().map_err(|cause| at(&self.object, cause))?);
                }
            } else if let Some(after) = self.pass_frame(rest) {
                rest = after;
            } else if !line.cut && content(rest).is_empty() {
                break;
            } else {
                return Err(at(
                    line,
                    format!("{} is out of place among JSON objects", quoted(rest)),
                ));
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

    pub fn finish(&self) -> Parsed<()> {
        match (self.depth, self.frame) {
            (0, Frame::NoArray | Frame::Closed) => Ok(()),
            _ => Err("the JSON is not closed, so the file may be cut short".into()),
        }
    }

    fn row(&mut self) -> Parsed<Entry> {
        let key = match &mut self.key {
            Some(key) => key,
            unknown => unknown.insert(json::value_key(&self.object.text, self.column.as_deref())?),
        };
        json::read(&self.object.text, key)
    }

    fn may_open(&self) -> bool {
        matches!(self.frame, Frame::NoArray | Frame::ObjectIsDue)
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

    /// Adds the text up to the end of the object, and gives the rest.
    fn gather<'a>(&mut self, text: &'a str) -> Parsed<&'a str> {
        let end = text.bytes().position(|byte| self.closes_object(byte));
        let (part, rest) = text.split_at(end.map_or(text.len(), |at| at + 1));
        self.object.text.push_str(part);
        if end.is_some() && self.frame == Frame::ObjectIsDue {
            self.frame = Frame::CommaIsDue;
        }
        if self.object.text.len() > MAX_LINE {
            return Err(format!("a JSON object is longer than the limit of {MAX_LINE} bytes"));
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
