//! The lexer for a short text: a formula, a query, a line of settings.
//!
//! Setting up blocks and lists would cost such a text more than lexing it. So it is cut in one
//! loop, into two arrays on the stack. This lexer only agrees with the [`Scanner`](super::Scanner)
//! or declines: it leaves a text alone that has too many tokens, or one that enters a mode.

use pgen_tables::{NONE, Tables, kind};

use super::dfa::Dfa;
use super::{Cursor, StoredToken, Terminal, start_of};
use crate::language::Language;

/// The most tokens, with trivia and the end of input.
const ROOM: usize = 64;
/// A longer text is unlikely to fit, and is lexed faster in lanes.
const MOST_BYTES: usize = 255;

/// The tokens of a text, as far as a parse can need them, and then the end of input.
#[repr(align(64))]
pub struct Short {
    tokens: [StoredToken; ROOM],
    terminals: [Terminal; ROOM],
    counts: (usize, usize),
}

impl Short {
    #[inline(always)]
    pub fn new() -> Short {
        let (tokens, terminals) = ([StoredToken::default(); ROOM], [Terminal::default(); ROOM]);
        Short { tokens, terminals, counts: (0, 0) }
    }

    #[inline]
    pub fn tokens(&self) -> &[StoredToken] {
        &self.tokens[..self.counts.0]
    }

    #[inline]
    pub fn terminals(&self) -> &[Terminal] {
        &self.terminals[..self.counts.1]
    }

    /// Lexes `text`, unless it declines.
    pub fn lex(&mut self, language: &'static Language, text: &str) -> Option<()> {
        // A first character outside ASCII may be a byte order mark.
        if text.len() > MOST_BYTES || !text.as_bytes().first()?.is_ascii() {
            return None;
        }
        let tables = &language.tables;
        self.counts = (0, 0);
        if !self.plain_tokens(tables, text.as_bytes(), 0)? {
            self.tokens_by_cursor(language, text)?;
        }
        self.counts = self.add(self.counts, kind::END, text.len(), tables.header().significant)?;
        Some(())
    }

    /// Adds the tokens from `start` on that the DFA does not quit in, and says whether that is all.
    #[inline(always)]
    fn plain_tokens(&mut self, tables: &Tables, bytes: &[u8], start: usize) -> Option<bool> {
        let (dfa, significant) = (Dfa::new(tables), tables.header().significant);
        let Some((&first, rest)) = bytes[start..].split_first() else { return Some(true) };
        let (mut state, mut counts) = (dfa.next(0, first), self.counts);
        if state == dfa.quit {
            return Some(false);
        }
        for (at, &byte) in (start + 1..).zip(rest) {
            let next = dfa.next(state, byte);
            if next < dfa.first_byte_states {
                state = next;
            } else if next == dfa.quit {
                self.counts = counts;
                return Some(false);
            } else {
                counts = self.add(counts, dfa.accepts(state), at, significant)?;
                // This is `next` again, but does not wait for the token before.
                state = dfa.next(0, byte);
            }
        }
        let last = last_kind(tables, state);
        self.counts = match last {
            Some(kind) => self.add(counts, kind, bytes.len(), significant)?,
            None => counts,
        };
        Some(last.is_some())
    }

    /// Adds the token that the DFA has quit in, and all after it. So short a text needs no memory of
    /// overruns, but for where an invalid token ends.
    #[cold]
    #[inline(never)]
    fn tokens_by_cursor(&mut self, language: &'static Language, text: &str) -> Option<()> {
        let (tables, mut has_overrun) = (&language.tables, false);
        loop {
            let mut cursor = Cursor::new(language, text);
            cursor.state.at = start_of(&self.tokens, self.counts.0);
            let token =
                Some(cursor.ordinary_token()).filter(|_| cursor.state.outer_modes.is_empty())?;
            if has_overrun && token.kind == kind::INVALID {
                return None;
            }
            has_overrun |= !cursor.state.overruns.is_empty();
            self.tokens.get_mut(self.counts.0)?.role = token.role;
            self.counts =
                self.add(self.counts, token.kind, cursor.state.at, tables.header().significant)?;
            // No parser gets past text that is no token, and only a function looks past it.
            let is_last = token.kind == kind::INVALID && language.guards.is_empty();
            if is_last || self.plain_tokens(tables, text.as_bytes(), cursor.state.at)? {
                return Some(());
            }
        }
    }

    /// Adds a token to so many tokens and terminals, and gives the new counts.
    #[inline(always)]
    fn add(
        &mut self,
        counts: (usize, usize),
        kind: u16,
        end: usize,
        significant: u16,
    ) -> Option<(usize, usize)> {
        let token = self.tokens.get_mut(counts.0)?;
        (token.kind, token.end) = (kind, end as u32);
        // Written either way, because a branch here would often be missed.
        let terminal = &mut self.terminals[counts.1 % ROOM];
        (terminal.kind, terminal.index) = (kind, counts.0 as u32);
        Some((counts.0 + 1, counts.1 + usize::from(kind < significant)))
    }
}

/// The token that the end of input ends in `state`, if nothing more than its kind is to be noted.
#[inline(always)]
fn last_kind(tables: &Tables, state: u16) -> Option<u16> {
    let state = Some(tables.lex_states.get(state.into())).filter(|state| state.peeks == NONE)?;
    let ending = tables.endings.try_get(state.ending.into())?;
    (ending.push == NONE && ending.scan == NONE).then_some(ending.kind)
}
