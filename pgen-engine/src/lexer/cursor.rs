//! The lexer that defines the tokens. It finds one at a time, by maximal munch.
//!
//! Reading past a token's end could take quadratic time, as in `/* /* /* …` with no `*/`. So an
//! attempt that did is kept, as an *overrun* that moves along with the cursor. A later attempt that
//! comes to the same state at the same place would end the same way, and stops there:
//!
//! ```text
//! /* /* /* x     the first attempt reads to the end for a comment, and falls back to `/`
//!    ^^          the second is in that attempt's state after two characters, and falls back at once
//! ```

use alloc::vec::Vec;

use pgen_tables::{Ending, kind};

use super::dfa::{Dfa, Point};
use super::{Fault, Input, Modes, StoredToken, mistake};
use crate::language::{Language, Scan};

/// A function that fails may well have read to the end of the input, so not many get the chance.
pub const MAX_FAILED_SCANS: usize = 100;

/// A place between two tokens of an input.
///
/// A private method that gives `None` needs bytes that are yet to come, and has not moved.
#[derive(Clone)]
pub struct Cursor<'s> {
    pub(super) dfa: Dfa<'static>,
    pub(super) scans: &'static [Scan],
    pub input: Input<'s>,
    pub state: State,
}

/// All that a cursor knows of the text before it. It borrows nothing, so it can go on in another
/// part of the input. A clone allocates only inside a mode or after an overrun.
#[derive(Clone, Default)]
pub struct State {
    /// Where the next token starts. It may be set to any place between two characters.
    pub at: usize,
    pub modes: Modes,
    /// The earlier attempts that have read past `at`.
    pub(super) overruns: Vec<Overrun>,
    /// The furthest that such an attempt has read, and how much they have read in vain together.
    pub reach: usize,
    pub wasted: usize,
    /// How many `#[scan]` functions have failed, and where the last of those tokens ends.
    failed_scans: usize,
    last_failure: usize,
    /// Whether the error for a mode that is not closed has been given.
    pub has_ended: bool,
}

impl State {
    /// Must be called before it goes on in an input that ends sooner.
    pub fn forget_overruns(&mut self) {
        self.overruns.clear();
    }
}

/// One walk of the DFA from the cursor.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    /// The start state.
    pub first: u16,
    /// How far it read.
    pub last: Point,
    /// The end of the longest match, and the token that this is.
    pub longest: Option<Point>,
    pub ending: Option<Ending>,
}

/// An earlier attempt: its state at the cursor, and its longest match.
#[derive(Clone, Copy)]
pub(super) struct Overrun {
    point: Point,
    longest: Option<Point>,
}

impl Overrun {
    /// Walks on to `end`, and says whether the attempt got so far. It waits if the cursor has been
    /// set back.
    fn catch_up(&mut self, dfa: &Dfa<'_>, input: &Input<'_>, end: usize) -> bool {
        self.point.at >= end
            || dfa.walk_to(input, self.point, end).map(|point| self.point = point).is_some()
    }
}

impl<'s> Cursor<'s> {
    #[inline]
    pub fn new(language: &'static Language, input: Input<'s>) -> Self {
        Cursor::resume(language, input, State::default())
    }

    /// Goes on from `state`, in an input that has the bytes from there on.
    #[inline]
    pub fn resume(language: &'static Language, input: Input<'s>, state: State) -> Self {
        debug_assert!((input.offset..=input.end()).contains(&state.at));
        Cursor { dfa: Dfa::new(&language.tables), scans: language.scans, input, state }
    }

    /// The next token, trivia too, before layout. At the end of input it is that, again and again,
    /// and so it is while the token depends on bytes that are yet to come.
    ///
    /// `can_take` says whether the parser could take a kind of token next. It is called only where
    /// a contextual token can start, and only if what is then returned is no trivia.
    #[inline]
    pub fn next_token(&mut self, can_take: &mut dyn FnMut(u16) -> bool) -> StoredToken {
        if !self.is_contested() {
            return self.ordinary_token();
        }
        self.contested_token(can_take).unwrap_or_else(|| self.end_of_input())
    }

    /// The next token, where no contextual one is looked for.
    #[inline]
    pub fn ordinary_token(&mut self) -> StoredToken {
        let token = if self.is_at_end() { self.unclosed_mode() } else { self.munch() };
        token.unwrap_or_else(|| self.end_of_input())
    }

    /// The token that is the longest match from the start state `first`, if there is any.
    pub fn longest_match(&mut self, first: u16) -> Option<StoredToken> {
        self.move_overruns();
        let attempt = self.attempt(first)?;
        if attempt.ending.is_none() {
            self.remember(&attempt, self.state.at);
            return None;
        }
        self.take(&attempt)
    }

    #[inline]
    fn end_of_input(&self) -> StoredToken {
        StoredToken::new(kind::END, self.state.at)
    }

    #[inline]
    pub fn is_at_end(&self) -> bool {
        self.state.at == self.input.end()
    }

    #[inline]
    pub(super) fn is_at_byte_order_mark(&self) -> bool {
        self.input.byte_order_mark(self.state.at).is_some()
    }

    /// Whether a fast path may go on from here. None knows of byte order marks or of overruns.
    #[inline]
    pub(super) fn allows_fast_path(&self) -> bool {
        self.state.overruns.is_empty() && !self.is_at_byte_order_mark()
    }

    /// The number of significant kinds of token, which is also the kind of undeclared trivia.
    #[inline]
    pub(super) fn significant(&self) -> u16 {
        self.dfa.tables.header().significant
    }

