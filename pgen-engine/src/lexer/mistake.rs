//! Text that is no token: how far it reaches, and what is wrong with it.

use alloc::string::String;
use core::ops::Range;

use pgen_tables::{NONE, Tables};

use super::cursor::Attempt;
use super::dfa::{Dfa, Point};
use super::{Fault, StoredToken};
use crate::input::{Arrival, Input};

fn is_quote(byte: &u8) -> bool {
    matches!(byte, b'"' | b'\'' | b'`')
}

pub fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// What is wrong with a token that is begun and not completed.
pub enum Mistake {
    /// It is a string with both its quotes, and this part cannot stand in it.
    Part(Range<usize>),
    /// This text would have closed it.
    Unclosed(String),
}

impl Mistake {
    /// Looks into the invalid token at `span`, which was to be of `kind`.
    pub fn new(tables: &Tables, text: Input<'_>, kind: u16, span: Range<usize>) -> Option<Mistake> {
        // Reading on past the token could take quadratic time. It does not say which mode it was in.
        let (dfa, input) = (Dfa::new(tables), text.until(span.end));
        let read = |state| Prefix::new(&dfa, &input, Point { state, at: span.start }, span.end);
        let is_same = |it: &Prefix<'_>| {
            it.last.at > span.start
                && !it.has_matched
                && tables.lex_states.get(it.last.state.into()).unfinished == kind
        };
        let prefix = (0..tables.header().inner_states).map(read).find(is_same)?;
        let (sound, stopped) = (prefix.sound.at, prefix.last.at);
        let Some(end) = prefix.closed_at() else {
            let is_cut_short = text.bytes.get(stopped).is_none_or(is_line_end);
            return prefix.closer().filter(|_| is_cut_short).map(Mistake::Unclosed);
        };
        // An escape is shown from its backslash on, and without the closing quote.
        let start = text
            .get(sound..stopped)
            .iter()
            .rposition(|&it| it == b'\\')
            .map_or(stopped, |at| sound + at);
        let after = text.char_at(stopped)?.1;
        Some(Mistake::Part(start..if after == end && start < stopped { stopped } else { after }))
    }
}

/// A token that starts at `start` and would reach past the end of `text`, such as a comment, though a
/// shorter one that ends by `until` has been found there. This gives its kind and the text that would close
/// it, and how far it has read.
pub fn outrun_token(
    tables: &Tables,
    text: Input<'_>,
    start: usize,
    until: usize,
) -> (Option<(u16, String)>, usize) {
    let (dfa, first) = (Dfa::new(tables), Point { state: 0, at: start });
    let prefix = Prefix::new(&dfa, &text, first, text.end());
    let longest = dfa.walk(&text, first).filter(|&point| dfa.is_match(&text, point)).last();
    let is_outrun = prefix.last.at == text.end()
        && longest.is_some_and(|it| it.at <= until && until < text.end());
    let kind = tables.lex_states.get(prefix.last.state.into()).unfinished;
    (
        prefix.closer().filter(|_| is_outrun && kind != NONE).map(|closer| (kind, closer)),
        prefix.last.at - start,
    )
}

/// A token that leaves the mode which `opener` enters.
pub fn mode_closer(tables: &Tables, opener: u16) -> Option<u16> {
    let mut endings = (0..tables.endings.count()).map(|index| tables.endings.get(index));
    let push = endings.find(|ending| ending.kind == opener && ending.push != NONE)?.push;
    let mode = (push.into()..)
        .map(|it| tables.pushed_modes.get(it))
        .take_while(|&it| it != NONE)
        .last()?;
    Some(tables.mode_closers.get(mode.into())).filter(|&closer| closer != NONE)
}

