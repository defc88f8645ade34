//! Lists in which every number is an entry: PARI, Python and Mathematica lists, and comma runs.

use super::fields::{Parsed, number};
use crate::arith::expression::Hinted;
use crate::error::quoted;

const OPENING: [char; 3] = ['[', '{', '('];
const CLOSING: [char; 3] = [']', '}', ')'];

/// The line without what a program or the OEIS prints before a list: `v =`, `%1 =`, `Out[1]=`,
/// `List(`, `%S A002997`.
fn without_label(line: &str) -> &str {
    let is_entry = |word: &str| {
        word.len() == 7
            && word.starts_with('A')
            && word[1..].bytes().all(|byte| byte.is_ascii_digit())
    };
    let rest = ["%S", "%T", "%U"]
        .into_iter()
        .find_map(|field| line.strip_prefix(field))
        .unwrap_or(line)
        .trim_start();
    let is_run = |run: &str| {
        run.contains(',') && run.chars().all(|c| c.is_ascii_digit() || ", ".contains(c))
    };
    if let Some((_, run)) =
        rest.split_once(' ').filter(|&(entry, run)| is_entry(entry) && is_run(run))
    {
        return run;
    }
    let value = line
        .split_once('=')
        .filter(|(name, _)| !name.starts_with(|c: char| c.is_ascii_digit()))
        .map_or(line, |(_, value)| value.trim_start());
    let value = ["List", "Vec", "Set", "array", "c"]
        .into_iter()
        .find_map(|call| value.strip_prefix(call))
        .unwrap_or(value);
    let opens_numbers = |rest: &str| {
        !rest.trim_start_matches(OPENING).trim_start().starts_with(char::is_alphabetic)
    };
    if value.strip_prefix(OPENING).is_some_and(opens_numbers) { value } else { line }
}

/// Whether the line starts a list in brackets, or is a run of the OEIS.
pub(super) fn opens(line: &str) -> bool {
    let Some(inside) = line.strip_prefix(OPENING) else {
        return without_label(line).len() < line.len();
    };
    // A title may stand in brackets, and a product may open with one.
    let is_title = inside.trim_start().starts_with(char::is_alphabetic);
    let is_product = line.contains(['*', '^']) && number(line).is_ok();
    !is_title && !is_product
}

/// The brackets of a list so far. There may be one list, with nothing nested in it.
#[derive(Default)]
pub(super) struct Brackets {
    depth: usize,
    /// Whether a number or a closing bracket has come.
    started: bool,
    closed: bool,
}

impl Brackets {
    pub fn read(&mut self, line: &str, mut entry: impl FnMut(Hinted)) -> Parsed<()> {
        let separates = |c: char| c.is_ascii_whitespace() || ",;~\"'".contains(c);
        for piece in without_label(line.trim())
            .split_inclusive(|c| separates(c) || OPENING.contains(&c) || CLOSING.contains(&c))
        {
            let word = piece
                .trim_end_matches(separates)
                .trim_end_matches(OPENING)
                .trim_end_matches(CLOSING);
            if !word.is_empty() {
                if self.closed {
                    return Err(format!("{} stands after the end of the list", quoted(word)));
                }
                entry(number(word)?);
                self.started = true;
            }
            if piece.ends_with(OPENING) {
                if self.started {
                    return Err("the brackets are nested or repeated: put each number on a line, and use --layout factors or --layout product".into());
                }
                self.depth += 1;
            } else if piece.ends_with(CLOSING) {
                self.depth =
                    self.depth.checked_sub(1).ok_or("a bracket closes that was not opened")?;
                (self.started, self.closed) = (true, true);
            }
        }
        Ok(())
    }

    pub fn finish(&self) -> Parsed<()> {
        if self.depth == 0 {
            Ok(())
        } else {
            Err("the list is not closed, so the file may be cut short".into())
        }
    }
}
