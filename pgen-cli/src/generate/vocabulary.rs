//! Random text for single tokens, from the lexer's automata.
//!
//! A way through a mode's DFA to a state that accepts a token is text that this token *wins*, so
//! a name never comes out as a keyword. With `#![bytes]`, a byte is spelt as the character with its number.

use std::collections::BTreeMap;

use fastrand::Rng;
use pgen_core::check::{Definition, TokenId};
use pgen_core::lexer::{Closer, Match, Matcher};
use pgen_core::pipeline::Analysis;
use pgen_core::syntax::Timing;

use super::routes::{Edge, Routes};

pub struct Vocabulary<'a> {
    analysis: &'a Analysis,
    /// By class.
    characters: Vec<Characters>,
    /// For each mode, and then for each contextual token. The labels are classes.
    routes: Vec<Routes<usize>>,
    /// For a mode and a token: the definition, its routes, and the states that accept it. A state
    /// is there once for each arc to it, or most names would be the beginnings of keywords.
    ends: BTreeMap<(usize, TokenId), (&'a Definition, usize, Vec<usize>)>,
}

/// Some members of a class.
struct Characters {
    usual: Vec<char>,
    /// Letters outside ASCII, for now and then.
    rare: Vec<char>,
    /// Whether the usual ones can be read, and keep an input on one line.
    are_printable: bool,
}

impl<'a> Vocabulary<'a> {
    /// Leaves out what a `#[scan]` function would have to end.
    pub fn new(analysis: &'a Analysis) -> Vocabulary<'a> {
        let Analysis { grammar, lexer, .. } = analysis;
        let characters: Vec<_> = (0..lexer.alphabet.classes)
            .map(|class| Characters::new(&lexer.alphabet.members(class)))
            .collect();
        let (mut routes, mut ends) = (Vec::new(), BTreeMap::new());
        for dfa in lexer.modes.iter().chain(lexer.contextual.iter().map(|it| &it.1)) {
            let edges = edges(dfa, &characters);
            for &Edge { to, .. } in &edges {
                let definition = dfa.states[to].accept.map(|index| &grammar.definitions[index]);
                if let Some(definition) = definition.filter(|it| it.scan.is_none()) {
                    let entry = ends.entry((definition.mode, definition.token));
                    entry.or_insert((definition, routes.len(), Vec::new())).2.push(to);
                }
            }
            routes.push(Routes::new(dfa.states.len(), 0, &edges));
        }
        for (_, own, states) in ends.values_mut() {
            let is_printable = |state: &usize| !routes[*own].needs_last_resort(*state);
            if states.iter().any(is_printable) {
                states.retain(is_printable);
            }
        }
        Vocabulary { analysis, characters, routes, ends }
    }

    pub fn definition(&self, mode: usize, token: TokenId) -> Option<&'a Definition> {
        self.ends.get(&(mode, token)).map(|(definition, ..)| *definition)
    }

    pub fn has(&self, token: TokenId) -> bool {
        (0..self.analysis.grammar.modes.len()).any(|mode| self.definition(mode, token).is_some())
    }

