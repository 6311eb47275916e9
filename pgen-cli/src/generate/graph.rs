//! The rules' DFAs as one graph, with what it costs to finish a rule from each state.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use pgen_core::check::{Atom, KindId, RuleId, Symbol, TokenId};
use pgen_core::pipeline::Analysis;

use super::routes::{Edge, Routes};

pub type StateId = usize;
pub type ArcId = usize;

pub struct Graph {
    pub states: Vec<State>,
    pub arcs: Vec<Arc>,
    /// Each rule's first state.
    pub starts: Vec<StateId>,
}

pub struct State {
    pub rule: RuleId,
    pub arcs: Range<ArcId>,
    pub accept: Option<KindId>,
    /// The fewest arcs that finish the rule, inner rules included, if it can be finished.
    pub cost: Option<u64>,
}

pub struct Arc {
    pub from: StateId,
    pub to: StateId,
    pub atom: Atom,
    /// The cost of its state if the rule is finished this way.
    pub cost: Option<u64>,
}

/// A step on the way from the start rule to a state.
#[derive(Clone, Copy)]
pub enum Step {
    /// Over this arc, with anything that its symbol matches.
    Over(ArcId),
    /// Into the rule on this arc.
    Into(ArcId),
}

impl Graph {
    /// Arcs have no cost if they need a token that cannot be written.
    pub fn new(analysis: &Analysis, can_write: impl Fn(TokenId) -> bool) -> Graph {
        let mut graph = Graph { states: Vec::new(), arcs: Vec::new(), starts: Vec::new() };
        for (rule, automata) in analysis.rules.automata.iter().enumerate() {
            let start = graph.states.len();
            graph.starts.push(start);
            for state in &automata.dfa.states {
                let (from, first) = (graph.states.len(), graph.arcs.len());
                graph.arcs.extend(state.arcs.iter().map(|&(atom, to)| Arc {
                    from,
                    to: start + to,
                    atom: analysis.rules.atoms[atom],
                    cost: None,
                }));
                let arcs = first..graph.arcs.len();
                graph.states.push(State { rule, arcs, accept: state.accept, cost: None });
            }
        }
        graph.find_costs(can_write);
        graph
    }

    /// The ways from the start of `rule` over the arcs that are `usable`.
    pub fn routes(&self, rule: RuleId, usable: impl Fn(ArcId) -> bool) -> Routes<Step> {
        let mut edges = Vec::new();
        for (id, arc) in self.arcs.iter().enumerate().filter(|&(id, _)| usable(id)) {
            let edge = |to, label| Edge { from: arc.from, to, label, is_last_resort: false };
            edges.push(edge(arc.to, Step::Over(id)));
            edges.extend(self.inner_start(arc).map(|start| edge(start, Step::Into(id))));
        }
        Routes::new(self.states.len(), self.starts[rule], &edges)
    }

    /// The first state of the rule on `arc`, if it has one.
    pub fn inner_start(&self, arc: &Arc) -> Option<StateId> {
        match arc.atom.symbol {
            Symbol::Rule(rule) => Some(self.starts[rule]),
            Symbol::Token(_) => None,
        }
    }

    /// Dijkstra's search backwards from the rules' ends. An arc with a rule waits for two states.
    fn find_costs(&mut self, can_write: impl Fn(TokenId) -> bool) {
        let mut waiting = vec![Vec::new(); self.states.len()];
        for (id, arc) in self.arcs.iter().enumerate() {
            if !matches!(arc.atom.symbol, Symbol::Token(token) if !can_write(token)) {
                self.inner_start(arc)
                    .into_iter()
                    .chain([arc.to])
                    .for_each(|it| waiting[it].push(id));
            }
        }
        let ends = (0..self.states.len()).filter(|&state| self.states[state].accept.is_some());
        let mut queue: BinaryHeap<_> = ends.map(|state| Reverse((0, state))).collect();
        while let Some(Reverse((cost, state))) = queue.pop() {
            if self.states[state].cost.is_some() {
                continue;
            }
            self.states[state].cost = Some(cost);
            for &id in &waiting[state] {
                let arc = &self.arcs[id];
                let inner = self.inner_start(arc).map_or(Some(0), |it| self.states[it].cost);
                if let Some((inner, rest)) = inner.zip(self.states[arc.to].cost) {
                    let cost = inner.saturating_add(rest).saturating_add(1);
                    queue.push(Reverse((cost, arc.from)));
                    self.arcs[id].cost = Some(cost);
                }
            }
        }
    }
}
