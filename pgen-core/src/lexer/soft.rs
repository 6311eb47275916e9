//! Finds the tokens that soft keywords are where no keyword can stand.

use super::{Lexer, Match};
use crate::check::{Checked, Definition, TokenId};
use crate::diagnostic::Diagnostic;
use crate::util::{Interner, Map};

/// A keyword that can also be read as another token.
pub struct Soft {
    /// The keyword.
    pub keyword: TokenId,
    /// The tokens that it can be. The first is that for its spelling in the grammar.
    pub names: Vec<TokenId>,
    /// Whether its spelling, its mode or the next character decides which of them it is, if any.
    pub varies: bool,
}

/// Fills in [`Lexer::soft`], and returns the errors of the other keywords.
pub fn find_names(grammar: &Checked, lexer: &mut Lexer) -> Vec<Diagnostic> {
    let is_soft = |it: &&Definition| it.pattern.exact && grammar.tokens[it.token].soft.is_some();
    let mut errors = Vec::new();
    // For each keyword, the tokens that it can be: first as the grammar spells it, then in any way.
    let mut readings: Map<TokenId, Interner<Option<TokenId>>> = Map::default();
    let mut note = |found: Match| {
        if let Some(keyword) = Some(&grammar.definitions[found.definition]).filter(is_soft) {
            readings.get_or_default(keyword.token).insert(found.name);
        }
    };
    for keyword in grammar.definitions.iter().filter(is_soft) {
        let (mode, text) = (&lexer.modes[keyword.mode], &keyword.pattern.text.text);
        mode.longest_match(&lexer.alphabet, text).into_iter().for_each(|found| note(found.0));
        if grammar.tokens[keyword.token].contextual.is_some() {
            let why = "it is contextual, which makes it no keyword elsewhere";
            errors.push(error(grammar, keyword.token, why));
        }
    }
    lexer
        .modes
        .iter()
        .flat_map(|mode| (0..mode.states.len()).flat_map(|it| mode.matches(it)))
        .for_each(note);
    for (keyword, readings) in readings.into_sorted() {
        let names: Vec<_> = readings.iter().flatten().copied().collect();
        if names.is_empty() {
            errors.push(error(grammar, keyword, "no token with a pattern matches that text"));
        } else {
            lexer.soft.push(Soft { keyword, names, varies: readings.len() > 1 });
        }
    }
    errors
}

fn error(grammar: &Checked, keyword: TokenId, why: &str) -> Diagnostic {
    let token = &grammar.tokens[keyword];
    let message = format!("{} cannot be soft: {why}", grammar.token_name(keyword));
    Diagnostic::error(token.soft.unwrap_or(token.span), message)
}
