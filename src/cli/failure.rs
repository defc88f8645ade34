//! How a command ends when it does not succeed.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use korselt::ErrorKind;

pub const UNFINISHED: u8 = 3;

#[derive(Debug)]
pub enum Failure {
    /// A check found a fault.
    Fault(String),
    BadInput(String),
    Unfinished(String),
    /// The reader of standard output has left, which is no fault.
    ClosedPipe,
}

impl Failure {
    pub fn interrupted() -> Self {
        Self::Unfinished("interrupted: the result is incomplete".into())
    }

    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::Fault(message) => (1, message),
            Self::BadInput(message) => (2, message),
            Self::Unfinished(message) => (UNFINISHED, message),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        say(message);
        status.into()
    }
}

/// Writes a message to standard error, which may be closed.
pub fn say(message: impl Display) {
    let _ = writeln!(io::stderr(), "korselt: {message}");
}

impl From<korselt::Error> for Failure {
    fn from(error: korselt::Error) -> Self {
        match error.kind() {
            ErrorKind::InvalidInput => Self::BadInput(error.to_string()),
            _ => Self::Unfinished(error.to_string()),
        }
    }
}

/// The command's own input and output errors all come from writing results.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Unfinished(format!("cannot write the result: {error}")),
        }
    }
}
