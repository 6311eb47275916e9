//! The lexer with no parser behind it.

use core::ops::Range;

use pgen_tables::kind;

use super::{ApplyLayout, Cursor, Input, Language, Lexer, MAX_INPUT, Scanner, Stream, TokenList};

/// Gives the kind and the span of each token.
#[derive(Clone)]
pub struct Standalone<'s> {
    pub text: Input<'s>,
    stream: Stream<'s>,
    list: TokenList,
    /// The next token in the list, where it starts, and how many are ready to be given out.
    next: usize,
    pub start: usize,
    ready: usize,
    pub significant: u16,
}

impl<'s> Standalone<'s> {
    pub fn new(language: &'static Language, start: usize, text: Input<'s>) -> Self {
        // An input that is too large is one invalid token.
        let (tables, input) =
            (&language.tables, if text.end() > MAX_INPUT { text.until(0) } else { text });
        let lexer = Lexer::Blocks(Scanner::new(Cursor::new(language, start, input), false));
        let stream = Stream::new(tables, input, lexer, Some(ApplyLayout::LINKED));
        let (list, significant) = (TokenList::new(tables), tables.header().significant);
        Standalone { text, stream, list, next: 0, start: 0, ready: 0, significant }
    }

    /// Makes more tokens ready, if there are any.
    fn refill(&mut self) -> bool {
        self.list.forget(self.ready);
        (self.next, self.ready) = (0, 0);
        while self.ready == 0 && !self.stream.is_finished {
            let first = self.list.tokens.len();
            self.stream.read(&mut self.list, &mut |_, _| false);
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
    pub fn next_token(&mut self) -> Option<(u16, Range<usize>)> {
        let (kind, end) = if self.next < self.ready || self.refill() {
            let token = self.list.tokens[self.next];
            self.next += 1;
            (token.kind, token.end as usize)
        } else if self.start < self.text.end() {
            (kind::INVALID, self.text.end())
        } else {
            return None;
        };
        Some((kind, core::mem::replace(&mut self.start, end)..end))
    }
}