    /// At the end: the error for a comment that a `skip` has opened and none has closed, of which
    /// the parser would never learn.
    pub(super) fn unclosed_mode(&mut self) -> Option<StoredToken> {
        debug_assert!(self.is_at_end());
        if self.input.is_partial() || core::mem::replace(&mut self.state.has_ended, true) {
            return None;
        }
        let opener = self.state.modes.open_trivia(self.significant())?;
        Some(StoredToken::invalid(Fault::Unfinished(opener), self.state.at))
    }

    fn munch(&mut self) -> Option<StoredToken> {
        if let Some(length) = self.input.byte_order_mark(self.state.at) {
            self.state.at = length;
            return Some(StoredToken::new(self.significant(), length));
        }
        self.take(&self.attempt(self.state.modes.current)?)
    }

    /// Finds the longest match at the cursor, from the start state `first`.
    #[inline(never)]
    pub(super) fn attempt(&self, first: u16) -> Option<Attempt> {
        let (Cursor { dfa, input, state, .. }, mut overruns) = (self, Vec::new());
        if !state.overruns.is_empty() {
            overruns.clone_from(&state.overruns);
        }
        let (mut last, mut longest) = (Point { state: first, at: state.at }, None);
        for point in dfa.walk(input, last) {
            last = point;
            if dfa.is_match(input, point) {
                longest = Some(point);
            }
            if !overruns.is_empty() {
                overruns.retain_mut(|overrun| overrun.catch_up(dfa, input, point.at));
                if let Some(same) = overruns.iter().find(|it| it.point == point) {
                    longest = same.longest.filter(|found| found.at >= point.at).or(longest);
                    break;
                }
            }
        }
        if input.is_partial() {
            input.char_at(last.at)?;
        }
        let ending = longest.and_then(|found| dfa.ending(input, found));
        Some(Attempt { first, last, longest, ending })
    }

    /// The `#[scan]` function of the token that `attempt` has matched.
    #[inline]
    pub(super) fn scan_of(&self, attempt: &Attempt) -> Option<&'static Scan> {
        self.scans.get(usize::from(attempt.ending?.scan))
    }

    /// Moves past the token that `attempt` has found, or past the text that is none.
    #[inline(never)]
    pub(super) fn take(&mut self, attempt: &Attempt) -> Option<StoredToken> {
        let token = self.token_of(attempt)?;
        Some(self.advance(attempt, token))
    }

    /// The token that `attempt` comes to. Unless the DFA alone says where that ends, it may depend
    /// on all the rest of the input.
    pub(super) fn token_of(&self, attempt: &Attempt) -> Option<StoredToken> {
        let start = self.state.at;
        let Some((found, ending)) = attempt.longest.zip(attempt.ending) else {
            return mistake::invalid_token(&self.dfa, &self.input, start, attempt);
        };
        let Some(scan) = self.scan_of(attempt) else {
            return Some(StoredToken::new(ending.kind, found.at));
        };
        let rest = self.input.rest_of_text(start)?;
        Some(match scan(rest) {
            Some(length) if length > 0 && rest.is_char_boundary(length) => {
                StoredToken::new(ending.kind, start + length)
            }
            _ if self.state.failed_scans >= MAX_FAILED_SCANS
                && start >= self.state.last_failure =>
            {
                StoredToken::invalid(Fault::GaveUp, self.input.end())
            }
            Some(_) => StoredToken::invalid(Fault::BadLength(ending.kind), found.at),
            None => StoredToken::invalid(Fault::Unfinished(ending.kind), found.at),
        })
    }

    /// Moves past `token`, which is what `attempt` comes to.
    pub(super) fn advance(&mut self, attempt: &Attempt, token: StoredToken) -> StoredToken {
        let end = token.end as usize;
        debug_assert!(self.state.at < end && end <= self.input.end(), "a token has text");
        match attempt.ending {
            Some(_) if token.kind == kind::INVALID => self.count_failed_scan(end),
            Some(ending) => {
                self.state.modes.change(ending, self.dfa.tables.header().significant, end)
            }
            None => {}
        }
        self.remember(attempt, end);
        self.state.at = end;
        if !self.state.overruns.is_empty() {
            self.move_overruns();
        }
        token
    }

    /// Keeps `attempt`, which started at the cursor, as an overrun if it read past `end`.
    pub(super) fn remember(&mut self, attempt: &Attempt, end: usize) {
        if attempt.last.at > end {
            let point = Point { state: attempt.first, at: self.state.at };
            self.state.overruns.push(Overrun { point, longest: attempt.longest });
            self.state.reach = self.state.reach.max(attempt.last.at);
            self.state.wasted += attempt.last.at - end;
        }
    }

    /// Brings the overruns to the cursor. One is kept for each state, which bounds their number.
    #[inline(never)]
    fn move_overruns(&mut self) {
        let (State { at, overruns, .. }, mut kept) = (&mut self.state, 0);
        for index in 0..overruns.len() {
            let mut overrun = overruns[index];
            if overrun.catch_up(&self.dfa, &self.input, *at)
                && overruns[..kept].iter().all(|other| other.point != overrun.point)
            {
                overruns[kept] = overrun;
                kept += 1;
            }
        }
        overruns.truncate(kept);
    }

    /// A token that is lexed again counts once.
    #[cold]
    fn count_failed_scan(&mut self, end: usize) {
        let state = &mut self.state;
        state.failed_scans += usize::from(state.at >= state.last_failure);
        state.last_failure = state.last_failure.max(end);
        state.wasted += self.input.end() - end;
    }
}
