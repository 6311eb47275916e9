//! Finds the tokens that soft keywords are where no keyword can stand.

use super::{Lexer, Match};
use crate::check::{Checked, Definition, TokenId};
use crate::diagnostic::Diagnostic;
use crate::util::{Interner, Map};

/// Fills in [`Lexer::soft`] and [`Lexer::varying`], and returns the errors of the other keywords.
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
            errors.push(error(
                grammar,
                keyword.token,
                "it is contextual, which makes it no keyword elsewhere",
            ));
        }
    }
    lexer
        .modes
        .iter()
        .flat_map(|mode| mode.endings.iter().flatten().flatten())
        .copied()
        .for_each(note);

    for (keyword, readings) in readings.into_sorted() {
        let names: Vec<_> = readings.iter().flatten().copied().collect();
        match names.first() {
            Some(&name) => {
                lexer.soft.push((keyword, name));
                lexer.varying.extend((readings.len() > 1).then_some((keyword, names)));
            }
            None => {
                errors.push(error(grammar, keyword, "no token with a pattern matches that text"))
            }
        }
    }
    errors
}

fn error(grammar: &Checked, keyword: TokenId, why: &str) -> Diagnostic {
    let token = &grammar.tokens[keyword];
    let message = format!("{} cannot be soft: {why}", grammar.token_name(keyword));
    Diagnostic::error(token.soft.unwrap_or(token.span), message)
}
