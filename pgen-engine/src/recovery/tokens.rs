//! The input as recovery sees it: the lexer's tokens, before layout.
//!
//! They are lexed only as far as something asks for them, so an early error in a large text is
//! cheap.
//!
//! With modes or contextual tokens, the tokens depend on the parser, and so on its repairs. The
//! list then has two parts. The first has been cut for a parser that made the repairs so far. The
//! rest is a guess, made with no parser, which only says where repairs are tried and how far they
//! get. A parser that reads on replaces it, and a repair starts it afresh:
//!
//! ```text
//! {{ a b c. d     the cut, in the mode for code    `{{` `a` `b`         `c` `.` `d` are a guess
//!                 after a made-up `}}`             `{{` `a`             ` b c. d` is cut as text
//! ```

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::cell::{Ref, RefCell};
use core::ops::Range;

use pgen_tables::{NONE, Tables, kind};

use super::fuel::Fuel;
use crate::lexer::{
    Call, Cursor, Fault, Input, Language, Lexer, MAX_FAILED_SCANS, Origin, State, StoredToken,
    Terminal, span_of, start_of,
};
use crate::run::{Run, Text};

/// How many tokens before an error a repair may be made. It is more than any table looks ahead.
const WINDOW: usize = 24;

/// How many bytes are cut at a time where that depends on the parser.
const BATCH: usize = 256;
/// How many bytes after a repair the cut goes on in blocks. The next repair throws a whole block away.
const CALM: usize = 1024;

/// Appends a lexer's next batch of tokens, and says whether there has been one. Given a cursor, it appends that
/// one's batch, by blocks if it can.
type Fill<'a> = &'a dyn Fn(&mut Vec<StoredToken>, Option<&mut Cursor<'_>>) -> bool;

/// The function that [`Tokens`] gets its tokens from. Its last batch ends with the end of input.
pub(super) fn lexer<'a>(
    run: &Run,
    text: Text<'a, 'a>,
) -> impl Fn(&mut Vec<StoredToken>, Option<&mut Cursor<'_>>) -> bool + use<'a> {
    let unfinished = RefCell::new(Some(run.lexer(text)));
    move |tokens, cursor| {
        let mut unfinished = unfinished.borrow_mut();
        let Some(lexer) = unfinished.as_mut() else { return false };
        // A lexer makes little more room than it needs, which would move the list again and again.
        tokens.reserve(text.input.end().min(4096) + 16);
        match (lexer, cursor) {
            (Lexer::Blocks(scanner), Some(cursor)) => scanner.fill_for(cursor, tokens),
            (_, Some(cursor)) => _ = cursor.fill(cursor.state.at + BATCH, tokens),
            (lexer, None) => {
                if !lexer.fill(tokens) {
                    tokens.push(StoredToken::new(kind::END, start_of(tokens, tokens.len())));
                    *unfinished = None;
                }
            }
        }
        true
    }
}

/// The input, and the fuel that it pays for.
pub(super) struct Tokens<'a> {
    pub language: &'static Language,
    pub tables: &'static Tables,
    pub text: Text<'a, 'a>,
    pub bytes: Input<'a>,
    /// Those lexed so far. Once the lexer is through, the last is the end of input.
    tokens: RefCell<Vec<StoredToken>>,
    fill: Fill<'a>,
    /// Set if the tokens depend on the parser.
    cut: Option<RefCell<Cut>>,
    /// The calls of `#[scan]` functions: with `state` those for the cut, and else all that have failed.
    calls: RefCell<VecDeque<Call>>,
    /// The mode at the start.
    pub first_mode: u16,
    /// Whether a significant token can change the mode. No repair adds or removes trivia.
    repairs_change_modes: bool,
    pub fuel: Fuel,
}

#[derive(Default)]
struct Cut {
    /// How many tokens have been cut for a parser, and the lexer's state after them.
    count: usize,
    state: State,
    /// Its state after the guess, if there is one.
    guess: Option<State>,
    /// The offset from which it has last been made afresh.
    repaired_at: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(run: &Run, text: Text<'a, 'a>, fill: Fill<'a>) -> Self {
        let (language, tables, bytes) = (run.language, &run.language.tables, text.input);
        let cut = (text.tokens.is_none() && tables.has_context()).then(Default::default);
        let fuel = Fuel::new(tables.header().significant);
        let (first_mode, (tokens, calls)) = (tables.start_modes.get(run.start), Default::default());
        let mut changes =
            (0..tables.mode_changes.count()).map(|index| tables.mode_changes.get(index));
        let repairs_change_modes = changes.any(|change| change.kind < tables.header().significant);
        Tokens {
            language,
            tables,
            text,
            bytes,
            tokens,
            fill,
            cut,
            calls,
            first_mode,
            repairs_change_modes,
            fuel,
        }
    }

