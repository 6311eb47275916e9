//! Nullable, FIRST and FOLLOW.

use super::left_recursion::{components, left_cycles};
use super::soundness::Matchable;
use super::{Automata, dependencies_first};
use crate::check::{Atom, Checked, RuleId, Symbol, TokenId};
use crate::table::kind;
use crate::util::{BitSet, in_order};

/// What each rule can start with and be followed by.
pub struct Sets {
    /// Whether each rule can match nothing.
    pub nullable: Vec<bool>,
    pub(crate) first: Vec<BitSet>,
    pub(crate) follow: Vec<BitSet>,
    /// Rules have the same number here if each can stand inside the other.
    pub(crate) cycle: Vec<usize>,
    /// Rules have the same number here if each can start with the other.
    pub left_cycle: Vec<usize>,
    /// By rule and alternative: whether it can start with a rule on its own rule's cycle.
    pub is_left_recursive: Vec<Vec<bool>>,
    /// What can come next at each place where the lexer is asked: the start, and after a token.
    wanted: Vec<BitSet>,
}

impl Sets {
    pub(super) fn new(grammar: &Checked, atoms: &[Atom], automata: &[Automata]) -> Sets {
        let nullable = Matchable::new(grammar, |_| false).rules;
        let rules = automata.len();
        // Each set is a node that takes in the sets it points to. Nodes come in pairs: the tokens
        // that can come next inside the rule, and those that can come next at all. The pair for
        // each rule's end comes first, then those for the states.
        let (inside, at_all) = (|pair: usize| 2 * pair, |pair: usize| 2 * pair + 1);
        let mut starts = vec![rules];
        for (rule, automata) in automata.iter().enumerate() {
            starts.push(starts[rule] + automata.dfa.states.len());
        }
        let mut sets = vec![BitSet::default(); inside(starts[rules])];
        let mut edges = vec![Vec::new(); sets.len()];
        let mut wanted = Vec::new();
        for &start in &grammar.starts {
            wanted.push(inside(starts[start]));
            sets[at_all(start)].insert(kind::END.into());
        }
        for (rule, automata) in automata.iter().enumerate() {
            for (index, state) in automata.dfa.states.iter().enumerate() {
                let here = starts[rule] + index;
                edges[at_all(here)].push(inside(here));
                edges[at_all(here)].extend(state.accept.map(|_| at_all(rule)));
                for &(atom, target) in &state.arcs {
                    let target = starts[rule] + target;
                    match atoms[atom].symbol {
                        Symbol::Token(token) => {
                            sets[inside(here)].insert(token);
                            wanted.push(at_all(target));
                        }
                        Symbol::Rule(other) => {
                            edges[inside(here)].push(inside(starts[other]));
                            edges[at_all(other)].push(at_all(target));
                            if nullable[other] {
                                edges[inside(here)].push(inside(target));
                                edges[at_all(here)].push(at_all(target));
                            }
                        }
                    }
                }
            }
        }
        propagate(&mut sets, &edges, &|_| None);
        let first = (0..rules).map(|rule| sets[inside(starts[rule])].clone()).collect();
        let follow = (0..rules).map(|rule| sets[at_all(rule)].clone()).collect();
        let wanted =
            in_order(wanted).into_iter().map(|node| std::mem::take(&mut sets[node])).collect();
        let (left_cycle, is_left_recursive) = left_cycles(grammar);
        let inner_rules = |it: &Automata| {
            let arcs = it.dfa.states.iter().flat_map(|state| &state.arcs);
            arcs.filter_map(|arc| atoms[arc.0].symbol.rule()).collect()
        };
        let cycle = components(&Vec::from_iter(automata.iter().map(inner_rules)));
        Sets { nullable, first, follow, cycle, left_cycle, is_left_recursive, wanted }
    }

    /// Whether the rules have a place where `token` can come and `other` cannot.
    pub(crate) fn tells_apart(&self, token: TokenId, other: TokenId) -> bool {
        self.wanted.iter().any(|next| next.contains(token) && !next.contains(other))
    }

    /// Whether another rule can start with `rule`, which can start with that one.
    pub(crate) fn shares_left_cycle(&self, rule: RuleId) -> bool {
        self.left_cycle.iter().filter(|&&it| it == self.left_cycle[rule]).count() > 1
    }

    /// Whether `symbol` can match nothing.
    pub(crate) fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|rule| self.nullable[rule])
    }

    /// The tokens that a rule can start with.
    pub fn first(&self, rule: RuleId) -> impl Iterator<Item = TokenId> + '_ {
        self.first[rule].iter()
    }

    /// The tokens that can come after a rule.
    pub fn follow(&self, rule: RuleId) -> impl Iterator<Item = TokenId> + '_ {
        self.follow[rule].iter()
    }

    pub(crate) fn starts_with(&self, symbol: Symbol, token: TokenId) -> bool {
        match symbol {
            Symbol::Token(own) => own == token,
            Symbol::Rule(rule) => self.first[rule].contains(token),
        }
    }
}

/// Adds to each set those that it has an edge to, until nothing changes. A set that has a `filter`
/// takes in only the numbers in that.
pub(crate) fn propagate<'a>(
    sets: &mut [BitSet],
    edges: &[Vec<usize>],
    filter: &dyn Fn(usize) -> Option<&'a [usize]>,
) {
    let order = dependencies_first(edges);
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for &node in &order {
            let mut own = std::mem::take(&mut sets[node]);
            for other in edges[node].iter().map(|&other| &sets[other]) {
                match filter(node) {
                    Some(all) => {
                        all.iter().for_each(|&it| grew |= other.contains(it) && own.insert(it))
                    }
                    None => grew |= own.union(other),
                }
            }
            sets[node] = own;
        }
    }
}
