//! Joins the lines of a row whose quoted cells hold line breaks.

use std::collections::VecDeque;

use super::comments::content;
use super::fields::{delimiter, has_stray_quote};
use crate::error::Error;
use crate::table::input::lines::{Line, Lines, MAX_LINE};

/// This bounds the memory of the search for a quote that never comes.
const MOST_LINES: usize = 1 << 16;

/// Adds to `line` the rest of a cell that it leaves open, and says whether all its cells are closed.
/// `mark` is the delimiter, if it is known.
///
/// A stray quote must not swallow rows. So unless the cell closes as CSV demands, the lines that
/// were looked at stay in `ahead`, to be read in their turn.
pub(crate) fn join(
    line: &mut Line,
    mark: Option<char>,
    ahead: &mut VecDeque<Line>,
    lines: &mut Lines,
) -> Result<bool, Error> {
    if !line.text.contains('"') {
        return Ok(true);
    }
    // The first line of a cell may look empty, or like a comment.
    let opens_with_quote = line.text.trim_start_matches([',', ';', '\t', ' ']).starts_with('"');
    let text = match content(&line.text) {
        "" if opens_with_quote => &line.text,
        text => text,
    };
    if text.matches('"').count() % 2 == 0 {
        return Ok(true);
    } else if line.cut || has_stray_quote(text, mark.unwrap_or_else(|| delimiter(text))) {
        return Ok(false);
    }
    let mut joined = line.text.clone();
    for at in 0..MOST_LINES {
        if at == ahead.len() {
            let mut next = Line::default();
            if !lines.read(&mut next)? {
                break;
            }
            ahead.push_back(next);
        }
        joined.extend([" ", &ahead[at].text]);
        match closes_row(&ahead[at].text) {
            _ if joined.len() > MAX_LINE || ahead[at].cut => break,
            Some(false) => {}
            // Quotes around whole lines may as well hold a table that was pasted.
            Some(true) if mark.is_some() || !is_one_cell(&joined) => {
                line.text = joined;
                ahead.drain(..=at);
                return Ok(true);
            }
            _ => break,
        }
    }
    Ok(false)
}

/// Whether a line that starts inside quotes ends outside them, unless text follows a closing quote.
fn closes_row(line: &str) -> Option<bool> {
    let mut closing = line.match_indices('"').step_by(2);
    let ends_cell =
        |rest: &str| rest.is_empty() || rest.starts_with([',', ';', '\t', '|', ' ', '"']);
    closing.all(|(at, _)| ends_cell(&line[at + 1..])).then(|| line.matches('"').count() % 2 == 1)
}

fn is_one_cell(row: &str) -> bool {
    row.trim().split('"').step_by(2).all(str::is_empty)
}
