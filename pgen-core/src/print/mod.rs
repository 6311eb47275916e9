//! The stages as text, and in a shape that other formats are easily made from.

mod table;

use std::fmt::{self, Display};

use crate::automaton::{Dfa, Nfa};
use crate::check::{RuleId, Symbol, TokenId};
use crate::pipeline::Analysis;

/// An automaton with its symbols and tags spelt out.
pub struct Listing {
    /// The rule or the lexer mode.
    pub name: String,
    /// Its states; the first is the start.
    pub states: Vec<ListedState>,
}

/// A state of a [`Listing`].
pub struct ListedState {
    /// The kind of node or token that may end here.
    pub accept: Option<String>,
    /// Each arc's symbol and target. An arc that takes nothing has the symbol `ε`.
    pub arcs: Vec<(String, usize)>,
}

impl Analysis {
    /// A rule's NFA.
    pub fn list_nfa(&self, rule: RuleId) -> Listing {
        let Nfa { states } = &self.rules.automata[rule].nfa;
        let states = states.iter().map(|state| {
            let mut listed = self.list_state(state.accept, &state.arcs);
            listed.arcs.extend(state.empty_arcs.iter().map(|&target| ("ε".to_owned(), target)));
            listed
        });
        Listing { name: self.grammar.symbol_name(Symbol::Rule(rule)), states: states.collect() }
    }

    /// A rule's DFA before simplifying.
    pub fn list_subsets(&self, rule: RuleId) -> Listing {
        self.list_rule_dfa(rule, &self.rules.automata[rule].subsets.dfa)
    }

    /// A rule's minimal DFA.
    pub fn list_dfa(&self, rule: RuleId) -> Listing {
        self.list_rule_dfa(rule, &self.rules.automata[rule].dfa)
    }

    /// The DFA of a lexer mode, with one arc for all the characters that lead to one state.
    pub fn list_mode(&self, mode: usize) -> Listing {
        let members: Vec<_> = (0..self.lexer.alphabet.classes)
            .map(|class| self.lexer.alphabet.members(class))
            .collect();
        let states = self.lexer.modes[mode].states.iter().map(|state| {
            let mut arcs = state.arcs.to_vec();
            arcs.sort_by_key(|&(_, target)| target);
            let arcs = arcs.chunk_by(|a, b| a.1 == b.1).map(|same_target| {
                let ranges =
                    same_target.iter().flat_map(|&(class, _)| members[class].iter().copied());
                (character_class(ranges.collect()), same_target[0].1)
            });
            let token = state.accept.map(|definition| self.grammar.definitions[definition].token);
            ListedState {
                accept: token.map(|token| self.grammar.token_name(token)),
                arcs: arcs.collect(),
            }
        });
        Listing { name: self.grammar.modes[mode].text.clone(), states: states.collect() }
    }

    /// The names in a rule's FIRST set, in order.
    pub fn list_first(&self, rule: RuleId) -> Vec<String> {
        self.list_tokens(self.rules.sets.first(rule))
    }

    /// The names in a rule's FOLLOW set, in order.
    pub fn list_follow(&self, rule: RuleId) -> Vec<String> {
        self.list_tokens(self.rules.sets.follow(rule))
    }

    fn list_tokens(&self, tokens: impl Iterator<Item = TokenId>) -> Vec<String> {
        let mut names: Vec<_> =
            tokens.map(|token| self.grammar.symbol_name(Symbol::Token(token))).collect();
        names.sort_unstable();
        names
    }

    fn list_rule_dfa(&self, rule: RuleId, dfa: &Dfa) -> Listing {
        let states = dfa.states.iter().map(|state| self.list_state(state.accept, &state.arcs));
        Listing { name: self.grammar.symbol_name(Symbol::Rule(rule)), states: states.collect() }
    }

    fn list_state(&self, kind: Option<usize>, arcs: &[(usize, usize)]) -> ListedState {
        let arc = |&(atom, target): &(usize, usize)| {
            (self.grammar.atom_name(self.rules.atoms[atom]), target)
        };
        let accept = kind.map(|kind| self.grammar.kinds[kind].text.clone());
        ListedState { accept, arcs: arcs.iter().map(arc).collect() }
    }
}

impl Display for Listing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}:", self.name)?;
        for (index, state) in self.states.iter().enumerate() {
            let arcs = state
                .arcs
                .iter()
                .map(|(symbol, target)| format!("{} -> {target}", abridged(symbol)));
            let parts: Vec<_> =
                arcs.chain(state.accept.iter().map(|kind| format!("accept {kind}"))).collect();
            writeln!(out, "  {index}: {}", parts.join(", "))?;
        }
        Ok(())
    }
}

/// An arc's symbol for people to read: a class with hundreds of ranges is cut short.
pub fn abridged(symbol: &str) -> String {
    const SHOWN: usize = 40;
    match symbol.char_indices().nth(SHOWN) {
        Some((cut, _)) if symbol.starts_with('[') => {
            // Not in the middle of an escape.
            let escape = symbol[..cut].rfind("\\u").filter(|&at| !symbol[at..cut].contains('}'));
            format!("{}…]", &symbol[..escape.unwrap_or(cut)])
        }
        _ => symbol.to_owned(),
    }
}

/// Characters as a regular expression writes them.
fn character_class(mut ranges: Vec<(char, char)>) -> String {
    ranges.sort_unstable();
    ranges.dedup_by(|next, before| {
        let adjoins = before.1 as u32 + 1 == next.0 as u32;
        before.1 = if adjoins { next.1 } else { before.1 };
        adjoins
    });
    let one = |character: char| match character {
        '[' | ']' | '-' | '^' => format!("\\{character}"),
        '"' | '\'' => character.to_string(),
        '\0' => r"\x00".to_owned(),
        _ => character.escape_debug().to_string(),
    };
    let range = |&(first, last): &(char, char)| {
        if first == last { one(first) } else { format!("{}-{}", one(first), one(last)) }
    };
    format!("[{}]", ranges.iter().map(range).collect::<String>())
}
