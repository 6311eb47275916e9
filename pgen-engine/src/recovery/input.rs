//! The input as recovery sees it: the lexer's tokens, before layout.
//!
//! They are lexed only as far as something asks for them, so an early error in a large text is
//! cheap.

use alloc::vec::Vec;
use core::cell::{Ref, RefCell};
use core::ops::Range;

use pgen_tables::{Tables, kind};

use super::fuel::Fuel;
use crate::language::Language;
use crate::lexer::{Fault, Origin, Source, StoredToken, Terminal, span_of, start_of};
use crate::run::{Run, Text};

/// How many tokens before an error a repair may be made. It is more than any table looks ahead.
const WINDOW: usize = 24;

/// Appends a lexer's next batch of tokens, and says whether there has been one.
type Fill<'a> = &'a dyn Fn(&mut Vec<StoredToken>) -> bool;

/// The function that an [`Input`] gets its tokens from. Its last batch ends with the end of input.
pub(super) fn lexer<'a>(
    run: &Run,
    text: Text<'a, 'a>,
) -> impl Fn(&mut Vec<StoredToken>) -> bool + use<'a> {
    let unfinished = RefCell::new(Some(run.lexer(text)));
    move |tokens| {
        let mut unfinished = unfinished.borrow_mut();
        let Some(lexer) = unfinished.as_mut() else { return false };
        // A lexer makes little more room than it needs, which would move the list again and again.
        tokens.reserve(text.text.len().min(4096) + 16);
        if !lexer.fill(tokens) {
            tokens.push(StoredToken::new(kind::END, start_of(tokens, tokens.len())));
            *unfinished = None;
        }
        true
    }
}

/// The input, and the fuel that it pays for.
pub(super) struct Input<'a> {
    pub language: &'static Language,
    pub tables: &'static Tables,
    pub text: &'a str,
    /// Those lexed so far. Once the lexer is through, the last is the end of input.
    tokens: RefCell<Vec<StoredToken>>,
    fill: Fill<'a>,
    pub fuel: Fuel,
}

impl<'a> Input<'a> {
    pub fn new(run: &Run, text: &'a str, fill: Fill<'a>) -> Self {
        let (language, tables) = (run.language, &run.language.tables);
        Input {
            language,
            tables,
            text,
            tokens: RefCell::new(Vec::new()),
            fill,
            fuel: Fuel::new(tables.header().significant),
        }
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
        (self.fill)(&mut self.tokens.borrow_mut())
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
        let end = self.clamp(range.end);
        Ref::map(self.tokens.borrow(), |tokens| &tokens[range.start.min(end)..end])
    }

    /// The index of the first token that reaches `offset`.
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
    pub fn gap_before(&self, index: usize) -> usize {
        let gap = (0..index).rev().take_while(|&before| self.is_trivia(before)).count();
        self.fuel.spend(gap / 8);
        index - gap
    }

    /// The position that is `count` before `index`, or the first from `limit` on.
    pub fn tokens_before(&self, index: usize, count: usize, limit: usize) -> usize {
        (limit..index).rev().filter(|&it| self.is_position(it)).take(count).last().unwrap_or(index)
    }

    /// How far a parser that stands at `limit` may go, and still repair an error at `index`.
    pub fn window_before(&self, index: usize, limit: usize) -> usize {
        self.gap_before(self.tokens_before(index, WINDOW, limit))
    }

    /// The position that is `count` after the first from `index` on, or the end.
    pub fn tokens_after(&self, index: usize, count: usize) -> usize {
        let found = (index..).filter(|&it| self.is_position(it)).nth(count).unwrap_or(usize::MAX);
        self.fuel.spend((found - index) / 8);
        self.clamp(found)
    }

    pub fn span(&self, index: usize) -> Range<usize> {
        let index = self.clamp(index);
        span_of(&self.tokens.borrow(), index)
    }

    /// A terminal that has no text lies at the start of the token that it came with.
    pub fn span_of(&self, terminal: Terminal) -> Range<usize> {
        let index = terminal.index as usize;
        let (is_own, span) = (terminal.kind == self.token(index).kind, self.span(index));
        if is_own && terminal.origin == Origin::LEXER { span } else { span.start..span.start }
    }

    /// The token that `terminal` stands for, with its fault if it is invalid.
    pub fn token_of(&self, terminal: Terminal) -> StoredToken {
        let token = self.token(terminal.index as usize);
        let role = terminal.origin.layout_fault().map_or(token.role, Fault::number);
        StoredToken { kind: terminal.kind, role, ..token }
    }
}
