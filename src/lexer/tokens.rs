//! The lexer by itself.

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::Range;

use pgen_core::table::kind;

use super::{MAX_INPUT, Scanner, Stream, TokenList};
use crate::grammar::{Grammar, Language};

/// A token that is not in a tree: its kind, its place and its text.
#[derive(Clone, Copy)]
pub struct Lexeme<'s, G> {
    text: &'s str,
    start: usize,
    end: usize,
    kind: u16,
    is_trivia: bool,
    grammar: PhantomData<G>,
}

impl<'s, G: Grammar> Lexeme<'s, G> {
    #[inline]
    pub(crate) fn new(text: &'s str, span: Range<usize>, kind: u16, is_trivia: bool) -> Self {
        Lexeme { text, start: span.start, end: span.end, kind, is_trivia, grammar: PhantomData }
    }

    /// Its kind. Text that no token matches is `Token::Invalid`.
    #[inline]
    pub fn kind(&self) -> G::Token {
        G::token(self.kind)
    }

    /// Its place in the input, in bytes.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Its text.
    #[inline]
    pub fn text(&self) -> &'s str {
        &self.text[self.span()]
    }

    /// Whether the parser passes over it.
    #[inline]
    pub fn is_trivia(&self) -> bool {
        self.is_trivia
    }
}

impl<G: Grammar> fmt::Debug for Lexeme<'_, G> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}@{:?} {:?}", self.kind(), self.span(), self.text())
    }
}

/// Every token of a text in order, trivia and invalid text too. Their texts joined are the input.
///
/// ```
/// pgen::grammar! {
///     mod words;
///     token WORD = r"[a-z]+";
///     skip SPACE = r"\s+";
///     text: WORD*;
/// }
///
/// let kinds: Vec<_> = words::tokens("one ?").map(|token| token.kind()).collect();
/// assert_eq!(kinds, [words::Token::Word, words::Token::Space, words::Token::Invalid]);
/// ```
#[derive(Clone)]
pub struct Tokens<'s, G> {
    lexed: Lexed<'s>,
    grammar: PhantomData<G>,
}

#[derive(Clone)]
struct Lexed<'s> {
    text: &'s str,
    stream: Stream<'s, Scanner<'s>>,
    list: TokenList,
    /// The next token in the list, where it starts, and how many are ready to be given out.
    next: usize,
    start: usize,
    ready: usize,
    significant: u16,
}

impl<'s, G> Tokens<'s, G> {
    pub(crate) fn new(language: &'static Language, text: &'s str) -> Self {
        let tables = &language.tables;
        // An input that is too large is one invalid token.
        let lexable = if text.len() > MAX_INPUT { "" } else { text };
        let stream = Stream::new(tables, lexable, Scanner::new(language, lexable));
        let (list, significant) = (TokenList::new(tables), tables.header().significant);
        let lexed = Lexed { text, stream, list, next: 0, start: 0, ready: 0, significant };
        Tokens { lexed, grammar: PhantomData }
    }
}

impl Lexed<'_> {
    /// Makes more tokens ready, if there are any.
    fn refill(&mut self) -> bool {
        self.list.forget(self.ready);
        (self.next, self.ready) = (0, 0);
        while self.ready == 0 && !self.stream.is_finished {
            let first = self.list.tokens.len();
            self.stream.read_tokens(&mut self.list);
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
}

impl<'s, G: Grammar> Iterator for Tokens<'s, G> {
    type Item = Lexeme<'s, G>;

    #[inline]
    fn next(&mut self) -> Option<Lexeme<'s, G>> {
        let lexed = &mut self.lexed;
        let (kind, end) = if lexed.next < lexed.ready || lexed.refill() {
            let token = lexed.list.tokens[lexed.next];
            lexed.next += 1;
            (token.kind, token.end as usize)
        } else if lexed.start < lexed.text.len() {
            (kind::INVALID, lexed.text.len())
        } else {
            return None;
        };
        let start = core::mem::replace(&mut lexed.start, end);
        Some(Lexeme::new(lexed.text, start..end, kind, kind >= lexed.significant))
    }
}

impl<G: Grammar> FusedIterator for Tokens<'_, G> {}

impl<G> fmt::Debug for Tokens<'_, G> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Tokens").field("offset", &self.lexed.start).finish_non_exhaustive()
    }
}
