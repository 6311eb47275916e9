//! Warns of tokens that compile, but hardly do what was meant.

mod contextual;
mod overreach;
mod plain;
mod ranges;
mod skips;

use crate::automaton::Dfa;
use crate::check::{Checked, Definition, Tested};
use crate::diagnostic::Diagnostics;
use crate::rules::Sets;
use crate::syntax::raw;
use crate::util::BitSet;

use super::{Alphabet, Lexer};

/// A definition that the parser gets, or that is skipped, with its own DFA.
#[derive(Clone, Copy)]
struct Token<'a> {
    index: usize,
    definition: &'a Definition,
    dfa: &'a Dfa,
    is_skip: bool,
    is_contextual: bool,
    /// Whether its DFA finds only its start.
    goes_on: bool,
}

pub fn warn(grammar: &Checked, sets: &Sets, lexer: &Lexer, diagnostics: &mut Diagnostics) {
    let used = used_tokens(grammar);
    let openers =
        lexer.separate.iter().filter(|it| it.behind.is_empty()).map(|it| (&it.opener, true));
    let all =
        lexer.tokens.iter().map(|built| (built, false)).chain(openers).map(|(built, is_opener)| {
            let definition = &grammar.definitions[built.0];
            Token {
                index: built.0,
                definition,
                dfa: &built.1,
                is_skip: definition.token > grammar.significant,
                is_contextual: grammar.tokens[definition.token].contextual.is_some(),
                goes_on: is_opener || definition.scan.is_some(),
            }
        });
    let tokens: Vec<_> =
        all.filter(|it| it.is_skip || used.contains(it.definition.token)).collect();
    plain::warn(grammar, diagnostics);
    ranges::warn(grammar, diagnostics);
    skips::warn(grammar, lexer, &tokens, diagnostics);
    overreach::warn(grammar, lexer, &tokens, diagnostics);
    contextual::warn(grammar, sets, lexer, &tokens, diagnostics);
}

fn used_tokens(grammar: &Checked) -> BitSet {
    let atoms = grammar.alternatives().flat_map(|it| it.body.atoms());
    let tested = grammar.tests.iter().flat_map(|test| match &test.what {
        Tested::Tokens(sequences) => sequences.concat(),
        _ => Vec::new(),
    });
    atoms.filter_map(|atom| atom.symbol.token()).chain(tested).collect()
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
    alphabet.can_end(&dfa.states[state])
}

/// Where `text` leads from the state `from`.
fn walk(dfa: &Dfa, alphabet: &Alphabet, from: usize, text: &str) -> Option<usize> {
    text.chars().try_fold(from, |state, character| dfa.next(state, alphabet.class_of(character)))
}

/// Whether the DFA of one token matches `text`, before the right character.
fn matches(dfa: &Dfa, alphabet: &Alphabet, text: &str) -> bool {
    walk(dfa, alphabet, 0, text).is_some_and(|end| can_end(dfa, alphabet, end))
}

/// The text that all matches of `dfa` start with, and the state after it.
fn opener(dfa: &Dfa, alphabet: &Alphabet) -> (String, usize) {
    let (mut text, mut state) = (String::new(), 0);
    while let [(class, next)] = dfa.states[state].arcs[..]
        && !can_end(dfa, alphabet, state)
        && let Some(only) = alphabet.only_member(class)
    {
        text.push(only);
        state = next;
    }
    (text, state)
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
