//! The subset construction.

use super::{Dfa, DfaState, Nfa};
use crate::limits;
use crate::util::{Budget, Interner, Map, in_order};

/// A DFA whose states are sets of an NFA's states.
#[derive(Clone)]
pub struct Subsets {
    /// The DFA. Where several tags meet, the least one wins.
    pub dfa: Dfa,
    /// For each state, all the tags that meet in it, in order.
    pub tags: Vec<Vec<usize>>,
}

impl Nfa {
    /// The DFA that accepts the same, unless it is past the limits.
    pub fn determinize(&self) -> Option<Subsets> {
        let mut budget = Budget(limits::SUBSET_WORK);
        let mut seen = vec![false; self.states.len()];
        let mut sets = Interner::default();
        sets.intern(self.closure([0]));
        // Many symbols lead to the same states, whose closure need be worked out only once.
        let mut known: Map<Vec<usize>, usize> = Map::default();
        let (mut states, mut tags) = (Vec::new(), Vec::new());
        while states.len() < sets.len() {
            let (mut arcs, mut own_tags) = (Vec::new(), Vec::new());
            for &member in &sets[states.len()] {
                arcs.extend_from_slice(&self.states[member].arcs);
                own_tags.extend(self.states[member].accept);
            }
            budget.spend(arcs.len()).ok()?;
            arcs.sort_unstable();
            let own_tags = in_order(own_tags);
            let mut state = DfaState { accept: own_tags.first().copied(), ..DfaState::default() };
            for same_symbol in arcs.chunk_by(|a, b| a.0 == b.0) {
                let targets: Vec<usize> = same_symbol.iter().map(|arc| arc.1).collect();
                let next = match known.get(&targets) {
                    Some(&next) => next,
                    None => {
                        let closure = self.closure_with(targets.clone(), &mut seen);
                        budget.spend(closure.len()).ok()?;
                        *known.get_or_insert(targets, sets.intern(closure))
                    }
                };
                state.arcs.push((same_symbol[0].0, next));
            }
            if sets.len() > limits::DFA_STATES {
                return None;
            }
            states.push(state);
            tags.push(own_tags);
        }
        Some(Subsets { dfa: Dfa { states }, tags })
    }
}
