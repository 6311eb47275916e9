//! What is wrong with an input, in words.

mod expected;
mod message;
mod render;
mod width;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::lines::Lines;

pub(crate) use message::Wording;
pub(crate) use render::render;

/// The sorts of [`Error`](crate::Error).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token, or the end of input, where the grammar allows none such.
    UnexpectedToken,
    /// Text that is no token.
    InvalidText,
    /// A line whose indentation fits no block.
    Indentation,
    /// The input nests deeper than [`Parser::max_depth`](crate::Parser::max_depth).
    TooDeep,
    /// The input has 4 GiB or more, or its tree would have more than 2³¹ tokens or nodes.
    TooLarge,
    /// The input has two trees, and the grammar prefers neither.
    Ambiguous,
    /// Telling the readings of the input apart takes more work than its length pays for.
    TooComplex,
    /// An action failed. The span is its node's, and [`source`](core::error::Error::source) its
    /// error.
    Action,
}

/// An [`Error`](crate::Error) without its grammar's types.
#[derive(Clone, PartialEq)]
pub(crate) struct Report {
    pub kind: ErrorKind,
    pub place: Place,
    pub found: Option<u16>,
    pub expected: Vec<u16>,
    pub message: String,
    pub hint: Option<String>,
    /// The opening bracket that is not closed.
    pub unclosed: Option<Place>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Place {
    pub span: Range<usize>,
    pub line: usize,
    pub column: usize,
    /// At the end of input, the last character before it that is not blank.
    pub last_visible: Option<Range<usize>>,
}

impl Report {
    pub fn too_large() -> Report {
        let message = "the input is too large: it must be under 4 GiB and 2^31 tokens and nodes";
        Report::of_whole_input(ErrorKind::TooLarge, message)
    }

    pub fn unsteady() -> Report {
        let message = "a `#[scan]` or `#[when]` function gave two answers for the same input";
        Report::of_whole_input(ErrorKind::InvalidText, message)
    }

    /// An action's error, whose node has `span`.
    pub fn of_action(text: &str, span: Range<usize>, message: &str) -> Report {
        let (line, column) = Lines::new(&text[..span.end]).locate(span.start);
        let place = Place { span, line, column, last_visible: None };
        Report { place, ..Report::of_whole_input(ErrorKind::Action, message) }
    }

    fn of_whole_input(kind: ErrorKind, message: &str) -> Report {
        let (place, message) =
            (Place { span: 0..0, line: 1, column: 1, last_visible: None }, message.into());
        Report {
            kind,
            place,
            found: None,
            expected: Vec::new(),
            message,
            hint: None,
            unclosed: None,
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.place.line, self.place.column, self.message)?;
        self.hint.iter().try_for_each(|hint| write!(out, " ({hint})"))
    }
}
