//! The lexer by itself.

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::Range;

use super::grammar::Grammar;
use pgen_engine::input::{Encoding, Input, Utf8};
use pgen_engine::lexer::Standalone;
use pgen_engine::run::Run;

/// A token that is not in a tree: its kind, its place and its text.
#[derive(Clone, Copy)]
pub struct Lexeme<'s, G, Enc = Utf8> {
    text: Input<'s>,
    start: usize,
    end: usize,
    kind: u16,
    is_trivia: bool,
    grammar: PhantomData<(G, Enc)>,
}

impl<'s, G: Grammar, Enc: Encoding> Lexeme<'s, G, Enc> {
    #[inline]
    pub(crate) fn new(text: Input<'s>, span: Range<usize>, kind: u16, is_trivia: bool) -> Self {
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
    pub fn text(&self) -> &'s Enc::Text {
        Enc::text(&self.text, self.span())
    }

    /// Whether the parser passes over it.
    #[inline]
    pub fn is_trivia(&self) -> bool {
        self.is_trivia
    }
}

impl<G: Grammar, Enc: Encoding> fmt::Debug for Lexeme<'_, G, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}@{:?} {:?}", self.kind(), self.span(), self.text.part(self.span()))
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
pub struct Tokens<'s, G, Enc = Utf8> {
    lexer: Standalone<'s>,
    grammar: PhantomData<(G, Enc)>,
}

impl<'s, G: Grammar, Enc: Encoding> Tokens<'s, G, Enc> {
    pub(crate) fn new(run: &Run, text: Input<'s>) -> Self {
        Tokens { lexer: Standalone::new(run.language, run.start, text), grammar: PhantomData }
    }
}

impl<'s, G: Grammar, Enc: Encoding> Iterator for Tokens<'s, G, Enc> {
    type Item = Lexeme<'s, G, Enc>;

    #[inline]
    fn next(&mut self) -> Option<Lexeme<'s, G, Enc>> {
        let (kind, span) = self.lexer.next_token()?;
        Some(Lexeme::new(self.lexer.text, span, kind, kind >= self.lexer.significant))
    }
}

impl<G: Grammar, Enc: Encoding> FusedIterator for Tokens<'_, G, Enc> {}

impl<G, Enc> fmt::Debug for Tokens<'_, G, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Tokens").field("offset", &self.lexer.start).finish_non_exhaustive()
    }
}
