//! Parsing one token at a time.

use core::fmt;
use core::marker::PhantomData;

use super::grammar::Grammar;
use pgen_engine::input::{Encoding, Utf8};
use pgen_engine::push::{State, Status};
use pgen_engine::run::Run;

/// A parser that is given its tokens one at a time, and builds nothing. Clone it to try things out.
///
/// ```
/// pgen::grammar! {
///     mod pair;
///     token NAME = r"[a-z]+";
///     pair: "(" NAME "," NAME ")";
/// }
///
/// let mut parser = pair::Parser::new().push();
/// for token in pair::tokens("(a,b") {
///     parser.feed(token.kind(), token.text());
/// }
/// assert_eq!(parser.status(), pgen::Status::Unfinished);
/// assert!(parser.expected().eq([pair::Token::RParen]));
///
/// parser.feed(pair::Token::RParen, ")");
/// assert_eq!(parser.status(), pgen::Status::Complete);
/// ```
#[derive(Clone)]
pub struct PushParser<G, Enc = Utf8> {
    state: State,
    grammar: PhantomData<(G, Enc)>,
}

impl<G: Grammar, Enc: Encoding> PushParser<G, Enc> {
    pub(crate) fn new(run: Run) -> Self {
        PushParser { state: State::new(run), grammar: PhantomData }
    }

    /// Takes a token, and says whether the input can still become valid. Trivia counts only
    /// for `@newline` and `@space`.
    ///
    /// The end of input need not be fed; if it is, only that may follow.
    /// The spans that `#[when]` functions see mean nothing here.
    /// After a wrong token the parser takes no more, and stays where it was before that token.
    pub fn feed(&mut self, token: G::Token, text: &Enc::Text) -> bool {
        self.state.feed(G::token_number(token), Enc::input(text))
    }

    /// Whether the input so far is complete, unfinished, wrong or past a limit.
    pub fn status(&self) -> Status {
        self.state.status()
    }

    /// The tokens that could come next, or instead of the wrong one.
    pub fn expected(&self) -> impl Iterator<Item = G::Token> + use<G, Enc> {
        self.state.expected().into_iter().map(G::token)
    }
}

impl<G, Enc> fmt::Debug for PushParser<G, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("PushParser").field("status", &self.state.status()).finish_non_exhaustive()
    }
}