    /// How many tokens have been cut for a parser, if the tokens depend on that.
    #[inline]
    pub fn cut_count(&self) -> Option<usize> {
        self.cut.as_ref().map(|cut| cut.borrow().count)
    }

    /// How many tokens have been cut for a parser, if those have yet to come to `offset`.
    pub fn cut_before(&self, offset: usize) -> Option<usize> {
        self.cut_count().filter(|&count| count == 0 || self.span(count - 1).end < offset)
    }

    /// Cuts the next few tokens for a parser that has read all before, in place of the guess.
    pub fn cut_more(&self, at_line_start: bool, can_take: &mut dyn FnMut(u16) -> bool) {
        let Some(cut) = &self.cut else { return };
        let Cut { count, state, repaired_at, .. } = cut.take();
        self.tokens.borrow_mut().truncate(count);
        let mut cursor = Cursor::resume(self.language, self.bytes, state);
        self.with_calls(&mut cursor, true, &mut |cursor| {
            self.append(cursor, repaired_at, at_line_start, can_take)
        });
        let state = cursor.state;
        *cut.borrow_mut() =
            Cut { count: self.tokens.borrow().len(), state, guess: None, repaired_at };
    }

    /// Drops the tokens from `index` on, after a repair that has left the modes and the value of `lexer`.
    pub fn cut_afresh(&self, index: usize, lexer: &State) {
        let Some(mut cut) = self.cut.as_ref().map(RefCell::borrow_mut) else { return };
        self.tokens.borrow_mut().truncate(index);
        if index == 0 {
            cut.state = State::default();
        }
        (cut.count, cut.guess, cut.state.at, cut.state.has_ended) = (index, None, 0, false);
        cut.state.modes.clone_from(&lexer.modes);
        cut.state.memory.value.clone_from(&lexer.memory.value);
        self.move_to(index, &mut cut.state);
        cut.repaired_at = cut.state.at;
        if self.tables.header().has_state == 1 {
            let mut calls = self.calls.borrow_mut();
            let kept = calls.partition_point(|call| call.found.start < cut.state.at);
            calls.truncate(kept);
        }
    }

