//! Errors in the input.

mod cause;
#[cfg(feature = "miette")]
mod diagnostic;
mod expected;
mod message;
mod render;
mod width;

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

use crate::grammar::Grammar;
use crate::lines::Lines;
use cause::Cause;

pub use cause::Failure;
pub(crate) use message::Wording;

/// What is wrong with an input, and where. It displays as `line:column: message (hint)`.
///
/// ```
/// pgen::grammar! {
///     mod call;
///     token NAME = r"[a-z]+";
///     skip SPACE = r"\s+";
///     call: NAME "(" [NAME ("," NAME)*] ")";
/// }
///
/// let error = call::parse("f(a").unwrap_err();
/// assert_eq!((error.span(), error.line(), error.column()), (3..3, 1, 4));
/// assert!(error.expected().eq([call::Token::Comma, call::Token::RParen]));
/// assert_eq!(error.hint(), Some("missing `)`; the `(` at 1:2 is not closed"));
/// ```
#[derive(Clone)]
pub struct Error<G> {
    report: Box<Report>,
    cause: Option<Cause>,
    grammar: PhantomData<G>,
}

/// The sorts of [`Error`].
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
    /// An action failed. The span is its node's, and [`source`](core::error::Error::source) its error.
    Action,
}

/// An [`Error`] without its grammar's types.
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

impl<G: Grammar> Error<G> {
    pub(crate) fn new(report: Box<Report>) -> Self {
        Error { report, cause: None, grammar: PhantomData }
    }

    /// The error of an action whose node has `span`.
    #[cold]
    pub(crate) fn of_action(text: &str, span: Range<usize>, failure: Failure) -> Self {
        let (line, column) = Lines::new(&text[..span.end]).locate(span.start);
        let mut report = Report::of_whole_input(ErrorKind::Action, &failure.to_string());
        report.place = Place { span, line, column, last_visible: None };
        Error { cause: Some(Cause::new(failure)), ..Error::new(Box::new(report)) }
    }

    /// What sort of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.report.kind
    }

    /// The token that is wrong, in bytes. It is empty at the end of input.
    pub fn span(&self) -> Range<usize> {
        self.report.place.span.clone()
    }

    /// The line of the span's start, from 1.
    pub fn line(&self) -> usize {
        self.report.place.line
    }

    /// The column of the span's start, from 1, in characters.
    pub fn column(&self) -> usize {
        self.report.place.column
    }

    /// The kind of the token that is wrong, unless the text there is no token.
    pub fn found(&self) -> Option<G::Token> {
        self.report.found.map(G::token)
    }

    /// Exactly the tokens that could have come instead.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = G::Token> + Clone + '_ {
        self.report.expected.iter().copied().map(G::token)
    }

    /// What is wrong, without the place and the hint.
    pub fn message(&self) -> &str {
        &self.report.message
    }

    /// A small change with which the input parses on, if there is one.
    pub fn hint(&self) -> Option<&str> {
        self.report.hint.as_deref()
    }

    /// The span of the opening bracket or keyword, if the error is that it was not closed.
    pub fn unclosed(&self) -> Option<Range<usize>> {
        self.report.unclosed.as_ref().map(|place| place.span.clone())
    }

    /// The error with its line of `text` and a caret under the place. `name` is the input's.
    ///
    /// ```
    /// # pgen::grammar! { mod sum; token N = r"[0-9]+"; skip SPACE = " "; sum: N ("+" N)*; }
    /// let error = sum::parse("1 + + 2").unwrap_err();
    /// let rendered = "\
    /// error: expected N, found `+`
    ///  --> sum.txt:1:5
    ///   |
    /// 1 | 1 + + 2
    ///   |     ^
    ///   = help: missing N
    /// ";
    /// assert_eq!(error.render("sum.txt", "1 + + 2").to_string(), rendered);
    /// ```
    pub fn render<'a>(&'a self, name: &'a str, text: &'a str) -> impl fmt::Display + 'a {
        crate::display::from_fn(move |out| render::render(&self.report, name, text, out))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.place.line, self.place.column, self.message)?;
        self.hint.iter().try_for_each(|hint| write!(out, " ({hint})"))
    }
}

impl<G> fmt::Display for Error<G> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report.fmt(out)
    }
}

impl<G> fmt::Debug for Error<G> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Error({})", self.report)
    }
}

impl<G> PartialEq for Error<G> {
    fn eq(&self, other: &Self) -> bool {
        self.report == other.report
    }
}

impl<G> Eq for Error<G> {}

impl<G> core::error::Error for Error<G> {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.cause.as_ref().map(Cause::get)
    }
}
