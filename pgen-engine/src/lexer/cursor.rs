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

use pgen_tables::{Ending, NONE, kind};

use super::dfa::{Dfa, Point};
use super::memory::Memory;
use super::{Fault, Input, Language, Modes, StoredToken, mistake};
use crate::functions::Scanned;

/// A function that fails may well have read to the end of the input, so not many get the chance. The
/// searches for a backreference count once for each time that they have read all of it in vain.
pub const MAX_FAILED_SCANS: usize = 100;

/// A place between two tokens of an input.
///
/// A private method that gives `None` needs bytes that are yet to come, and has not moved.
#[derive(Clone)]
pub struct Cursor<'s> {
    pub(super) dfa: Dfa<'static>,
    pub(super) language: &'static Language,
    pub input: Input<'s>,
    pub state: State,
}

/// All that a cursor knows of the text before it. It borrows nothing, so it can go on when more
/// of the input has come. A clone allocates only inside a mode, after an overrun or with `state`.
#[derive(Clone, Default)]
pub struct State {
    /// Where the next token starts. It may be set to any place between two characters.
    pub at: usize,
    pub modes: Modes,
    pub memory: Memory,
    /// The earlier attempts that have read past `at`.
    pub(super) overruns: Vec<Overrun>,
    /// The furthest that such an attempt has read, and how much they have read in vain together.
    pub reach: usize,
    pub wasted: usize,
    /// How often all of the input has been read in vain, how many bytes more, and where the last token
    /// ends that has counted.
    failed_scans: usize,
    failed_bytes: usize,
    last_failure: usize,
    /// Whether anything that has been read in vain has come to the end of the input.
    pub is_cut: bool,
    /// The attempts at `at` that wait for more input, as far as they are sure.
    pub(super) suspended: Vec<Attempt>,
    /// Whether the error for a mode that is not closed has been given.
    pub has_ended: bool,
}

impl State {
    /// The state at the start of an input.
    #[inline]
    pub fn in_mode(mode: u16) -> State {
        let mut state = State::default();
        state.modes.current = mode;
        state
    }

    /// The state at the start of the next item of a stream, which keeps the modes and the value.
    pub fn carried_on(&self) -> State {
        let memory = Memory { value: self.memory.value.clone(), calls: None };
        State { modes: self.modes.clone(), memory, ..State::default() }
    }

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
    /// What has come of it, if that is known, and whether its function has yet to change the state.
    pub token: Option<StoredToken>,
    pub is_tentative: bool,
}

impl Attempt {
    /// Whether a `#[scan]` function has a say in its token.
    pub fn is_scanned(&self) -> bool {
        self.ending.is_some_and(|ending| ending.scan != NONE)
    }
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
    /// One for the start rule with this number.
    #[inline]
    pub fn new(language: &'static Language, start: usize, input: Input<'s>) -> Self {
        Cursor::resume(language, input, State::in_mode(language.tables.start_modes.get(start)))
    }

    /// Goes on from `state`, in an input that has the bytes from there on.
    #[inline]
    pub fn resume(language: &'static Language, input: Input<'s>, state: State) -> Self {
        debug_assert!(state.at <= input.end());
        Cursor { dfa: Dfa::new(&language.tables), language, input, state }
    }

    /// The next token, trivia too, before layout. At the end of input it is that, again and again,
    /// and so it is while the token depends on bytes that are yet to come.
    ///
    /// `can_take` says whether the parser could take a kind of token next. It is called only where
    /// a contextual token can start. Where layout is `at_line_start`, trivia comes before even an immediate
    /// token, so it is called there only if what is then returned is no trivia.
    #[inline]
    pub fn next_token(
        &mut self,
        at_line_start: bool,
        can_take: &mut dyn FnMut(u16) -> bool,
    ) -> StoredToken {
        match self.language.contested_token.filter(|_| self.is_contested()) {
            Some(find) => {
                find(self, at_line_start, can_take).unwrap_or_else(|| self.end_of_input())
            }
            None => self.ordinary_token(),
        }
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
        let attempt = self.attempt(first, false)?;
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
        let attempt = self.attempt(self.state.modes.current, false)?;
        self.take(&attempt)
    }

    /// Finds the best match at the cursor, from the start state `first`. It `is_tentative` if another
    /// attempt may yet win.
    #[inline]
    pub(super) fn attempt(&mut self, first: u16, is_tentative: bool) -> Option<Attempt> {
        let main = self.walk(first)?;
        // The DFA has the openers of the separate tokens too, so it knows if it has passed none.
        let is_unsettled = |_: &_| {
            let last = self.dfa.tables.lex_states.get(main.last.state.into());
            last.is_unsettled == 1 || main.longest != Some(main.last)
        };
        let with_separate = self.language.with_separate.filter(is_unsettled);
        with_separate.map_or(Some(main), |best| best(self, main, is_tentative))
    }