    /// Has `cursor` do some `work`, and gives the bytes that this has cost. Many trials come to the same
    /// function that fails, and only the first calls it. With `state`, the answer depends on the way
    /// there, so only a cursor that `is_for_the_cut` shares its calls.
    pub fn with_calls(
        &self,
        cursor: &mut Cursor<'_>,
        is_for_the_cut: bool,
        work: &mut dyn FnMut(&mut Cursor<'_>),
    ) -> usize {
        let is_whole = cursor.input.end() == self.bytes.end();
        let shares = is_whole && (is_for_the_cut || self.tables.header().has_state == 0);
        let (before, wasted) = (cursor.state.at, cursor.state.wasted);
        cursor.state.memory.calls = shares.then(|| self.calls.take());
        let known = cursor.state.memory.calls.as_ref().map_or(0, VecDeque::len);
        work(cursor);
        // The lexer gives up after so many failures that the first few times as many need no fuel.
        let calls = cursor.state.memory.calls.take();
        let is_free =
            calls.as_ref().is_some_and(|it| (known + 1..4 * MAX_FAILED_SCANS).contains(&it.len()));
        calls.into_iter().for_each(|calls| _ = self.calls.replace(calls));
        // The token with which it gives up has all the rest, and has read none of it.
        let read =
            if cursor.is_at_end() && cursor.has_given_up() { 0 } else { cursor.state.at - before };
        read + if is_free { 0 } else { cursor.state.wasted - wasted }
    }

    /// Where the text starts that has not been read, because too many tokens before it have no end.
    pub fn unread_rest(&self) -> Option<usize> {
        let fault = Fault::GaveUp.number();
        let gave_up = |token: &StoredToken| (token.kind, token.role) == (kind::INVALID, fault);
        let index = self.tokens(0..usize::MAX).iter().rposition(gave_up);
        let calls = self.calls.borrow();
        let by_trials = calls.get(MAX_FAILED_SCANS).filter(|_| self.tables.header().has_state == 0);
        index.map(|index| self.span(index).start).or(by_trials.map(Call::start))
    }

    /// Brings the value of `lexer` past the listed tokens that have this span.
    pub fn replay_calls(&self, lexer: &mut State, span: Range<usize>) {
        if self.tables.header().has_state == 1 {
            lexer.memory.replay(&self.calls.borrow(), self.language.scans, self.bytes, span);
        }
    }

    /// Moves a lexer on to the token at `index`, unless it is past that token's start.
    pub fn move_to(&self, index: usize, state: &mut State) {
        let tokens = self.tokens.borrow();
        state.at = state.at.max(start_of(&tokens, index));
        // Only the error for a mode that is not closed has no text.
        state.has_ended |= index > 0 && span_of(&tokens, index - 1).is_empty();
    }

    /// Appends a batch from `cursor`, and the end of input if that is next.
    fn append(
        &self,
        cursor: &mut Cursor<'_>,
        repaired_at: usize,
        at_line_start: bool,
        can_take: &mut dyn FnMut(u16) -> bool,
    ) {
        let first = cursor.next_token(at_line_start, can_take);
        let tokens = &mut self.tokens.borrow_mut();
        tokens.push(first);
        if first.kind == kind::END || cursor.is_at_end() {
            return;
        }
        if cursor.state.at < repaired_at + CALM || cursor.input.end() < self.bytes.end() {
            cursor.fill(cursor.state.at + BATCH, tokens);
        } else {
            (self.fill)(tokens, Some(cursor));
        }
    }

    /// A guess is made again after each repair, and one token can be long. So once the fuel is used
    /// up, a guess sees no further than a batch.
    fn guess_more(&self, cut: &mut Cut) -> bool {
        let (count, last) = (self.tokens.borrow().len(), self.tokens.borrow().last().copied());
        if last.is_some_and(|last| last.kind == kind::END) {
            return false;
        }
        let mut state = cut.guess.take().unwrap_or_else(|| cut.state.clone());
        let mut end = self.bytes.end();
        if self.fuel.is_used_up(count) {
            end = (state.at + BATCH..end).find(|&it| self.bytes.is_boundary(it)).unwrap_or(end);
            state.forget_overruns();
        }
        let mut cursor = Cursor::resume(self.language, self.bytes.until(end), state);
        let guess =
            &mut |it: &mut Cursor<'_>| self.append(it, cut.repaired_at, false, &mut |_| false);
        let work = self.with_calls(&mut cursor, false, guess);
        self.fuel.spend(work / 8);
        // A batch that has come to the end of what it sees is not at the end of input.
        self.tokens.borrow_mut().pop_if(|it| it.kind == kind::END && end < self.bytes.end());
        cut.guess = Some(cursor.state);
        true
    }

    /// The kind of the token at `index`, or `NONE` if another parser might get another token there.
    #[inline]
    pub fn firm_kind(&self, index: usize) -> u16 {
        let is_contested = || {
            let first = self.bytes.byte_at(self.span(index).start);
            self.repairs_change_modes
                || !self.tables.has_contextual_tokens()
                || self.tables.contextual_at(first).next().is_some()
        };
        if self.cut.is_some() && is_contested() { NONE } else { self.token(index).kind }
    }

    /// `index`, or that of the end of input if it is less.
    #[inline]
    pub fn clamp(&self, index: usize) -> usize {
        if index < self.tokens.borrow().len() { index } else { self.lex_until(index) }
    }

    #[inline(never)]
    fn lex_until(&self, index: usize) -> usize {
        while self.tokens.borrow().len() <= index && self.lex_batch() {}
        index.min(self.tokens.borrow().len() - 1)
    }

    /// Says whether that has added anything.
    fn lex_batch(&self) -> bool {
        match &self.cut {
            Some(cut) => self.guess_more(&mut cut.borrow_mut()),
            None => (self.fill)(&mut self.tokens.borrow_mut(), None),
        }
    }

    /// The token at `index`, or the end of input.
    #[inline]
    pub fn token(&self, index: usize) -> StoredToken {
        let lexed = self.tokens.borrow().get(index).copied();
        lexed.unwrap_or_else(|| self.unlexed_token(index))
    }

    #[cold]
    fn unlexed_token(&self, index: usize) -> StoredToken {
        let index = self.lex_until(index);
        self.tokens.borrow()[index]
    }

    /// Those of `range` that come before the end of input. No more can be lexed while they are
    /// held.
    pub fn tokens(&self, range: Range<usize>) -> Ref<'_, [StoredToken]> {
        // To ask for the token after the cut would have a guess made, which the next cut throws away.
        let last =
            range.end.checked_sub(1).and_then(|last| self.tokens.borrow().get(last).copied());
        let is_lexed = last.is_some_and(|last| last.kind != kind::END);
        let end = if is_lexed { range.end } else { self.clamp(range.end) };
        Ref::map(self.tokens.borrow(), |tokens| &tokens[range.start.min(end)..end])
    }

