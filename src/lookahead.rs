//! What a `#[when]` function is given.

use core::fmt;
use core::marker::PhantomData;

use super::grammar::Grammar;
use super::tokens::Lexeme;
use pgen_engine::functions::Coming;
use pgen_engine::input::{Encoding, Utf8};

/// The coming tokens, with their kinds as `G` has them.
pub fn lookahead<G, Enc>(coming: Coming<'_>) -> Lookahead<'_, G, Enc> {
    Lookahead { coming, grammar: PhantomData }
}

/// The tokens to come, without trivia, for a `#[when]` function to peek at.
///
/// It starts with the alternative's first token (for a left-recursive one, with the token after
/// the left operand), and ends with the input. The function may be asked more than once at one
/// place, and should then give the same answer.
///
/// ```
/// pgen::grammar! {
///     mod calls;
///     token NAME = r"[A-Za-z]+";
///     skip SPACE = r"\s+";
///
///     stmt: #[when(is_type)] NAME "*" NAME => declaration
///         | NAME "*" NAME => product;
/// }
///
/// fn is_type(mut coming: calls::Lookahead<'_>) -> bool {
///     coming.next().is_some_and(|name| name.text().starts_with(char::is_uppercase))
/// }
///
/// assert_eq!(calls::parse("File * f")?.root().kind(), calls::Rule::Declaration);
/// assert_eq!(calls::parse("a * b")?.root().kind(), calls::Rule::Product);
/// # Ok::<(), calls::Error>(())
/// ```
pub struct Lookahead<'a, G, Enc = Utf8> {
    coming: Coming<'a>,
    grammar: PhantomData<(G, Enc)>,
}

impl<'a, G: Grammar, Enc: Encoding> Iterator for Lookahead<'a, G, Enc> {
    type Item = Lexeme<'a, G, Enc>;

    fn next(&mut self) -> Option<Lexeme<'a, G, Enc>> {
        (self.coming.next)().map(|(kind, span)| Lexeme::new(self.coming.text, span, kind, false))
    }
}

impl<G, Enc> fmt::Debug for Lookahead<'_, G, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Lookahead").finish_non_exhaustive()
    }
}
