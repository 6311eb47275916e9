//! Warns of tokens that compile, but hardly do what was meant.

mod context;
mod modes;
mod plain;
mod skips;

use std::collections::VecDeque;

use super::{Alphabet, Built, Lexer};
use crate::automaton::Dfa;
use crate::check::Checked;
use crate::diagnostic::Diagnostics;

pub use context::tells_apart;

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
    let mut came_by: Vec<Option<(usize, usize)>> = vec![None; dfa.states.len()];
    let mut queue = VecDeque::from([0]);
    while let Some(state) = queue.pop_front() {
        let arcs = dfa.states[state].arcs.iter();
        for &(class, next) in arcs.filter(|arc| arc.0 < alphabet.classes && allowed(arc.0)) {
            if goal(next) {
                let way = std::iter::successors(Some((class, state)), |arc| came_by[arc.1]);
                let backwards: Vec<_> = way.map(|arc| sample(alphabet, arc.0)).collect();
                return Some(backwards.into_iter().rev().collect());
            } else if next != 0 && came_by[next].is_none() {
                came_by[next] = Some((class, state));
                queue.push_back(next);
            }
        }
    }
    None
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

/// A pattern as a grammar would have it.
fn raw(pattern: &str) -> String {
    let mut hashes = String::new();
    while pattern.contains(&format!("\"{hashes}")) {
        hashes.push('#');
    }
    format!("r{hashes}\"{pattern}\"{hashes}")
}

/// `text` with its control characters as a pattern writes them.
fn visible(text: &str) -> String {
    let each = |it: char| if it.is_control() { it.escape_default().to_string() } else { it.into() };
    text.chars().map(each).collect()
}
