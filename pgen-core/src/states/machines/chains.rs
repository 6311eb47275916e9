//! Chains of *unit nodes*, which have one child. A tree does not store them if both their ends tell
//! what they are.

use super::{ALWAYS, Arc, DotId, Machines};
use crate::check::{RuleId, Symbol};
use crate::util::{BitSet, Map};

impl Machines {
    /// The arcs by which `rule` makes a node with one child that is not stored.
    pub fn unit_arcs(&self, rule: RuleId) -> impl Iterator<Item = &Arc> {
        let own = &self.of_rule[rule];
        let is_unstored = |&&it: &&usize| self.all[it].guard.is_none() && !own.is_always_stored;
        let arcs = own.primaries.iter().filter(is_unstored).flat_map(|&it| &self.start(it).arcs);
        arcs.filter(|arc| self.dots[arc.target].accept.is_some())
    }

    /// Each of the [unit arcs](Self::unit_arcs) of `rule`, with the symbols that can be innermost
    /// in it.
    pub fn unit_chains(&self, rule: RuleId) -> Vec<(&Arc, Vec<Symbol>)> {
        let (mut tokens, mut rules) = (BitSet::default(), BitSet::default());
        let chain = |arc| {
            let (mut inside, mut todo) = (Vec::new(), vec![arc]);
            while let Some(&Arc { atom, .. }) = todo.pop() {
                match atom.symbol {
                    Symbol::Token(token) if tokens.insert(token) => {}
                    Symbol::Rule(rule) if rules.insert(rule) => todo.extend(self.unit_arcs(rule)),
                    _ => continue,
                }
                inside.push(atom.symbol);
            }
            (arc, inside)
        };
        self.unit_arcs(rule).map(chain).collect()
    }

    /// Has a rule's nodes stored if two of its chains lead to the same symbol.
    pub(super) fn mark_ambiguous_chains(&mut self) {
        for rule in 0..self.of_rule.len() {
            self.of_rule[rule].is_always_stored = self.has_two_chains(rule);
        }
    }

    fn has_two_chains(&self, rule: RuleId) -> bool {
        let arcs: Vec<_> = self.unit_arcs(rule).collect();
        // Two arcs that differ only in an inline rule's `#[label]` make the same node.
        let kind =
            |dot: DotId| (self.dots[dot].accept, self.dots[dot].order, self.dots[dot].end_rank);
        // The rank of the arc that a test has let through can be told only from a stored node.
        let rank = |arc: &Arc| (self.has_ranks && arc.condition != ALWAYS).then_some(arc.rank);
        let node = |arc: &Arc| (arc.role, arc.atom.symbol, kind(arc.target), rank(arc));
        let kinds = |arc: &Arc| self.dots[arc.target].endings.iter().map(|it| kind(it.1));
        if arcs.iter().any(|arc| kinds(arc).any(|kind| Some(kind) != kinds(arc).next())) {
            return true;
        }
        let mut reached_by = Map::default();
        for &first in arcs.iter().filter(|_| arcs.len() > 1) {
            let mut todo = vec![first.atom.symbol];
            while let Some(symbol) = todo.pop() {
                match (reached_by.insert(symbol, first), symbol) {
                    (Some(other), _) if node(other) != node(first) => return true,
                    (None, Symbol::Rule(inner)) => {
                        todo.extend(self.unit_arcs(inner).map(|arc| arc.atom.symbol));
                    }
                    _ => {}
                }
            }
        }
        false
    }
}
