//! The tokens that the inner loop leaves alone: the last one, those that change the mode or have
//! a `#[scan]` function, those whose characters must be decoded, those that fall back to a shorter
//! match, and invalid text.
//!
//! Falling back could take quadratic time, as in `/* /* /* …` with no end. So an attempt that
//! failed is kept, as a *doomed* state that moves along with the lexer. A later attempt that
//! comes to the same state at the same place would fail the same way, and stops there.

use pgen_core::table::NONE;

use super::scanner::Scanner;
use super::{Fault, Stored};

/// A function that fails may well have read to the end of the input, so not many get the chance.
const MAX_FAILED_SCANS: usize = 100;

impl Scanner<'_> {
    #[inline(never)]
    pub(super) fn careful_token(&mut self) -> Stored {
        let start = self.start;
        let mut doomed = self.doomed.clone();
        let (mut at, mut state, mut longest) = (start, self.mode, None);
        let attempt = state;
        while let Some((next, width)) = self.step(state, at) {
            doomed
                .retain_mut(|other| self.step(*other, at).map(|(next, _)| *other = next).is_some());
            (at, state) = (at + width, next);
            if self.dfa.accepts(state) != NONE {
                longest = Some((state, at));
            }
            if doomed.contains(&state) {
                break;
            }
        }
        let token = match longest {
            Some((accepting, end)) => self.accept(accepting, end),
            None => self.reject(state, at),
        };
        self.start = token.end as usize;
        if at > self.start && longest.is_none_or(|(_, end)| end <= self.start) {
            self.doomed.push(attempt);
        }
        self.move_doomed(start);
        token
    }

    /// The state after the character at `at`, and that character's width, if the token can go on.
    fn step(&self, state: u16, at: usize) -> Option<(u16, usize)> {
        let (tables, character) = (&self.language.tables, self.text[at..].chars().next()?);
        let (header, dfa) = (tables.header(), self.dfa);
        let next = match u8::try_from(character) {
            Ok(byte @ ..0x80) => {
                let is_start = state < header.inner_states;
                let end = if is_start { dfa.careful } else { header.first_byte_states };
                Some(dfa.next(state, byte)).filter(|&next| next < end)?
            }
            _ => {
                let ranges = &tables.char_classes;
                let range =
                    ranges.get(ranges.partition_point(|it| it.start <= character.into()) - 1);
                let row = usize::from(state) * usize::from(header.classes);
                tables.char_transitions.get(row + usize::from(range.class))
            }
        };
        (next != NONE).then_some((next, character.len_utf8()))
    }

    /// Moves the doomed states over the token that started at `at`.
    fn move_doomed(&mut self, at: usize) {
        for (mut state, mut at) in core::mem::take(&mut self.doomed).into_iter().map(|it| (it, at))
        {
            while let Some((next, width)) = self.step(state, at).filter(|_| at < self.start) {
                (state, at) = (next, at + width);
            }
            if at == self.start && !self.doomed.contains(&state) {
                self.doomed.push(state);
            }
        }
    }

    fn accept(&mut self, state: u16, mut end: usize) -> Stored {
        let tables = &self.language.tables;
        let (kind, accepted) = (self.dfa.accepts(state), tables.lex_states.get(state.into()));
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
                        fault(kind),
                        if gives_up { self.text.len() } else { end },
                    );
                }
            }
        }
        if accepted.pop == 1 {
            self.mode = self.outer_modes.pop().map_or(self.mode, |outer| outer.0);
        }
        if accepted.push != NONE {
            self.outer_modes.push((self.mode, kind));
            self.mode = accepted.push;
        }
        Stored::new(kind, end)
    }

    /// The invalid token for an attempt that got as far as `stopped`. It ends within its line, and
    /// a string with a mistake in it reaches to its closing quote, so that it is one error.
    fn reject(&self, state: u16, stopped: usize) -> Stored {
        let attempt = self.language.tables.lex_states.get(state.into());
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
