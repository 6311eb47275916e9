//! Errors in the input.

mod cause;
#[cfg(feature = "miette")]
mod diagnostic;

use alloc::boxed::Box;
use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

use super::actions::Stopped;
use super::display;
use super::grammar::{Grammar, Start};
use cause::Cause;
use pgen_engine::actions::Failed;
use pgen_engine::input::{Encoding, Utf8};
use pgen_engine::lines::Lines;
use pgen_engine::report::{ErrorKind, Report, render};
use pgen_engine::run::Text;

pub(crate) type Built<T, S, Enc> = Result<T, Error<<S as Start>::Grammar, Enc>>;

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
pub struct Error<G, Enc = Utf8> {
    report: Box<Report>,
    cause: Option<Cause>,
    grammar: PhantomData<(G, Enc)>,
}

impl<G: Grammar, Enc: Encoding> Error<G, Enc> {
    pub(crate) fn new(report: Box<Report>) -> Self {
        Error { report, cause: None, grammar: PhantomData }
    }

    pub(crate) fn of_action(text: Text<'_, '_>, lines: Option<&Lines<'_>>, failed: Failed) -> Self {
        let report = Box::new(failed.report(text, lines));
        let cause = (report.kind == ErrorKind::Action).then(|| Cause::new(failed.failure));
        Error { cause, ..Error::new(report) }
    }

    /// The same error for the command, which learns the encoding only at run time.
    #[doc(hidden)]
    pub fn with_encoding<Other>(self) -> Error<G, Other> {
        Error { report: self.report, cause: self.cause, grammar: PhantomData }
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
        self.report.expected.iter().map(|token| G::token(token.kind))
    }

    /// Whether more text could make the input valid, as it could if that ends inside a token. Of the
    /// errors that [`recover`](crate::Parser::recover) gives, only the first can be such.
    ///
    /// ```
    /// # pgen::grammar! { mod list; token TEXT = r"'[a-z]*'"; list: "[" TEXT "]"; }
    /// assert!(list::parse("['ab").unwrap_err().is_incomplete());
    /// assert!(!list::parse("['a''b").unwrap_err().is_incomplete());
    /// ```
    pub fn is_incomplete(&self) -> bool {
        pgen_engine::prefix::is_incomplete(&self.report.incomplete, None)
    }

    /// What is wrong, without the place and the hint.
    pub fn message(&self) -> &str {
        self.report.message()
    }

    /// A small change with which the input parses on, if there is one.
    pub fn hint(&self) -> Option<&str> {
        self.report.hint()
    }

    /// The hint as an edit, if its text is known: a span of the input, and what to put in its place.
    ///
    /// ```
    /// # pgen::grammar! { mod call; token NAME = r"[a-z]+"; call: NAME "(" NAME ")"; }
    /// assert_eq!(call::parse("f(a").unwrap_err().fix(), Some((3..3, ")")));
    /// assert_eq!(call::parse("f()").unwrap_err().fix(), None);
    /// ```
    pub fn fix(&self) -> Option<(Range<usize>, &str)> {
        self.report.fix()
    }

    /// The span of the opening bracket or keyword, if the error is that it was not closed.
    pub fn unclosed(&self) -> Option<Range<usize>> {
        self.report.unclosed().map(|place| place.span.clone())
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
    pub fn render<'a>(&'a self, name: &'a str, text: &'a Enc::Text) -> impl fmt::Display + 'a {
        display::from_fn(move |out| render(&self.report, name, Enc::input(text), out))
    }
}

impl<G: Grammar, Enc: Encoding> Stopped for Error<G, Enc> {
    #[cold]
    fn at(text: Text<'_, '_>, cause: Result<Failed, Box<Report>>) -> Self {
        match cause {
            Ok(failed) => Error::of_action(text, None, failed),
            Err(report) => Error::new(report),
        }
    }
}

impl<G, Enc> fmt::Display for Error<G, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report.fmt(out)
    }
}

impl<G, Enc> fmt::Debug for Error<G, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Error({})", self.report)
    }
}

impl<G, Enc> PartialEq for Error<G, Enc> {
    fn eq(&self, other: &Self) -> bool {
        self.report == other.report
    }
}

impl<G, Enc> Eq for Error<G, Enc> {}

impl<G, Enc> core::error::Error for Error<G, Enc> {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.cause.as_ref().map(Cause::get)
    }
}
