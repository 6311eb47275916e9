//! What a `#[when]` function is given.

use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

use pgen_core::table::kind;

use crate::grammar::{Grammar, Language};
use crate::lexer::{Lexeme, can_be_name};

/// The answer to what the driver has asked: a function's, or how a soft keyword is spelt.
/// `coming` gives the kinds and spans of the words from there on.
pub(crate) fn ask(
    language: &Language,
    question: u16,
    text: &str,
    coming: &mut dyn FnMut() -> Option<(u16, Range<usize>)>,
) -> bool {
    let mut has_ended = false;
    let next = &mut || {
        let word = if has_ended { None } else { coming() }.filter(|word| word.0 != kind::END);
        has_ended = word.is_none();
        word
    };
    let Some(index) = usize::from(question).checked_sub(language.guards.len()) else {
        return language.guards[usize::from(question)](Coming { text, next });
    };
    let (tables, spelling) = (&language.tables, language.tables.spellings.get(index));
    next().is_some_and(|(_, span)| can_be_name(tables, spelling.keyword, spelling.name, text, span))
}

/// The tokens to come, whatever the grammar.
pub struct Coming<'a> {
    pub(crate) text: &'a str,
    pub(crate) next: &'a mut dyn FnMut() -> Option<(u16, Range<usize>)>,
}

impl<'a> Coming<'a> {
    /// The same tokens, with their kinds as `G` has them.
    pub fn typed<G>(self) -> Lookahead<'a, G> {
        Lookahead { coming: self, grammar: PhantomData }
    }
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
pub struct Lookahead<'a, G> {
    coming: Coming<'a>,
    grammar: PhantomData<G>,
}

impl<'a, G: Grammar> Iterator for Lookahead<'a, G> {
    type Item = Lexeme<'a, G>;

    fn next(&mut self) -> Option<Lexeme<'a, G>> {
        (self.coming.next)().map(|(kind, span)| Lexeme::new(self.coming.text, span, kind, false))
    }
}

impl<G> fmt::Debug for Lookahead<'_, G> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Lookahead").finish_non_exhaustive()
    }
}