/// The token for an attempt at `start` that has found no match. A string with a mistake in it
/// reaches to its closing quote, so that it is one error. Anything else ends within its line.
/// In a stream it ends with the character that does not fit, since the rest may be yet to come.
#[inline(never)]
pub(super) fn invalid_token(
    dfa: &Dfa<'_>,
    mut input: Input<'_>,
    start: usize,
    attempt: &Attempt,
) -> Option<StoredToken> {
    debug_assert!(attempt.longest.is_none());
    let (_, second) = input.char_at(start)?;
    if attempt.last.at == start {
        return Some(StoredToken::invalid(Fault::Stray, second));
    } else if input.arrival != Arrival::AtOnce {
        let end = input.char_at(attempt.last.at).map(|it| it.1);
        input = input.until(end.or((!input.is_partial()).then_some(input.end()))?);
    }
    let input = &input;
    let prefix =
        Prefix::new(dfa, input, Point { state: attempt.first, at: start }, attempt.last.at);
    let end = prefix.closed_at().unwrap_or_else(|| {
        let reach = if prefix.quote().is_some() { input.end() } else { prefix.last.at };
        let line = input.rest(second)[..reach - second].iter().position(is_line_end);
        line.map_or(reach, |length| second + length)
    });
    let kind = dfa.tables.lex_states.get(attempt.last.state.into()).unfinished;
    let is_pattern = dfa.tables.token(kind).text == NONE;
    Some(StoredToken::invalid(if is_pattern { Fault::Unfinished(kind) } else { Fault::Stray }, end))
}

/// The part of an unfinished token that the DFA takes.
struct Prefix<'a> {
    dfa: &'a Dfa<'a>,
    input: &'a Input<'a>,
    bytes: &'a [u8],
    last: Point,
    has_matched: bool,
    /// The last point where punctuation alone would have completed the token. If there is none,
    /// this is the start, with the state `NONE`.
    sound: Point,
}

impl<'a> Prefix<'a> {
    fn new(dfa: &'a Dfa<'a>, input: &'a Input<'a>, start: Point, end: usize) -> Self {
        let (mut last, mut sound, mut has_matched) = (start, Point { state: NONE, ..start }, false);
        for point in dfa.walk(input, start).take_while(|point| point.at <= end) {
            has_matched |= dfa.is_match(input, point);
            let is_escape = sound.at == last.at && input.byte_at(last.at) == Some(b'\\');
            if dfa.tables.lex_states.get(point.state.into()).closer != 0 && !is_escape {
                sound = point;
            }
            last = point;
        }
        let bytes = &input.rest(start.at)[..last.at - start.at];
        Prefix { dfa, input, bytes, last, has_matched, sound }
    }

    /// The punctuation that would have completed the token, or else the quote that it starts with.
    fn closer(&self) -> Option<String> {
        let closer_of = |state: u16| {
            Some(self.dfa.tables.lex_states.try_get(state.into())?.closer).filter(|&it| it != 0)
        };
        let next = |&state: &u16| self.dfa.step(state, closer_of(state)?);
        let states = core::iter::successors(Some(self.sound.state), next);
        let closer: String = states.map_while(closer_of).map(char::from).collect();
        let first = self.bytes.first().copied().filter(is_quote).map(char::from);
        Some(closer).filter(|it| !it.is_empty()).or(first.map(String::from))
    }

    /// The token's closer, if that is a quote which has opened it too.
    fn quote(&self) -> Option<String> {
        let is_read = |quote: &[u8]| self.bytes.windows(quote.len()).any(|it| it == quote);
        self.closer().filter(|it| is_quote(&it.as_bytes()[0]) && is_read(it.as_bytes()))
    }

    /// If the token is a string, the end of its closing quote.
    fn closed_at(&self) -> Option<usize> {
        let (quote, rest) = (self.quote()?, self.input.rest(self.last.at));
        let spans_lines =
            self.sound.state != NONE && self.dfa.step(self.sound.state, b'\n').is_some();
        let backslashes = self.bytes.iter().rev().take_while(|&&it| it == b'\\').count();
        let (mut is_escaped, mut is_on_later_line) = (backslashes % 2 == 1, false);
        for (at, byte) in rest.iter().enumerate() {
            is_on_later_line |= is_line_end(byte);
            let is_quote = rest[at..].starts_with(quote.as_bytes());
            if is_on_later_line && (!spans_lines || (is_quote && is_escaped)) {
                // Another attempt may start at that quote. To read on each time would be quadratic.
                return None;
            } else if is_quote && !is_escaped {
                return Some(self.last.at + at + quote.len());
            }
            is_escaped = *byte == b'\\' && !is_escaped;
        }
        None
    }
}
