//! An error with a place of its own.

use alloc::string::{String, ToString};
use core::fmt;
use core::ops::Range;

use crate::input::Input;
use crate::report::{ErrorKind, Report, render};
use crate::run::Text;

/// A message about a span of the input. As an action's error, it has that span and not its node's. A
/// program's later checks can render it as the parser's errors are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct At {
    span: Range<usize>,
    message: String,
}

/// Makes an [`At`].
pub fn at(span: Range<usize>, message: impl fmt::Display) -> At {
    At { span: span.start..span.end.max(span.start), message: message.to_string() }
}

impl At {
    /// Its place, in bytes.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The message with its line of `text` and a caret under the place. `name` is the input's.
    pub fn render<'a>(&self, name: &'a str, text: &'a str) -> impl fmt::Display + use<'a> {
        self.rendered(name, Input::new(text))
    }

    /// The same for the input of a grammar with `#![bytes]`.
    pub fn render_bytes<'a>(&self, name: &'a str, text: &'a [u8]) -> impl fmt::Display + use<'a> {
        self.rendered(name, Input::of_bytes(text))
    }

    fn rendered<'a>(&self, name: &'a str, text: Input<'a>) -> Rendered<'a> {
        Rendered(
            Report::at(ErrorKind::Action, Text::new(text), self.span(), &self.message),
            name,
            text,
        )
    }
}

struct Rendered<'a>(Report, &'a str, Input<'a>);

impl fmt::Display for Rendered<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        render(&self.0, self.1, self.2, out)
    }
}

impl fmt::Display for At {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl core::error::Error for At {}
