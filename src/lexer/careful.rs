//! The tokens that the inner loop leaves alone: the last one, those that change the mode or have
//! a `#[scan]` function, those that fall back to a shorter match, and invalid text.
//!
//! Falling back could take quadratic time, as in `/* /* /* …` with no end. So an attempt that
//! failed is kept, as a *doomed* state that moves along with the lexer. A later attempt that
//! comes to the same state at the same place would fail the same way, and stops there.

use pgen_core::table::{LexState, NONE, Tables, Transition};

use super::scanner::{Scanner, transition_at};
use super::{Fault, Stored};

/// A function that fails may well have read to the end of the input, so not many get the chance.
const MAX_FAILED_SCANS: usize = 100;

impl Scanner<'_> {
    #[inline(never)]
    pub(super) fn careful_token(&mut self) -> Stored {
        let (tables, start) = (&self.language.tables, self.start);
        let mut doomed = self.doomed.clone();
        let (mut at, mut state, mut longest) = (start, self.mode, None);
        while let Some((next, width)) = self.step(state, at) {
            doomed
                .retain_mut(|other| self.step(*other, at).map(|(next, _)| *other = next).is_some());
            (at, state) = (at + width, next);
            if describe(tables, state).accepts != NONE {
                longest = Some((describe(tables, state), at));
            }
            if doomed.contains(&state) {
                break;
            }
        }
        let attempt = self.mode;
        let token = match longest {
            Some((accepted, end)) => self.accept(accepted, end),
            None => self.reject(describe(tables, state), at),
        };
        self.start = token.end as usize;
        if at > self.start && longest.is_none_or(|(_, end)| end <= self.start) {
            self.doomed.push(attempt);
        }
        self.move_doomed(start);
        token
    }

    /// The state after the character at `at`, and that character's width, if the token can go on.
    fn step(&self, state: u32, at: usize) -> Option<(u32, usize)> {
        if at == self.text.len() {
            return None;
        }
        let (transition, width) = transition_at(&self.language.tables, self.text, state, at);
        let goes_on = transition.ended == 0 && transition.detour != Transition::CAREFUL;
        goes_on.then_some((transition.next, width))
    }

    /// Moves the doomed states over the token that started at `at`.
    fn move_doomed(&mut self, at: usize) {
        let mut doomed = core::mem::take(&mut self.doomed);
        for (mut state, mut at) in core::mem::take(&mut doomed).into_iter().map(|it| (it, at)) {
            while let Some((next, width)) = self.step(state, at).filter(|_| at < self.start) {
                (state, at) = (next, at + width);
            }
            if at == self.start && !doomed.contains(&state) {
                doomed.push(state);
            }
        }
        self.doomed = doomed;
    }

    fn accept(&mut self, accepted: LexState, mut end: usize) -> Stored {
        if let Some(scan) = self.language.scans.get(usize::from(accepted.scan)) {
            let rest = &self.text[self.start..];
            match scan(rest) {
                Some(length) if length > 0 && rest.is_char_boundary(length) => {
                    end = self.start + length
                }
                wrong => {
                    self.failed_scans += 1;
                    let fault = if wrong.is_some() { Fault::BadLength } else { Fault::Unfinished };
                    let gives_up = self.failed_scans > MAX_FAILED_SCANS;
                    return Stored::invalid(
                        fault(accepted.accepts),
                        if gives_up { self.text.len() } else { end },
                    );
                }
            }
        }
        if accepted.pop == 1 {
            self.mode = self.outer_modes.pop().unwrap_or(self.mode);
        }
        if accepted.push != NONE {
            self.outer_modes.push(self.mode);
            self.mode = self.language.tables.modes.get(accepted.push.into());
        }
        Stored::new(accepted.accepts, end)
    }

    /// The invalid token for an attempt that got as far as `stopped`. It ends within its line, and
    /// a string with a mistake in it reaches to its closing quote, so that it is one error.
    fn reject(&self, attempt: LexState, stopped: usize) -> Stored {
        let rest = &self.text[self.start..];
        let first = rest.chars().next().unwrap_or('\0');
        let read = stopped - self.start;
        if read == 0 {
            return Stored::invalid(Fault::Stray, self.start + first.len_utf8());
        }
        let is_quoted = matches!(first, '"' | '\'' | '`');
        let mut length = rest.len();
        for (at, character) in rest.char_indices().skip(1) {
            if matches!(character, '\n' | '\r') || (at >= read && !is_quoted) {
                length = at;
                break;
            } else if at >= read && character == first && !rest[..at].ends_with('\\') {
                length = at + 1;
                break;
            }
        }
        let is_pattern = self.language.tables.token(attempt.attempts).exact == 0;
        let fault = if is_pattern { Fault::Unfinished(attempt.attempts) } else { Fault::Stray };
        Stored::invalid(fault, self.start + length)
    }
}

fn describe(tables: &Tables, state: u32) -> LexState {
    tables.lex_states.get(state as usize / usize::from(tables.header().classes))
}
