//! The fast path for a short stretch of text, which needs no memory of its own.

use alloc::vec::Vec;

use pgen_tables::{NONE, kind};

use super::dfa::Point;
use super::{Cursor, StoredToken};

impl Cursor<'_> {
    /// Appends at least the tokens that start before `until`, as far as the next place where a
    /// contextual one can start. Says whether there may be more.
    #[inline]
    pub fn fill(&mut self, until: usize, tokens: &mut Vec<StoredToken>) -> bool {
        loop {
            self.plain_tokens(until, tokens);
            if self.state.at >= until || self.is_contested() {
                return true;
            }
            match self.ordinary_token() {
                StoredToken { kind: kind::END, .. } => return false,
                token => tokens.push(token),
            }
        }
    }

    /// Appends tokens for as long as the DFA goes straight on from one into the next.
    fn plain_tokens(&mut self, until: usize, tokens: &mut Vec<StoredToken>) {
        let (dfa, mode, start) = (self.dfa, self.state.modes.current, self.state.at);
        let Some((&first, rest)) = self.input.rest(start).split_first() else { return };
        let mut state = dfa.next(mode, first);
        if state == dfa.quit || !self.allows_fast_path() {
            return;
        }
        for (at, &byte) in (start + 1..).zip(rest) {
            let next = dfa.next(state, byte);
            if next < dfa.first_byte_states {
                state = next;
                continue;
            } else if next == dfa.quit {
                return;
            }
            tokens.push(StoredToken::new(dfa.accepts(state), at));
            // The state is `next` again, but does not wait for the token before.
            (self.state.at, state) = (at, dfa.next(mode, byte));
            if at >= until {
                return;
            }
        }
        tokens.extend(self.last_token(state));
    }

    /// Moves past the token that has led to `state` at the end of input, if it is a plain one.
    fn last_token(&mut self, state: u16) -> Option<StoredToken> {
        let at = (!self.input.is_partial() && !self.is_contested()).then_some(self.input.end())?;
        let dfa = self.dfa;
        let ending = dfa.ending(&self.input, Point { state, at })?;
        let is_settled = ending.scan == NONE && dfa.tables.separate.count() == 0;
        (is_settled && ending.push == NONE && ending.pop == 0).then(|| {
            self.state.at = at;
            StoredToken::new(ending.kind, at)
        })
    }
}
