//! Warns of tokens that compile, but hardly do what was meant.

mod modes;
mod plain;
mod skips;

use crate::automaton::Dfa;
use crate::check::Checked;
use crate::diagnostic::Diagnostics;
use crate::syntax::raw;

use super::{Alphabet, Built, Lexer};

/// `tokens` are those that `lexer` is made of.
pub fn warn(grammar: &Checked, lexer: &Lexer, tokens: &[Built], diagnostics: &mut Diagnostics) {
    plain::warn(grammar, diagnostics);
    skips::warn(grammar, lexer, tokens, diagnostics);
    modes::warn(grammar, diagnostics);
}

/// A shortest text of `allowed` classes, not empty, that leads from the start to a `goal`.
fn example(
    dfa: &Dfa,
    alphabet: &Alphabet,
    allowed: &dyn Fn(usize) -> bool,
    goal: &dyn Fn(usize) -> bool,
) -> Option<String> {
    let path = dfa.shortest_path(&|class| class < alphabet.classes && allowed(class), goal)?;
    Some(path.into_iter().map(|class| sample(alphabet, class)).collect())
}

/// A shortest text that the DFA of one token matches, before the right character.
fn shortest_match(dfa: &Dfa, alphabet: &Alphabet) -> Option<String> {
    example(dfa, alphabet, &|_| true, &|state| can_end(dfa, alphabet, state))
}

fn can_end(dfa: &Dfa, alphabet: &Alphabet, state: usize) -> bool {
    let state = &dfa.states[state];
    state.accept.is_some() || state.arcs.last().is_some_and(|arc| arc.0 >= alphabet.classes)
}

/// A member of `class` that reads well.
fn sample(alphabet: &Alphabet, class: usize) -> char {
    let mut readable = "a1A ".chars().chain('!'..='~');
    readable
        .find(|&it| alphabet.class_of(it) == class)
        .unwrap_or_else(|| alphabet.members(class)[0].0)
}

/// `text` with its control characters as a pattern writes them.
fn visible(text: &str) -> String {
    let each = |it: char| if it.is_control() { it.escape_default().to_string() } else { it.into() };
    text.chars().map(each).collect()
}
