//! The lexer with no parser behind it.

use core::ops::Range;

use pgen_core::table::kind;

use super::{
    Coded, Cursor, MAX_INPUT, Scanner, Stream, TokenList, apply_layout, is_best_in_wide_lanes,
};
use crate::engine::code::{Code, Taker};
use crate::engine::language::Language;

/// Gives the kind and the span of each token.
#[derive(Clone)]
pub(crate) struct Alone<'s> {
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

impl<'s> Alone<'s> {
    pub fn new(language: &'static Language, text: &'s str) -> Self {
        let tables = &language.tables;
        // An input that is too large is one invalid token.
        let lexable = if text.len() > MAX_INPUT { "" } else { text };
        let stream =
            Stream::new(tables, lexable, Scanner::new(language, lexable), Some(apply_layout));
        let (list, significant) = (TokenList::new(tables), tables.header().significant);
        let is_for_code = text.len() <= MAX_INPUT && !is_best_in_wide_lanes(tables, text);
        let coded =
            is_for_code.then(|| Cursor::new(language, text)).map(|it| (Coded::new(&it), it));
        Alone { text, coded, stream, list, next: 0, start: 0, ready: 0, significant }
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
    pub fn next<C: Code>(&mut self) -> Option<(u16, Range<usize>)> {
        let (kind, end) = match &mut self.coded {
            Some((coded, cursor)) if C::EXISTS => {
                let token = coded.with_token::<C, _>(KindAndEnd).unwrap_or_else(|| {
                    let token = coded.careful_token(cursor);
                    (token.kind, token.end as usize)
                });
                coded.start = token.1;
                Some(token).filter(|token| token.0 != kind::END)?
            }
            _ => self.next_listed()?,
        };
        Some((kind, core::mem::replace(&mut self.start, end)..end))
    }

    #[inline]
    fn next_listed(&mut self) -> Option<(u16, usize)> {
        if self.next < self.ready || self.refill() {
            let token = self.list.tokens[self.next];
            self.next += 1;
            Some((token.kind, token.end as usize))
        } else {
            (self.start < self.text.len()).then_some((kind::INVALID, self.text.len()))
        }
    }
}

struct KindAndEnd;

impl Taker for KindAndEnd {
    type Result = (u16, usize);

    #[inline(always)]
    fn take<const KIND: u16>(self, end: usize) -> (u16, usize) {
        (KIND, end)
    }
}
