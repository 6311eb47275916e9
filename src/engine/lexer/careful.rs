//! The tokens that the inner loop leaves alone: the last one, those that change the mode or have
//! a `#[scan]` function, those whose characters must be decoded, those that fall back to a shorter
//! match, and invalid text.
//!
//! Reading past a token's end could take quadratic time, as in `/* /* /* …` with no `*/`. So an
//! attempt that did is kept, as an *overrun* that moves along with the lexer. A later attempt that
//! comes to the same state at the same place would end the same way, and stops there.

use alloc::vec::Vec;

use pgen_core::table::{Ending, NONE, kind};

use super::{Cursor, Fault, StoredToken, mistake};
use crate::engine::language::Scan;

/// A function that fails may well have read to the end of the input, so not many get the chance.
pub(crate) const MAX_FAILED_SCANS: usize = 100;

/// What one DFA makes of the text at a cursor.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    /// The state that it started in.
    pub first: u16,
    /// How far it read, and its state there.
    pub stopped: usize,
    pub state: u16,
    pub longest: Option<Match>,
    /// What that is.
    pub ending: Option<Ending>,
}

#[derive(Clone, Copy)]
pub(super) struct Match {
    state: u16,
    pub end: usize,
}

/// An earlier attempt: its state at the cursor, and what it found in the end.
#[derive(Clone, Copy)]
pub(super) struct Overrun {
    state: u16,
    longest: Option<Match>,
}

impl Cursor<'_> {
    #[inline(never)]
    pub(super) fn careful_token(&mut self) -> StoredToken {
        self.conclude(&self.attempt(self.mode))
    }

    #[inline(always)]
    pub(super) fn attempt(&self, first: u16) -> Attempt {
        let (walker, mut overruns) = (self.walker(), Vec::new());
        if !self.overruns.is_empty() {
            overruns.clone_from(&self.overruns);
        }
        let (mut at, mut state, mut longest) = (self.start, first, None);
        while let Some((next, end)) = walker.step(state, at) {
            let from = core::mem::replace(&mut at, end);
            state = next;
            if walker.can_end(state, at) {
                longest = Some(Match { state, end });
            }
            if !overruns.is_empty() {
                overruns.retain_mut(|overrun| {
                    walker.step(overrun.state, from).map(|it| overrun.state = it.0).is_some()
                });
                if let Some(same) = overruns.iter().find(|overrun| overrun.state == state) {
                    longest = same.longest.filter(|found| found.end >= at).or(longest);
                    break;
                }
            }
        }
        let ending = longest.and_then(|found| walker.ending(found.state, found.end));
        Attempt { first, stopped: at, state, longest, ending }
    }

    pub(super) fn scan_of(&self, ending: Ending) -> Option<&'static Scan> {
        self.language.scans.get(usize::from(ending.scan))
    }

    /// Moves past the token that `attempt` has found, or past the text that is none.
    #[inline(always)]
    pub(super) fn conclude(&mut self, attempt: &Attempt) -> StoredToken {
        let token = self.measure(attempt);
        self.take(attempt, token)
    }

    /// That token, without moving.
    #[inline(always)]
    pub(super) fn measure(&mut self, attempt: &Attempt) -> StoredToken {
        let Some((found, ending)) = attempt.longest.zip(attempt.ending) else {
            return mistake::invalid_token(self.walker(), self.start, attempt);
        };
        let Some(scan) = self.scan_of(ending) else {
            return StoredToken::new(ending.kind, found.end);
        };
        let rest = &self.text[self.start..];
        match scan(rest) {
            Some(length) if length > 0 && rest.is_char_boundary(length) => {
                StoredToken::new(ending.kind, self.start + length)
            }
            wrong => {
                self.failed_scans += 1;
                let fault = if wrong.is_some() { Fault::BadLength } else { Fault::Unfinished };
                match self.failed_scans {
                    ..=MAX_FAILED_SCANS => StoredToken::invalid(fault(ending.kind), found.end),
                    _ => StoredToken::invalid(Fault::GaveUp, self.text.len()),
                }
            }
        }
    }

    /// Moves past `token`, which is what `attempt` comes to.
    #[inline(always)]
    pub(super) fn take(&mut self, attempt: &Attempt, token: StoredToken) -> StoredToken {
        if let Some(ending) = attempt.ending.filter(|_| token.kind != kind::INVALID) {
            self.change_mode(ending);
        }
        self.remember(attempt, token.end as usize);
        let start = core::mem::replace(&mut self.start, token.end as usize);
        if !self.overruns.is_empty() {
            self.move_overruns(start);
        }
        token
    }

    /// Keeps `attempt`, which started at the cursor, if it read past `end`.
    pub(super) fn remember(&mut self, attempt: &Attempt, end: usize) {
        if attempt.stopped > end {
            self.overruns.push(Overrun { state: attempt.first, longest: attempt.longest });
        }
    }

    /// Moves the overruns over the token that started at `start`.
    #[inline(never)]
    fn move_overruns(&mut self, start: usize) {
        let (walker, mut kept) = (self.walker(), 0);
        for index in 0..self.overruns.len() {
            let (mut overrun, mut at) = (self.overruns[index], start);
            while let Some(next) = walker.step(overrun.state, at).filter(|_| at < self.start) {
                (overrun.state, at) = next;
            }
            if at == self.start
                && self.overruns[..kept].iter().all(|other| other.state != overrun.state)
            {
                self.overruns[kept] = overrun;
                kept += 1;
            }
        }
        self.overruns.truncate(kept);
    }

    fn change_mode(&mut self, ending: Ending) {
        let mut opener = ending.kind;
        if ending.pop == 1 {
            let (outer, earlier) = self.outer_modes.pop().unwrap_or((self.mode, kind::END));
            self.mode = outer;
            // Trivia that only switches from one mode to another opens nothing that must be closed.
            if opener >= self.language.tables.header().significant {
                opener = earlier;
            }
        }
        if ending.push != NONE {
            self.outer_modes.push((self.mode, opener));
            self.mode = ending.push;
        }
    }
}
