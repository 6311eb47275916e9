//! Finite automata over numbered symbols, shared by tokens and rules.
//!
//! An [`Nfa`] is built from fragments, [`Nfa::determinize`] is the subset construction, and
//! [`Dfa::simplify`] gives the fewest states. In each, state 0 is the start, and an accepting
//! state has a tag: which token ends there, or which kind of node.

mod nfa;
mod simplify;
mod subset;

use smallvec::SmallVec;

pub use nfa::{Nfa, NfaState};
pub use subset::Subsets;

/// A symbol, and the state that it leads to.
pub type Arc = (usize, usize);

/// A deterministic automaton. A missing arc rejects.
#[derive(Clone, Default)]
pub struct Dfa {
    /// Its states; there is at least one.
    pub states: Vec<DfaState>,
}

/// A state of a [`Dfa`].
#[derive(Clone, Default)]
pub struct DfaState {
    /// Its arcs, in the order of their symbols.
    pub arcs: SmallVec<[Arc; 2]>,
    /// Its tag, if it accepts.
    pub accept: Option<usize>,
}

impl Dfa {
    /// Where `symbol` leads from `state`.
    pub fn next(&self, state: usize, symbol: usize) -> Option<usize> {
        let arcs = &self.states[state].arcs;
        arcs.binary_search_by_key(&symbol, |arc| arc.0).ok().map(|index| arcs[index].1)
    }

    /// The symbols on a shortest way from the start to `goal`.
    pub fn path_to(&self, goal: usize) -> Vec<usize> {
        let mut came_by: Vec<Option<Arc>> = vec![None; self.states.len()];
        let mut queue = std::collections::VecDeque::from([0]);
        while let Some(state) = queue.pop_front() {
            for &(symbol, next) in &self.states[state].arcs {
                if next != 0 && came_by[next].is_none() {
                    came_by[next] = Some((symbol, state));
                    queue.push_back(next);
                }
            }
        }
        let backwards = std::iter::successors(came_by[goal], |&(_, state)| came_by[state]);
        let mut path: Vec<_> = backwards.map(|(symbol, _)| symbol).collect();
        path.reverse();
        path
    }
}
