//! What is wrong with an input, in words.
//!
//! A [`Report`] is all that an error holds. It borrows nothing from the input, and its tokens are
//! numbers. [`Wording`] makes one from the wrong token and those that could have come there, and
//! recovery may add a hint. For `f(a;` it is:
//!
//! ```text
//! place     3..4, which is line 1, column 4
//! found     ";"
//! expected  "," ")"
//! message   expected `,` or `)`, found `;`                         worded when it is first read
//! hint      replace `;` with `)`; the `(` at 1:2 is not closed
//! unclosed  1..2
//! ```
//!
//! | Module | Job |
//! |---|---|
//! | `wording`, `faults`, `decisions` | The reports on wrong tokens, invalid ones, and decisions. |
//! | `expected` | A list of tokens in a few words. |
//! | `message`, `deferred` | Put off the wording, and the search for a hint. |
//! | `render` | A report with its line of the input, and a caret under the place. |

mod decisions;
mod deferred;
mod expected;
mod faults;
mod message;
mod render;
mod wording;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::driver::Expected;
use super::input::Held;
use super::run::{Run, Text};

pub(crate) use deferred::{Deferred, FindError};
use message::Message;
pub use render::render;
pub(crate) use wording::Wording;

/// The sorts of `Error`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token, or the end of input, where the grammar allows none such.
    UnexpectedToken,
    /// Text that is no token, or bytes of a stream that are not UTF-8.
    InvalidText,
    /// A line whose indentation fits no block.
    Indentation,
    /// The input, or the value that `build` makes of it, nests deeper than
    /// `Parser::max_depth`.
    TooDeep,
    /// The input has 4 GiB or more, or its tree would have more than 2³¹ tokens or nodes. In a stream, an
    /// item is larger than its limit.
    TooLarge,
    /// The input has two trees, and the grammar prefers neither.
    Ambiguous,
    /// Telling the readings of the input apart, or lexing on after many tokens that never end,
    /// takes more work than its length pays for.
    TooComplex,
    /// An action failed. The span is its node's, and [`source`](core::error::Error::source) its
    /// error.
    Action,
}

/// An `Error` without its grammar's types.
#[derive(Clone)]
pub struct Report {
    pub kind: ErrorKind,
    pub place: Location,
    pub found: Option<u16>,
    pub expected: Vec<Expected>,
    pub message: Message,
    pub incomplete: Incomplete,
    pub(crate) hint: Option<String>,
    /// The hint as an edit: a span, and its new text.
    pub(crate) fix: Option<Box<(Range<usize>, String)>>,
    /// The opening bracket that is not closed.
    pub(crate) unclosed: Option<Box<Location>>,
    /// Set if those three have yet to be searched for.
    pub(crate) deferred: Option<Box<Deferred>>,
}

/// Whether more text could make the input valid.
#[derive(Clone)]
pub enum Incomplete {
    Known(bool),
    /// It takes another parse of this text to tell, which only a program that asks has to run and to link.
    Unknown(Box<(Run, Held<'static>)>),
}

/// Each is boxed from the start, as an `Error` holds it, so that none is ever kept twice.
pub type Reports = Vec<Box<Report>>;

#[derive(Clone, PartialEq)]
pub struct Location {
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

    /// An error at `span` of `text` that is about no token.
    pub fn at(kind: ErrorKind, text: Text<'_, '_>, span: Range<usize>, message: &str) -> Report {
        let start = text.position().at(text.input, text.input.boundary_before(span.start));
        let span = text.offset() + span.start..text.offset() + span.end;
        Report::new(
            kind,
            Location { span, line: start.line, column: start.column, last_visible: None },
            message.into(),
        )
    }

    fn of_whole_input(kind: ErrorKind, message: &str) -> Report {
        let place = Location { span: 0..0, line: 1, column: 1, last_visible: None };
        Report::new(kind, place, message.into())
    }

    pub(crate) fn new(kind: ErrorKind, place: Location, message: String) -> Report {
        let (message, (found, expected, hint, fix, unclosed, deferred)) =
            (Message::Worded(message), Default::default());
        Report {
            kind,
            place,
            found,
            expected,
            message,
            incomplete: Incomplete::Known(false),
            hint,
            fix,
            unclosed,
            deferred,
        }
    }

    pub(crate) fn reword(&mut self, message: String) {
        self.message = Message::Worded(message);
    }

    pub fn message(&self) -> &str {
        self.message.get(&self.expected)
    }

    pub fn hint(&self) -> Option<&str> {
        self.searched().hint.as_deref()
    }

    pub fn fix(&self) -> Option<(Range<usize>, &str)> {
        let Report { hint, fix, .. } = self.searched();
        fix.as_ref().filter(|_| hint.is_some()).map(|fix| (fix.0.clone(), &*fix.1))
    }

    pub fn unclosed(&self) -> Option<&Location> {
        self.searched().unclosed.as_deref()
    }

    fn searched(&self) -> &Report {
        #[cfg(target_has_atomic = "ptr")]
        if let Some(deferred) = &self.deferred {
            return deferred.get();
        }
        self
    }
}

impl PartialEq for Report {
    fn eq(&self, other: &Report) -> bool {
        (self.kind, &self.place, self.found) == (other.kind, &other.place, other.found)
            && (&self.expected, self.message()) == (&other.expected, other.message())
            && (self.hint(), self.unclosed()) == (other.hint(), other.unclosed())
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.place.line, self.place.column, self.message())?;
        self.hint().iter().try_for_each(|hint| write!(out, " ({hint})"))
    }
}
