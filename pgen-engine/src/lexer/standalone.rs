//! The lexer with no parser behind it.

use core::ops::Range;

use pgen_tables::kind;

use super::{
    Coded, Cursor, MAX_INPUT, Scanner, Stream, TokenList, apply_layout, is_best_in_wide_lanes,
};
use crate::code::{Code, Taker};
use crate::language::Language;

/// Gives the kind and the span of each token.
#[derive(Clone)]
pub struct Standalone<'s> {
    pub text: &'s str,
    /// Set if a lexer that is code is to find the tokens, in place of the stream.
    coded: Option<(Coded<'s>, Cursor<'s>)>,
    stream: Stream<'s, Scanner<'s>>,
    list: TokenList,
    /// The next token in the list, where it starts, and how many are ready to be given out.
    next: usize,
    pub start: usize,
    ready: usize,
    pub significant: u16,
}

impl<'s> Standalone<'s> {
    pub fn new<C: Code>(language: &'static Language, text: &'s str) -> Self {
        let tables = &language.tables;
        // An input that is too large is one invalid token.
        let lexable = if text.len() > MAX_INPUT { "" } else { text };
        let stream =
            Stream::new(tables, lexable, Scanner::new(language, lexable), Some(apply_layout));
        let (list, significant) = (TokenList::new(tables), tables.header().significant);
        let is_for_code =
            C::EXISTS && text.len() <= MAX_INPUT && !is_best_in_wide_lanes(tables, text);
        let coded =
            is_for_code.then(|| Cursor::new(language, text)).map(|it| (Coded::new(&it), it));
        Standalone { text, coded, stream, list, next: 0, start: 0, ready: 0, significant }
    }

    /// Makes more tokens ready, if there are any.
    fn refill(&mut self) -> bool {
        self.list.forget(self.ready);
        (self.next, self.ready) = (0, 0);
        while self.ready == 0 && !self.stream.is_finished {
            let first = self.list.tokens.len();
            self.stream.read(&mut self.list);
            let tokens = &self.list.tokens;
            self.ready = if self.stream.is_finished {
                tokens.len() - 1
            } else if self.stream.has_layout() {
                // A DEDENT may yet have to go before the trivia at the end.
                let last = tokens[first..].iter().rposition(|token| token.kind < self.significant);
                last.map_or(0, |last| first + last + 1)
            } else {
                tokens.len()
            };
        }
        self.ready > 0
    }

    #[inline]
    pub fn next_token<C: Code>(&mut self) -> Option<(u16, Range<usize>)> {
        let (kind, end) = if self.next < self.ready {
            self.next_listed()
        } else if let Some((coded, cursor)) = self.coded.as_mut().filter(|_| C::EXISTS) {
            let (kind, end) = coded.with_token::<C, _>(KindAndEnd).unwrap_or_else(|| {
                let token = coded.fall_back(cursor);
                (token.kind, token.end as usize)
            });
            coded.start = end;
            (kind != kind::END).then_some((kind, end))?
        } else if self.refill() {
            self.next_listed()
        } else if self.start < self.text.len() {
            (kind::INVALID, self.text.len())
        } else {
            return None;
        };
        Some((kind, core::mem::replace(&mut self.start, end)..end))
    }

    #[inline]
    fn next_listed(&mut self) -> (u16, usize) {
        let token = self.list.tokens[self.next];
        self.next += 1;
        (token.kind, token.end as usize)
    }
}

struct KindAndEnd;

impl Taker for KindAndEnd {
    type Result = (u16, usize);

    #[inline]
    fn take<const KIND: u16>(self, end: usize) -> (u16, usize) {
        (KIND, end)
    }
}