    /// Finds the longest match of one DFA.
    #[inline(never)]
    pub(super) fn walk(&mut self, first: u16) -> Option<Attempt> {
        let Cursor { dfa, input, state, .. } = self;
        let (mut last, mut longest, mut overruns) =
            (Point { state: first, at: state.at }, None, Vec::new());
        if let Some(index) = state.suspended.iter().position(|it| it.first == first) {
            Attempt { last, longest, .. } = state.suspended.swap_remove(index);
        } else if !state.overruns.is_empty() {
            overruns.clone_from(&state.overruns);
        }
        let mut is_settled = None;
        while let Some(mut point) = dfa.walk(input, last).next() {
            if point.state == last.state && overruns.is_empty() {
                point = dfa.stay(input, point);
            }
            if input.is_partial() && dfa.peeks_past_end(input, point) {
                is_settled = Some(false);
                break;
            }
            last = point;
            if dfa.is_match(input, point) {
                longest = Some(point);
            }
            if !overruns.is_empty() {
                overruns.retain_mut(|overrun| overrun.catch_up(dfa, input, point.at));
                if let Some(same) = overruns.iter().find(|it| it.point == point) {
                    longest = same.longest.filter(|found| found.at >= point.at).or(longest);
                    is_settled = Some(true);
                    break;
                }
            }
        }
        let ending = longest.and_then(|found| dfa.ending(input, found));
        let attempt = Attempt { first, last, longest, ending, token: None, is_tentative: false };
        if input.is_partial() && !is_settled.unwrap_or_else(|| !dfa.goes_on_past_end(input, last)) {
            state.suspended.push(attempt);
            return None;
        }
        Some(attempt)
    }

    /// Moves past the token that `attempt` has found, or past the text that is none.
    #[inline(never)]
    pub(super) fn take(&mut self, attempt: &Attempt) -> Option<StoredToken> {
        let token = self.token_of(attempt)?;
        Some(self.advance(attempt, token))
    }

    /// The token that `attempt` comes to. Unless the DFA alone says where that ends, it may depend
    /// on all the rest of the input.
    pub(super) fn token_of(&mut self, attempt: &Attempt) -> Option<StoredToken> {
        match (attempt.token, attempt.longest.zip(attempt.ending)) {
            (Some(token), _) => Some(token),
            (_, None) => mistake::invalid_token(&self.dfa, self.input, self.state.at, attempt),
            (_, Some((found, ending))) if ending.scan == NONE => {
                Some(StoredToken::new(ending.kind, found.at))
            }
            (_, Some((found, ending))) => self.scan(ending, found.at, false).map(|it| it.1),
        }
    }

    /// What the function of `ending` says of the match that ends at `found`, and the token that comes
    /// of that.
    pub(super) fn scan(
        &mut self,
        ending: Ending,
        found: usize,
        is_tentative: bool,
    ) -> Option<(Scanned<u16>, StoredToken)> {
        self.language.call_scan.expect("the grammar has this function")(
            self,
            ending,
            found,
            is_tentative,
        )
    }

    pub(super) fn call_scan(
        &mut self,
        ending: Ending,
        found: usize,
        is_tentative: bool,
    ) -> Option<(Scanned<u16>, StoredToken)> {
        let (start, text) = (self.state.at, self.input);
        // The function may change the state, and then ask for more.
        let saved = (text.is_partial() && !is_tentative).then(|| self.state.memory.value.clone());
        let (answer, is_known) = self.state.memory.call(
            (self.language.scans, ending.scan),
            text,
            start..found,
            is_tentative,
        );
        self.state.is_cut |= answer == Scanned::More;
        if answer == Scanned::More && text.is_partial() {
            saved.into_iter().for_each(|value| self.state.memory.value = value);
            return None;
        }
        let (kind, length) = match answer {
            Scanned::Length(length) => (ending.kind, length),
            Scanned::As(kind, length) if kind > kind::INVALID => (kind, length),
            _ => (ending.kind, 0),
        };
        let fault = match answer {
            _ if length > 0 && text.is_boundary(start.saturating_add(length)) => {
                return Some((answer, StoredToken::new(kind, start + length)));
            }
            _ if self.has_given_up() => {
                return Some((answer, StoredToken::invalid(Fault::GaveUp, text.end())));
            }
            Scanned::More => Fault::Unfinished(kind),
            _ => Fault::BadLength(kind),
        };
        if !is_known && answer == Scanned::More {
            self.state.wasted += text.end() - found;
        }
        Some((answer, StoredToken::invalid(fault, found)))
    }

    /// Moves past `token`, which is what `attempt` comes to.
    pub(super) fn advance(&mut self, attempt: &Attempt, token: StoredToken) -> StoredToken {
        let end = token.end as usize;
        debug_assert!(self.state.at < end && end <= self.input.end(), "a token has text");
        match attempt.ending {
            Some(_) if token.kind == kind::INVALID => self.count_failure(self.input.end(), end),
            Some(ending) => {
                if let Some(found) = attempt.longest.filter(|_| attempt.is_tentative) {
                    self.scan(ending, found.at, false);
                }
                self.state.modes.follow(self.dfa.tables, ending, end);
            }
            None => {}
        }
        self.remember(attempt, end);
        self.state.at = end;
        self.state.suspended.clear();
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
            self.state.is_cut |= attempt.last.at == self.input.end();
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

    /// Whether one more failure here is one too many.
    pub fn has_given_up(&self) -> bool {
        self.state.failed_scans >= MAX_FAILED_SCANS && self.state.at >= self.state.last_failure
    }

    /// Counts so many `bytes` as read in vain for the token that ends at `end`. A token that is lexed
    /// again counts once.
    #[cold]
    pub(super) fn count_failure(&mut self, bytes: usize, end: usize) {
        let (state, length) = (&mut self.state, self.input.end());
        if state.at >= state.last_failure {
            let total = state.failed_bytes.saturating_add(bytes.min(length));
            state.failed_scans += total / length;
            state.failed_bytes = total % length;
        }
        state.last_failure = state.last_failure.max(end);
    }
}
