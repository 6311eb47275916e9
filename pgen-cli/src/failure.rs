//! The ways in which a command stops early, and their exit codes.

use std::io;
use std::path::Path;
use std::process::ExitCode;

use crate::report;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// A grammar or an input is wrong, or a file cannot be read or written.
    Wrong(String),
    /// The command cannot do what it was asked for.
    Misuse(String),
    /// Like `Wrong`, once all has been said.
    Reported,
    /// Whoever read the output has seen enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub fn cannot_write(path: &Path, error: &io::Error) -> Failure {
        Failure::Wrong(format!("cannot write `{}`: {error}", path.display()))
    }

    /// For an option that names no `what` of the grammar.
    pub fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Failure {
        let known = report::list(known);
        Failure::Misuse(format!("there is no {what} `{name}`\nchoose from {known}"))
    }

    /// What is left to say.
    pub fn message(&self) -> Option<&str> {
        match self {
            Failure::Wrong(message) | Failure::Misuse(message) => Some(message),
            Failure::Reported | Failure::ClosedPipe => None,
        }
    }

    /// Prints the message, if there is one to print.
    pub fn exit(self) -> ExitCode {
        if let Some(message) = self.message() {
            report::error(message);
        }
        ExitCode::from(match self {
            Failure::ClosedPipe => 0,
            Failure::Wrong(_) | Failure::Reported => 1,
            Failure::Misuse(_) => 2,
        })
    }
}

/// Only for standard output: an error about a file has to name it.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::Wrong(format!("cannot write the output: {error}")),
        }
    }
}
