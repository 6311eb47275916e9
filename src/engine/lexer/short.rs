//! The lexer for a short text: a formula, a query, a line of settings.
//!
//! Setting up blocks and lists would cost such a text more than lexing it. So it is cut in one
//! loop, into two arrays on the stack. This lexer only agrees with the [`Scanner`](super::Scanner)
//! or declines: it leaves a text alone that has too many tokens, or one that needs care.

use pgen_core::table::{NONE, Tables, kind};

use super::dfa::Dfa;
use super::{StoredToken, Terminal};

/// The most tokens, with trivia and the end of input.
const ROOM: usize = 64;
/// A longer text is unlikely to fit, and is lexed faster in lanes.
const MOST_BYTES: usize = 255;

/// All the tokens of a text, and then the end of input.
pub(crate) struct Short {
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
    pub fn lex(&mut self, tables: &Tables, text: &str) -> Option<()> {
        let (dfa, significant) = (Dfa::new(tables), tables.header().significant);
        let (&first, rest) = text.as_bytes().split_first()?;
        // A first character outside ASCII may be a byte order mark.
        let mut state = dfa.next(0, first);
        if rest.len() >= MOST_BYTES || !first.is_ascii() || state == dfa.careful {
            return None;
        }
        let mut counts = (0, 0);
        for (at, &byte) in (1..).zip(rest) {
            let next = dfa.next(state, byte);
            if next < dfa.first_byte_states {
                state = next;
            } else if next == dfa.careful {
                return None;
            } else {
                counts = self.add(counts, dfa.accepts(state), at, significant)?;
                // This is `next` again, but does not wait for the token before.
                state = dfa.next(0, byte);
            }
        }
        counts = self.add(counts, last_kind(tables, state)?, text.len(), significant)?;
        self.counts = self.add(counts, kind::END, text.len(), significant)?;
        Some(())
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
