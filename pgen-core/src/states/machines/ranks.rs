//! Numbers the choices at each dot for `#[leftmost]`, which prefers the lower number.
//!
//! Only choices that can lead to the same next token are ever compared, so the others share ranks.
//! Where a grammar is LL(1) all ranks are 0, and tell no states apart.
//!
//! ```text
//! s: "a" | "b" | t;   t: "b" | "c";       the ranks at the start of s are 0, 0 and 1
//! ```
//!
//! Nodes of rules that start with each other are compared from the innermost first child outwards,
//! so that two such rules can meet. Their first choices are therefore ranked together.

use super::{DotId, Machines};
use crate::check::{RuleId, Symbol, TokenId};
use crate::rules::Sets;
use crate::util::{BitSet, Map, sort_by_key};

/// One way on from a dot.
#[derive(Clone, Copy)]
pub(super) enum Choice {
    /// The arc with this index.
    Arc(DotId, usize),
    /// The node ends, at this accepting dot.
    End(DotId),
}

/// A choice with where it comes in order: its alternative if it is a first one, and then its index.
pub(super) type Written = ((Option<usize>, usize), Choice);

impl Machines {
    /// Ranks the choices of a dot. Those of a start wait for all the others of their rule's cycle.
    pub(super) fn rank_or_keep(&mut self, is_start: bool, choices: Vec<Written>, sets: &Sets) {
        match self.all.last().filter(|_| is_start) {
            Some(machine) => self.of_rule[machine.rule].first_choices.extend(choices),
            None => self.rank(&in_written_order(choices), sets),
        }
    }

    /// Ranks the first choices of all rules, depth first within each cycle.
    pub(super) fn rank_first_choices(&mut self, sets: &Sets) {
        let mut seen = BitSet::default();
        for first in 0..self.of_rule.len() {
            let (mut all, mut todo, mut next) = (Vec::new(), Vec::new(), Some(first));
            loop {
                if let Some(rule) = next.filter(|&it| seen.insert(it)) {
                    let own = std::mem::take(&mut self.of_rule[rule].first_choices);
                    todo.extend(in_written_order(own).into_iter().rev());
                }
                let Some(choice) = todo.pop() else { break };
                all.push(choice);
                let rule = self.symbol_of(choice).and_then(Symbol::rule);
                next = rule.filter(|&it| sets.left_cycle[it] == sets.left_cycle[first]);
            }
            self.rank(&all, sets);
        }
    }

    /// Gives each choice the least rank that is above those of its earlier rivals.
    fn rank(&mut self, choices: &[Choice], sets: &Sets) {
        let mut free: Map<TokenId, u32> = Map::default();
        // A child that can be empty is a rival of all others.
        let (mut floor, mut ceiling) = (0, 0);
        for &choice in choices.iter().filter(|_| choices.len() > 1) {
            let symbol = self.symbol_of(choice);
            let tokens: Vec<_> = match symbol {
                Some(Symbol::Token(token)) => vec![token],
                Some(Symbol::Rule(rule)) => sets.first(rule).collect(),
                None => sets.follow(self.rule_of(choice)).collect(),
            };
            let taken = tokens.iter().filter_map(|token| free.get(token)).max();
            let mut rank = taken.map_or(floor, |&it| it.max(floor));
            if symbol.is_some_and(|it| sets.is_nullable(it)) {
                (rank, floor) = (ceiling, ceiling + 1);
            }
            ceiling = ceiling.max(rank + 1);
            tokens.into_iter().for_each(|token| _ = free.insert(token, rank + 1));
            match choice {
                Choice::Arc(dot, index) => self.dots[dot].arcs[index].rank = rank,
                Choice::End(dot) => self.dots[dot].end_rank = rank,
            }
        }
    }

    fn symbol_of(&self, choice: Choice) -> Option<Symbol> {
        let Choice::Arc(dot, index) = choice else { return None };
        Some(self.dots[dot].arcs[index].atom.symbol)
    }

    fn rule_of(&self, (Choice::Arc(dot, _) | Choice::End(dot)): Choice) -> RuleId {
        self.rule_at(dot)
    }
}

fn in_written_order(mut choices: Vec<Written>) -> Vec<Choice> {
    sort_by_key(&mut choices, |it| it.0);
    choices.into_iter().map(|it| it.1).collect()
}