    /// The `skip` tokens of a mode.
    pub fn trivia(&self, mode: usize) -> impl Iterator<Item = &'a Definition> {
        let skipped = (mode, self.analysis.grammar.significant)..(mode + 1, 0);
        self.ends.range(skipped).map(|(_, (definition, ..))| *definition)
    }

    /// Text for one of the definitions that this vocabulary has given out.
    pub fn spell(&self, definition: &Definition, rng: &mut Rng) -> String {
        let (_, own, ends) = &self.ends[&(definition.mode, definition.token)];
        let (end, detours) = (ends[rng.usize(..ends.len())], rng.usize(..6));
        let mut text = self.text(self.routes[*own].to(end, detours, rng), rng);
        let Analysis { grammar, lexer, .. } = self.analysis;
        let own = lexer
            .separate
            .iter()
            .filter(|it| std::ptr::eq(&grammar.definitions[it.opener.0], definition));
        let mut opened = own.filter(|it| self.found_by(&it.matcher, &text).is_some());
        if let Some(closer) = opened.find_map(|it| it.closer.as_ref()) {
            text += &self.closer(closer, &text, rng);
        }
        text
    }

    fn text(&self, classes: Vec<usize>, rng: &mut Rng) -> String {
        classes.into_iter().filter_map(|class| self.characters[class].pick(rng)).collect()
    }

    /// The rest of a token with a backreference, after its `opener`.
    fn closer(&self, closer: &Closer, opener: &str, rng: &mut Rng) -> String {
        let mut group = opener.chars();
        group.by_ref().rev().take(closer.after_group).for_each(drop);
        let lead = self.found_by(&closer.lead, group.as_str());
        let [body, tail] = [&closer.body, &closer.tail].map(|part| {
            let (routes, states) =
                (Routes::new(part.states.len(), 0, &edges(part, &self.characters)), &part.states);
            let end = states.iter().position(|state| state.accept.is_some()).unwrap_or(0);
            self.text(routes.to(end, rng.usize(..6), rng), rng)
        });
        body + &group.as_str()[lead.map_or(0, |it| it.1)..] + &tail
    }

    /// The gap to try first before `token`, if it depends on what comes before it.
    pub fn gap_for(&self, token: TokenId, rng: &mut Rng) -> Option<&'static str> {
        let Analysis { grammar, lexer, .. } = self.analysis;
        let mut own =
            lexer.separate.iter().filter(|it| grammar.definitions[it.opener.0].token == token);
        if grammar.tokens[token].timing == Timing::Immediate {
            return Some("");
        }
        let behind = &own.find(|it| !it.behind.is_empty())?.behind;
        let fits = |gap: &&str| gap.chars().all(|it| behind[lexer.alphabet.class_of(it)]);
        [" ", "\n"].into_iter().find(fits).filter(|_| rng.u8(..8) > 0).or(Some(""))
    }

    /// The longest match of `matcher` at the start of `text`, and its length.
    fn found_by(&self, matcher: &Matcher, text: &str) -> Option<(Match, usize)> {
        let alphabet = &self.analysis.lexer.alphabet;
        let classes = text.char_indices().map(|(at, character)| (at, alphabet.class_of(character)));
        matcher.longest_match_in(&Vec::from_iter(classes.chain([(text.len(), alphabet.end())])))
    }

    /// What the lexer would find at the start of `text`, and its length.
    pub fn longest_match(&self, mode: usize, text: &str) -> Option<(&'a Definition, usize)> {
        let Analysis { grammar, lexer, .. } = self.analysis;
        let (found, length) = self.found_by(&lexer.modes[mode], text)?;
        Some((&grammar.definitions[found.definition], length))
    }

    /// How much of `text` the lexer would take, where the parser wants the token of `definition`.
    pub fn length_of(&self, definition: &Definition, text: &str) -> Option<usize> {
        let Analysis { grammar, lexer, .. } = self.analysis;
        let is_own = |index: usize| std::ptr::eq(&grammar.definitions[index], definition);
        let contextual = lexer.contextual.iter().find(|it| is_own(it.0)).map(|it| &it.1);
        let matcher = contextual.unwrap_or(&lexer.modes[definition.mode]);
        let (found, length) = self.found_by(matcher, text)?;
        is_own(found.definition).then_some(length)
    }

    /// Whether only the parser can tell where the token of `definition` ends.
    pub fn is_separate(&self, definition: &Definition) -> bool {
        let Analysis { grammar, lexer, .. } = self.analysis;
        lexer.separate.iter().any(|it| std::ptr::eq(&grammar.definitions[it.opener.0], definition))
    }
}

/// The arcs of `dfa` that take a character.
fn edges(dfa: &Matcher, characters: &[Characters]) -> Vec<Edge<usize>> {
    let arcs = dfa
        .states
        .iter()
        .enumerate()
        .flat_map(|(from, it)| it.arcs.iter().map(move |&arc| (from, arc)));
    let edge = |(from, (label, to)): (usize, (usize, usize))| {
        Some(Edge { from, to, label, is_last_resort: !characters.get(label)?.are_printable })
    };
    arcs.filter_map(edge).collect()
}

impl Characters {
    fn new(ranges: &[(char, char)]) -> Characters {
        let some = || ranges.iter().flat_map(|&(first, last)| (first..=last).take(256)).take(2048);
        let ascii: Vec<_> = some().filter(|it| matches!(it, ' '..='~')).collect();
        let rare: Vec<_> = some().filter(|it| !it.is_ascii() && it.is_alphanumeric()).collect();
        let are_printable = !ascii.is_empty() || !rare.is_empty();
        let usual = match are_printable {
            true if ascii.is_empty() => rare.clone(),
            true => ascii,
            false => some().collect(),
        };
        Characters { usual, rare, are_printable }
    }

    fn pick(&self, rng: &mut Rng) -> Option<char> {
        let is_rare = !self.rare.is_empty() && rng.u8(..24) == 0;
        rng.choice(if is_rare { &self.rare } else { &self.usual }).copied()
    }
}
