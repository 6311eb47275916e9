//! The words of error messages.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::{NONE, Tables, kind};

use super::render::push_printable;
use super::{ErrorKind, Location, Message, Report};
use crate::driver::Expected;
use crate::lexer::{Fault, Mistake, StoredToken, has_taken_text, mode_closer};
use crate::lines::{Lines, locate};

/// The most characters of the input that a message shows.
const QUOTED_CHARACTERS: usize = 40;

pub struct Wording<'a> {
    pub tables: &'static Tables,
    pub text: &'a str,
    lines: Option<Lines<'a>>,
}

impl<'a> Wording<'a> {
    /// For one error. Each of its places is counted from the start of the text.
    pub fn new(tables: &'static Tables, text: &'a str) -> Self {
        Wording { tables, text, lines: None }
    }

    /// For any number of errors. It reads all of the text once.
    pub fn for_many(tables: &'static Tables, text: &'a str) -> Self {
        Wording { tables, text, lines: Some(Lines::new(text)) }
    }

    /// The report on `token`, which has `span` and cannot come where it is.
    pub fn unexpected(
        &self,
        token: StoredToken,
        mut span: Range<usize>,
        expected: Vec<Expected>,
    ) -> Report {
        let found = Some(token.kind).filter(|&kind| kind != kind::INVALID);
        let fault = found.is_none().then(|| Fault::from_number(token.role));
        let mut kind = fault.map_or(ErrorKind::UnexpectedToken, |_| ErrorKind::InvalidText);
        let mut hint = None;
        let message = match fault {
            None | Some(Fault::Stray) => {
                Message::instead(self.tables, token.kind, &self.text[span.clone()], &expected)
            }
            Some(Fault::Unfinished(token)) => {
                let message;
                (message, hint) = self.unfinished(token, &mut span);
                Message::Worded(message)
            }
            Some(fault) => {
                let message;
                (kind, message, hint) = self.fault(fault, &mut span);
                Message::Worded(message)
            }
        };
        let (place, unclosed, deferred) = (self.place(span), None, None);
        Report { kind, place, found, expected, message, hint, unclosed, deferred }
    }

    /// The message and the hint for a token that is begun at `span` and not completed. If the
    /// mistake is in one part of it, `span` is narrowed to that.
    fn unfinished(&self, token: u16, span: &mut Range<usize>) -> (String, Option<String>) {
        let label = self.label(token);
        if span.start == span.end {
            let hint =
                mode_closer(self.tables, token).map(|it| format!("missing {}", self.label(it)));
            return (format!("the input ends inside what {label} opened"), hint);
        }
        let hint = match Mistake::new(self.tables, self.text, token, span.clone()) {
            Some(Mistake::Part(part)) => {
                *span = part.clone();
                let quoted = self.quote(part.clone());
                let message = match self.text[part].starts_with('\\') {
                    true => format!("{quoted} is no valid escape in {label}"),
                    false => format!("{quoted} cannot stand here in {label}"),
                };
                return (message, Some(format!("correct or remove {quoted}")));
            }
            Some(Mistake::Unclosed(closer)) if closer.contains('`') => {
                Some(format!("missing `` {closer} ``"))
            }
            Some(Mistake::Unclosed(closer)) => Some(format!("missing `{closer}`")),
            None => None,
        };
        (format!("{} starts {label}, but does not complete it", self.quote(span.clone())), hint)
    }

    pub fn place(&self, span: Range<usize>) -> Location {
        let (line, column) = match &self.lines {
            Some(lines) => lines.locate(span.start),
            None => locate(self.text, span.start),
        };
        let before_end = if span.start == self.text.len() { self.text } else { "" };
        let mut characters = before_end.char_indices().map(|(at, it)| (at..at + it.len_utf8(), it));
        let last = characters.clone().next_back();
        let last_visible = characters.rfind(|it| !it.1.is_whitespace()).or(last).map(|it| it.0);
        Location { span, line, column, last_visible }
    }

    /// What users call a kind of token.
    pub fn label(&self, token: u16) -> &'static str {
        self.tables.name(self.tables.token(token).label)
    }

    /// What users call an expected token, which may be the rule that it starts.
    pub fn label_of(&self, token: Expected) -> &'static str {
        if token.label == NONE { self.label(token.kind) } else { self.tables.name(token.label) }
    }

    /// A token of the input: its text if that says anything, else its kind.
    pub fn describe(&self, token: u16, span: Range<usize>) -> String {
        let is_line_end = self.tables.header().indent == 1 && token == kind::NEWLINE;
        if span.is_empty() || is_line_end { self.label(token).into() } else { self.quote(span) }
    }

    /// The token that is wrong. If its text looks like what is `expected`, this says why it is not.
    fn found(&self, token: u16, span: Range<usize>, expected: &[Expected]) -> String {
        let described = self.describe(token, span.clone());
        let is_wanted = &|kind| expected.iter().any(|it| it.kind == kind);
        let is_quoted = described.starts_with('`');
        if is_quoted && expected.iter().any(|it| self.label(it.kind) == described) {
            format!("{described}, which is not that token here")
        } else if is_quoted
            && self.tables.token(token).exact == 0
            && has_taken_text(self.tables, token, &self.text[span], is_wanted)
        {
            format!("{described}, which is read as {}", self.label(token))
        } else {
            described
        }
    }

    fn quote(&self, span: Range<usize>) -> String {
        let mut characters = self.text[span].chars();
        let mut quoted = String::from("`");
        characters.by_ref().take(QUOTED_CHARACTERS).for_each(|it| push_printable(it, &mut quoted));
        quoted + if characters.next().is_some() { "…`" } else { "`" }
    }

    /// "expected …, found …", where all of the text is a token of this kind.
    pub(super) fn instead(&self, expected: &[Expected], token: u16) -> String {
        let (list, found) = (
            self.list(expected, token == kind::END),
            self.found(token, 0..self.text.len(), expected),
        );
        if list.is_empty() {
            format!("unexpected {found}")
        } else {
            format!("expected {list}, found {found}")
        }
    }
}