    /// The index of the first token that reaches `offset`.
    #[inline(never)]
    pub fn index_at(&self, offset: usize) -> usize {
        let is_before = |token: &StoredToken| (token.end as usize) < offset;
        while self.tokens.borrow().last().is_none_or(is_before) && self.lex_batch() {}
        let index = self.tokens.borrow().partition_point(is_before);
        self.clamp(index)
    }

    pub fn is_end(&self, index: usize) -> bool {
        self.token(index).kind == kind::END
    }

    #[inline]
    pub fn is_line_end(&self, index: usize) -> bool {
        self.tables.header().indent == 1 && self.token(index).kind == kind::NEWLINE
    }

    /// Whether the token is trivia wherever it stands, which a line end is not.
    #[inline]
    pub fn is_trivia(&self, index: usize) -> bool {
        self.token(index).kind >= self.tables.header().significant
    }

    /// Whether a repair can be made at this token: it is not trivia, and ends no blank line.
    #[inline]
    pub fn is_position(&self, index: usize) -> bool {
        !(self.is_trivia(index) || (self.is_line_end(index) && self.ends_blank_line(index)))
    }

    #[inline(never)]
    fn ends_blank_line(&self, line_end: usize) -> bool {
        self.gap_before(line_end).checked_sub(1).is_none_or(|last| self.is_line_end(last))
    }

    /// The start of the trivia before the token at `index`.
    #[inline(never)]
    pub fn gap_before(&self, index: usize) -> usize {
        let gap = (0..index).rev().take_while(|&before| self.is_trivia(before)).count();
        self.fuel.spend(gap / 8);
        index - gap
    }

    /// The position that is `count` before `index`, or the first from `limit` on.
    #[inline(never)]
    pub fn tokens_before(&self, index: usize, count: usize, limit: usize) -> usize {
        (limit..index).rev().filter(|&it| self.is_position(it)).take(count).last().unwrap_or(index)
    }

    /// How far a parser that stands at `limit` may go, and still repair an error at `index`.
    pub fn window_before(&self, index: usize, limit: usize) -> usize {
        self.gap_before(self.tokens_before(index, WINDOW, limit))
    }

    /// The position that is `count` after the first from `index` on, or the end.
    #[inline(never)]
    pub fn tokens_after(&self, index: usize, count: usize) -> usize {
        let found = (index..).filter(|&it| self.is_position(it)).nth(count).unwrap_or(usize::MAX);
        self.fuel.spend((found - index) / 8);
        self.clamp(found)
    }

    #[inline(never)]
    pub fn span(&self, index: usize) -> Range<usize> {
        let index = self.clamp(index);
        span_of(&self.tokens.borrow(), index)
    }

    pub fn span_of(&self, terminal: Terminal) -> Range<usize> {
        self.spans_until(terminal.index as usize)(terminal)
    }

    /// Gives the spans of the terminals up to the token `last`. One that has no text lies at the start of the
    /// token that it came with. No more can be lexed while this is held.
    #[inline]
    pub fn spans_until(&self, last: usize) -> impl Fn(Terminal) -> Range<usize> {
        let (last, tokens) = (self.clamp(last), self.tokens.borrow());
        move |terminal| {
            let index = last.min(terminal.index as usize);
            let (is_own, span) = (terminal.kind == tokens[index].kind, span_of(&tokens, index));
            if is_own && terminal.origin == Origin::LEXER { span } else { span.start..span.start }
        }
    }

    /// The token that `terminal` stands for, with its fault if it is invalid.
    pub fn token_of(&self, terminal: Terminal) -> StoredToken {
        let token = self.token(terminal.index as usize);
        let role = terminal.origin.layout_fault().map_or(token.role, Fault::number);
        StoredToken { kind: terminal.kind, role, ..token }
    }
}
