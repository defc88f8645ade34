//! The library's one error type.

use std::fmt;

/// What went wrong, in a class that a program can act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is malformed or past a stated limit.
    InvalidInput,
    /// The run was cancelled before it had a complete answer.
    Cancelled,
    /// A stored run lacks some of its work.
    Incomplete,
    /// The operating system refused something.
    Io,
}

/// A failure, with a message that names its cause.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    pub(crate) fn io(action: impl fmt::Display, cause: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {action}: {cause}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// A user's text for a message: in quotes, without control characters, and cut if it is long.
pub(crate) fn quoted(text: &str) -> String {
    let mut characters = text.chars();
    let shown: String = characters.by_ref().take(48).collect();
    let cut = if characters.next().is_some() { "..." } else { "" };
    format!("'{}{cut}'", shown.replace(char::is_control, "\u{fffd}"))
}

/// Says that `name` is no known `kind`, suggests the nearest one, and lists them all.
pub(crate) fn unknown_name(kind: &str, name: &str, known: &[&str]) -> Error {
    let typed = name.chars().take(48).collect::<String>().to_lowercase();
    let distances = known.iter().map(|known| (edit_distance(&typed, &known.to_lowercase()), known));
    let nearest = distances.min().filter(|&(distance, _)| 2 * distance <= typed.len().min(7));
    let hint = nearest.map_or(String::new(), |(_, known)| format!("; did you mean '{known}'?"));
    let stop = if hint.is_empty() { "." } else { "" };
    let known = known.join(", ");
    Error::invalid(format!("unknown {kind} {}{hint}{stop} Choose from {known}", quoted(name)))
}

fn edit_distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for x in a.bytes() {
        let mut diagonal = row[0];
        row[0] += 1;
        for (j, y) in b.bytes().enumerate() {
            let best = (diagonal + usize::from(x != y)).min(row[j].min(row[j + 1]) + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}
