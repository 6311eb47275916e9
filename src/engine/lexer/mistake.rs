//! Text that is no token: how far it reaches, and what is wrong with it.

use alloc::string::String;
use core::ops::Range;

use pgen_core::table::{NONE, Tables};

use super::careful::Attempt;
use super::dfa::Walker;
use super::{Fault, StoredToken};

const QUOTES: [char; 3] = ['"', '\'', '`'];
const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// What is wrong with a token that is begun and not completed.
pub(crate) enum Mistake {
    /// It is a string with both its quotes, and this part cannot stand in it.
    Part(Range<usize>),
    /// This text would have closed it.
    Unclosed(String),
}

impl Mistake {
    /// Looks into the invalid token at `span`, which was to be of `kind`.
    pub fn new(tables: &Tables, text: &str, kind: u16, span: Range<usize>) -> Option<Mistake> {
        // Reading on past it could take quadratic time. It does not say which mode it was in.
        let walker = Walker::new(tables, &text[..span.end]);
        let read = |first| Begun::new(walker, first, span.clone());
        let is_same = |it: &Begun<'_>| {
            !it.read.is_empty()
                && !it.has_matched
                && tables.lex_states.get(it.state.into()).attempts == kind
        };
        let begun = (0..tables.header().inner_states).map(read).find(is_same)?;
        let Some(end) = begun.closed_at() else {
            let next = text[begun.read.end..].chars().next();
            let is_cut_short = next.is_none_or(|it| LINE_ENDS.contains(&it));
            return begun.closer().filter(|_| is_cut_short).map(Mistake::Unclosed);
        };
        // An escape is shown from its backslash on, and without the closing quote.
        let stopped = begun.read.end;
        let since = &text[begun.sound..stopped];
        let start = since.rfind('\\').map_or(stopped, |at| begun.sound + at);
        let after = stopped + text[stopped..].chars().next()?.len_utf8();
        Some(Mistake::Part(start..if after == end && start < stopped { stopped } else { after }))
    }
}

/// A token that leaves the mode which `opener` enters.
pub(crate) fn mode_closer(tables: &Tables, opener: u16) -> Option<u16> {
    let mut endings = (0..tables.endings.count()).map(|index| tables.endings.get(index));
    let mode = endings.find(|ending| ending.kind == opener && ending.push != NONE)?.push;
    Some(tables.mode_closers.get(mode.into())).filter(|&closer| closer != NONE)
}

/// The token for an attempt at `start` that has found no match. A string with a mistake in it
/// reaches to its closing quote, so that it is one error. Anything else ends within its line.
#[inline(never)]
pub(super) fn invalid_token(walker: Walker<'_>, start: usize, attempt: &Attempt) -> StoredToken {
    let (tables, rest) = (walker.tables, &walker.text[start..]);
    let first = rest.chars().next().map_or(0, char::len_utf8);
    if attempt.stopped == start {
        return StoredToken::invalid(Fault::Stray, start + first);
    }
    let begun = Begun::new(walker, attempt.first, start..attempt.stopped);
    let end = begun.closed_at().unwrap_or_else(|| {
        let reach = if begun.quote().is_some() { rest } else { &rest[..begun.read.len()] };
        start + reach[first..].find(LINE_ENDS).map_or(reach.len(), |at| first + at)
    });
    let kind = tables.lex_states.get(attempt.state.into()).attempts;
    let is_pattern = tables.token(kind).exact == 0;
    StoredToken::invalid(if is_pattern { Fault::Unfinished(kind) } else { Fault::Stray }, end)
}

/// The part of a token that the DFA takes.
struct Begun<'a> {
    walker: Walker<'a>,
    read: Range<usize>,
    /// The state at its end.
    state: u16,
    has_matched: bool,
    /// The last place where punctuation alone would have completed it, and the state there.
    sound: usize,
    sound_state: u16,
}

impl<'a> Begun<'a> {
    fn new(walker: Walker<'a>, state: u16, within: Range<usize>) -> Self {
        let (read, sound) = (within.start..within.start, within.start);
        let mut it = Begun { walker, read, state, has_matched: false, sound, sound_state: NONE };
        while let Some(next) =
            walker.step(it.state, it.read.end).filter(|next| next.1 <= within.end)
        {
            (it.state, it.read.end) = next;
            it.has_matched |= walker.can_end(it.state, it.read.end);
            let is_escape =
                walker.text.as_bytes()[it.read.end - 1] == b'\\' && it.sound + 1 == it.read.end;
            if walker.tables.lex_states.get(it.state.into()).closer != 0 && !is_escape {
                (it.sound_state, it.sound) = next;
            }
        }
        it
    }

    fn closer(&self) -> Option<String> {
        let closer_of = |state: u16| {
            Some(self.walker.tables.lex_states.try_get(state.into())?.closer)
                .filter(|&byte| byte != 0)
        };
        let next = |&state: &u16| self.walker.step_ascii(state, closer_of(state)?);
        let states = core::iter::successors(Some(self.sound_state), next);
        let closer: String = states.map_while(closer_of).map(char::from).collect();
        let first =
            self.walker.text[self.read.clone()].chars().next().filter(|it| QUOTES.contains(it));
        Some(closer).filter(|it| !it.is_empty()).or(first.map(String::from))
    }

    /// Its closer, if that is a quote which has opened it too.
    fn quote(&self) -> Option<String> {
        // `str::contains` would add 3 kB to every program.
        let read = &self.walker.text.as_bytes()[self.read.clone()];
        let is_read = |quote: &str| read.windows(quote.len()).any(|it| it == quote.as_bytes());
        self.closer().filter(|it| it.starts_with(QUOTES) && is_read(it))
    }

    /// If it is a string, the end of its closing quote.
    fn closed_at(&self) -> Option<usize> {
        let (quote, text) = (self.quote()?, self.walker.text);
        let spans_lines =
            self.sound_state != NONE && self.walker.step_ascii(self.sound_state, b'\n').is_some();
        let backslashes =
            text[self.read.clone()].bytes().rev().take_while(|&it| it == b'\\').count();
        let (mut is_escaped, mut is_on_later_line) = (backslashes % 2 == 1, false);
        for (at, character) in text[self.read.end..].char_indices() {
            let at = self.read.end + at;
            is_on_later_line |= LINE_ENDS.contains(&character);
            let is_quote = text[at..].starts_with(&quote);
            if is_on_later_line && (!spans_lines || (is_quote && is_escaped)) {
                // Another attempt may start at that quote. To read on each time would be quadratic.
                return None;
            } else if is_quote && !is_escaped {
                return Some(at + quote.len());
            }
            is_escaped = character == '\\' && !is_escaped;
        }
        None
    }
}
