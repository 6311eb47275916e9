//! The words of error messages.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Range;

use pgen_tables::{NONE, Tables, gap, kind};

use super::render::push_printable;
use super::{ErrorKind, Incomplete, Location, Message, Report};
use crate::driver::Expected;
use crate::input::{Held, Input};
use crate::lexer::{Fault, Mistake, StoredToken, has_taken_text, mode_closer, outrun_token};
use crate::lines::{Lines, Position};
use crate::run::Text;

/// The most characters of the input that a message shows.
const QUOTED_CHARACTERS: usize = 40;

pub struct Wording<'a> {
    pub tables: &'static Tables,
    pub text: Input<'a>,
    origin: Position,
    lines: Option<Lines<'a>>,
    /// How many bytes have been read in search of a token that is not closed.
    searched: Cell<usize>,
}

impl<'a> Wording<'a> {
    /// For one error. Each of its places is counted from the start of the text.
    pub fn new(tables: &'static Tables, text: Text<'_, 'a>) -> Self {
        Wording {
            tables,
            text: text.input,
            origin: text.position(),
            lines: None,
            searched: Cell::new(0),
        }
    }

    /// For any number of errors. It reads all of the text once.
    pub fn for_many(tables: &'static Tables, text: Text<'_, 'a>) -> Self {
        Wording {
            lines: Some(Lines::of(Held::new(text.input), text.position())),
            ..Wording::new(tables, text)
        }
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
        let (mut hint, mut fix) = (None, None);
        // A token that cannot come is not what the text was meant to be.
        let can_come = |token: u16| {
            token >= self.tables.header().significant
                || span.is_empty()
                || expected.iter().any(|it| it.kind == token)
        };
        let fault = fault.filter(|&it| !matches!(it, Fault::Unfinished(token) if !can_come(token)));
        let message = match (fault, found.and_then(|_| self.outrun(span.clone()))) {
            (_, Some((opener, token, closer))) => {
                hint = Some(format!("missing `{closer}`"));
                Message::Worded(format!(
                    "{} starts {}, which is not closed",
                    self.quote(opener),
                    self.label(token)
                ))
            }
            (None | Some(Fault::Stray), _) => {
                Message::instead(self.tables, token.kind, self.text.part(span.clone()), &expected)
            }
            (Some(Fault::Unfinished(token)), _) => {
                let message;
                (message, hint) = self.unfinished(token, &mut span, &mut fix);

                Message::Worded(message)
            }
            (Some(fault), _) => {
                let message;
                (kind, message, hint) = self.fault(fault, &mut span);
                Message::Worded(message)
            }
        };
        let (place, unclosed, deferred) = (self.place(span), None, None);
        let end = place.span.end;
        Report {
            kind,
            place,
            found,
            expected,
            message,
            incomplete: Incomplete::Known(false),
            hint,
            fix: fix.map(|text| (end..end, text).into()),
            unclosed,
            deferred,
        }
    }

    /// The opener, the kind and the closer of a token such as a comment, which has no end and so has been
    /// cut into operators, of which the last has `span`.
    fn outrun(&self, span: Range<usize>) -> Option<(Range<usize>, u16, String)> {
        let is_mark = |at: &usize| self.text.bytes[*at].is_ascii_punctuation();
        let starts =
            (span.start.saturating_sub(3)..span.end.min(span.start + 1)).rev().take_while(is_mark);
        // Together the searches read the text twice at the most.
        starts.take_while(|_| self.searched.get() <= self.text.end()).find_map(|start| {
            let (found, read) = outrun_token(self.tables, self.text, start, span.end);
            self.searched.set(self.searched.get() + read);
            found.map(|(token, closer)| (start..span.end, token, closer))
        })
    }

    /// Says in `report` that its token would fit after the gap `wanted`, and not after the one that it `has`.
    pub fn blame_gap(
        &self,
        report: &mut Report,
        token: u16,
        span: Range<usize>,
        [has, wanted]: [u8; 2],
    ) {
        let (found, name) =
            (
                self.describe(token, span),
                |it| if it == gap::NEWLINE { "line end" } else { "space" },
            );
        let (message, hint) = match has < wanted {
            true => (
                format!("expected a {} before {found}", name(wanted)),
                format!("put a {} before it", name(wanted)),
            ),
            false => (
                format!("no {} may stand before {found}", name(has)),
                format!("remove the {} before it", name(has)),
            ),
        };
        if report.expected.is_empty() {
            report.reword(message);
        } else if wanted == gap::NEWLINE {
            // A separator is the likelier cure, where a line end can stand for one.
            return;
        }
        report.hint = Some(hint);
    }

    /// The message and the hint for a token that is begun at `span` and not completed. If the
    /// mistake is in one part of it, `span` is narrowed to that. If only its end is missing, that is
    /// the `fix`.
    fn unfinished(
        &self,
        token: u16,
        span: &mut Range<usize>,
        fix: &mut Option<String>,
    ) -> (String, Option<String>) {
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
                let message = match self.text.get(part).starts_with(b"\\") {
                    true => format!("{quoted} is no valid escape in {label}"),
                    false => format!("{quoted} cannot stand here in {label}"),
                };
                return (message, Some(format!("correct or remove {quoted}")));
            }
            Some(Mistake::Unclosed(closer)) => Some(match fix.insert(closer) {
                closer if closer.contains('`') => format!("missing `` {closer} ``"),
                closer => format!("missing `{closer}`"),
            }),
            None => None,
        };
        (format!("{} starts {label}, but does not complete it", self.quote(span.clone())), hint)
    }

    pub fn place(&self, span: Range<usize>) -> Location {
        let (text, offset) = (self.text, self.origin.offset);
        let (line, column) = match &self.lines {
            Some(lines) => lines.locate(offset + span.start),
            None => {
                let Position { line, column, .. } = self.origin.at(text, span.start);
                (line, column)
            }
        };
        let mut characters =
            text.characters_before(if span.start == text.end() { span.start } else { 0 });
        let last = characters.clone().next();
        let last_visible = characters.find(|it| !it.1.is_whitespace()).or(last);
        let last_visible =
            last_visible.and_then(|(at, _)| Some(offset + at..offset + text.char_at(at)?.1));
        Location { span: offset + span.start..offset + span.end, line, column, last_visible }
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
            && self.tables.token(token).text == NONE
            && has_taken_text(self.tables, token, &self.text.part(span), is_wanted)
        {
            format!("{described}, which is read as {}", self.label(token))
        } else {
            described
        }
    }

    fn quote(&self, span: Range<usize>) -> String {
        let (mut characters, is_byte) =
            (self.text.part(span).characters(0), self.text.text.is_none());
        let mut quoted = String::from("`");
        characters
            .by_ref()
            .take(QUOTED_CHARACTERS)
            .for_each(|it| push_printable(it.1, is_byte, &mut quoted));
        quoted + if characters.next().is_some() { "…`" } else { "`" }
    }

    /// "expected …, found …", where all of the text is a token of this kind.
    pub(super) fn instead(&self, expected: &[Expected], token: u16) -> String {
        let (list, found) = (
            self.list(expected, token == kind::END),
            self.found(token, 0..self.text.end(), expected),
        );
        if list.is_empty() {
            format!("unexpected {found}")
        } else {
            format!("expected {list}, found {found}")
        }
    }
}
