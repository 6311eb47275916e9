//! Finds out which tokens ever win in ANTLR's lexer.
//!
//! There, order alone breaks a tie, and a token that never wins is no error. pgen breaks ties
//! between *patterns* in the same way. So its own lexer is built for a trial grammar in which all
//! tokens are patterns, and the answers are read off the automata.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt::Write;

use pgen_core::diagnostic::Diagnostic;
use pgen_core::lexer::{Alphabet, Matcher};
use pgen_core::pipeline::Analysis;
use pgen_core::source::Span;
use pgen_core::syntax::Reader;

use super::pattern::{Pattern, Table};
use super::spell;
use crate::import::findings::Imported;

pub struct Entrant<'a> {
    pub mode: &'a str,
    pub pattern: Pattern,
    pub ignore_case: bool,
}

pub struct Contest {
    alphabet: Alphabet,
    modes: Vec<Matcher>,
    /// The number of each entrant's mode.
    mode_of: Vec<usize>,
    /// The entrant for each tag of the automata.
    entrant_of: Vec<usize>,
    winners: HashSet<usize>,
    /// The entrants that pgen cannot build. They stay in the output, where it says why.
    unbuilt: HashSet<usize>,
}

impl Contest {
    /// Fails, at `whole`, if pgen cannot build the lexer and no one token is to blame.
    pub fn hold(entrants: &[Entrant], table: &Table, whole: Span) -> Imported<Contest> {
        let Reader { grammar, mut diagnostics, .. } = Reader::from_text(&trial(entrants, table));
        let analysis = Analysis::new(&grammar, &mut diagnostics);
        let is_lost = |why: &str| why.contains("can never win") || why.contains("matches no text");
        let mut unbuilt = HashSet::new();
        let errors = diagnostics.into_sorted().into_iter().filter(|it| it.is_error);
        for Diagnostic { message, .. } in errors.filter(|error| !is_lost(&error.message)) {
            let blamed = message.split('`').find_map(entrant_called);
            let error =
                || Diagnostic::error(whole, "the tokens are too many or too large together");
            unbuilt.insert(blamed.ok_or_else(|| error().help(message.clone()))?);
        }
        let Analysis { grammar, lexer, .. } = analysis.expect("the trial grammar has a rule");
        let (mut mode_of, mut entrant_of) = (vec![0; entrants.len()], Vec::new());
        for definition in &grammar.definitions {
            let name = grammar.tokens[definition.token].name.as_deref();
            let entrant = name.and_then(entrant_called).expect("the trial has no other tokens");
            mode_of[entrant] = definition.mode;
            entrant_of.push(entrant);
        }
        let matches = lexer
            .modes
            .iter()
            .flat_map(|mode| (0..mode.states.len()).flat_map(|it| mode.matches(it)));
        let winners = matches.map(|found| entrant_of[found.definition]).collect();
        Ok(Contest {
            alphabet: lexer.alphabet,
            modes: lexer.modes,
            mode_of,
            entrant_of,
            winners,
            unbuilt,
        })
    }

    pub fn ever_wins(&self, entrant: usize) -> bool {
        self.winners.contains(&entrant) || self.unbuilt.contains(&entrant)
    }

    pub fn has_all(&self) -> bool {
        self.unbuilt.is_empty()
    }

    /// Whether it gets its `text` however that is spelt, as pgen's exact text would.
    pub fn always_wins(&self, entrant: usize, text: &str, ignore_case: bool) -> bool {
        let mut states = self.after(entrant, text, ignore_case).into_iter();
        states.all(|state| !self.has_rival_at(entrant, state))
    }

    /// Whether any other token can start with `text`.
    pub fn has_rival_after(&self, entrant: usize, text: &str) -> bool {
        let dfa = &self.modes[self.mode_of[entrant]];
        let mut seen = self.after(entrant, text, false);
        let mut todo: Vec<_> = seen.iter().copied().collect();
        while let Some(state) = todo.pop() {
            todo.extend(
                dfa.states[state].arcs.iter().map(|arc| arc.1).filter(|&it| seen.insert(it)),
            );
        }
        seen.into_iter().any(|state| self.has_rival_at(entrant, state))
    }

    /// The `late` entrants that can win a text which starts with a whole token of another sort.
    pub fn outrunners(&self, is_late: impl Fn(usize) -> bool) -> BTreeSet<usize> {
        let mut found = BTreeSet::new();
        for dfa in &self.modes {
            let winners = |state: usize| {
                dfa.matches(state).into_iter().map(|it| self.entrant_of[it.definition])
            };
            let ends_early = |&state: &usize| winners(state).any(|it| !is_late(it));
            let mut todo: Vec<_> = (0..dfa.states.len()).filter(ends_early).collect();
            let mut seen = HashSet::new();
            while let Some(state) = todo.pop() {
                for &(_, next) in dfa.states[state].arcs.iter().filter(|arc| seen.insert(arc.1)) {
                    found.extend(winners(next).filter(|&it| is_late(it)));
                    todo.push(next);
                }
            }
        }
        found
    }

    /// The states that `text` leads to in the entrant's mode.
    fn after(&self, entrant: usize, text: &str, ignore_case: bool) -> BTreeSet<usize> {
        let dfa = &self.modes[self.mode_of[entrant]];
        text.chars().fold(BTreeSet::from([0]), |states, letter| {
            let others = letter.to_lowercase().chain(letter.to_uppercase());
            let others =
                others.filter(|other| ignore_case && other.is_ascii() == letter.is_ascii());
            let classes = others.chain([letter]).map(|it| self.alphabet.class_of(it));
            let step = |class| states.iter().filter_map(move |&state| dfa.next(state, class));
            classes.flat_map(step).collect()
        })
    }

    fn has_rival_at(&self, entrant: usize, state: usize) -> bool {
        let mut matches = self.modes[self.mode_of[entrant]].matches(state).into_iter();
        matches.any(|found| self.entrant_of[found.definition] != entrant)
    }
}

fn entrant_called(name: &str) -> Option<usize> {
    name.strip_prefix('T')?.parse().ok()
}

/// The trial grammar. Its names are numbers, so that none can clash.
fn trial(entrants: &[Entrant], table: &Table) -> String {
    let mut rules: Vec<_> = table.keys().map(String::as_str).collect();
    rules.sort_unstable();
    let name = |rule: &str| format!("F{}", rules.partition_point(|other| *other < rule));
    let mut text = "#![allow(unused)] nothing: ;\n".to_owned();
    for &rule in &rules {
        _ = writeln!(
            text,
            "fragment {} = {};",
            name(rule),
            spell::on_one_line(&table[rule], &name)
        );
    }
    let mut modes: HashMap<&str, usize> = HashMap::new();
    let mut blocks: Vec<String> = Vec::new();
    for (number, entrant) in entrants.iter().enumerate() {
        let mode = *modes.entry(entrant.mode).or_insert(blocks.len());
        blocks.resize(modes.len(), String::new());
        let attribute = if entrant.ignore_case { "#[ignore_case]" } else { "" };
        let pattern = spell::on_one_line(&entrant.pattern, &name);
        _ = writeln!(blocks[mode], "{attribute} token T{number} = {pattern};");
    }
    for (number, block) in blocks.iter().enumerate() {
        _ = writeln!(text, "mode m{number} {{\n{block}}}");
    }
    text
}
