//! Finite automata over numbered symbols, shared by tokens and rules.
//!
//! An automaton is a list of states, and an [`Arc`] is a symbol and the index of a state. State 0
//! is the start, and an accepting state has a tag: which token ends there, or which kind of node.
//!
//! An [`Nfa`] is built from fragments, [`Nfa::determinize`] is the subset construction, and
//! [`Dfa::simplify`] gives the fewest states. For `a b | c b`, with accepting states in brackets:
//!
//! ```text
//! NFA                          DFA                   simplified
//! 0 -a-> 1 -b-> 2 ---> (5)     0 -a-> 1 -b-> (3)     0 -a-> 1 -b-> (2)
//! 0 -c-> 3 -b-> 4 ---> (5)     0 -c-> 2 -b-> (4)     0 -c-> 1
//! ```

mod nfa;
mod simplify;
mod subset;

use smallvec::SmallVec;

use crate::util::{BitSet, reached};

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

    /// For each state, the arcs that lead to it: their symbols, and the states that they leave.
    pub fn incoming(&self) -> Vec<Vec<Arc>> {
        let mut incoming = vec![Vec::new(); self.states.len()];
        for (source, state) in self.states.iter().enumerate() {
            for &(symbol, target) in &state.arcs {
                incoming[target].push((symbol, source));
            }
        }
        incoming
    }

    /// For each state, whether it is a goal or has a way to one.
    pub fn leading_to(&self, is_goal: impl Fn(&DfaState) -> bool) -> Vec<bool> {
        let (incoming, mut leads) = (self.incoming(), vec![false; self.states.len()]);
        let mut todo: Vec<_> = (0..leads.len()).filter(|&id| is_goal(&self.states[id])).collect();
        while let Some(state) = todo.pop() {
            if !std::mem::replace(&mut leads[state], true) {
                todo.extend(incoming[state].iter().map(|arc| arc.1));
            }
        }
        leads
    }

    /// `firsts`, and all the states that those lead to.
    pub(crate) fn reached_from(&self, firsts: impl IntoIterator<Item = usize>) -> BitSet {
        self.reached_by(firsts, &|_| true)
    }

    /// The same by way of `allowed` symbols only.
    pub(crate) fn reached_by(
        &self,
        firsts: impl IntoIterator<Item = usize>,
        allowed: &dyn Fn(usize) -> bool,
    ) -> BitSet {
        reached(firsts, &mut |state| {
            let arcs = self.states[state].arcs.iter();
            arcs.filter(|arc| allowed(arc.0)).map(|arc| arc.1).collect()
        })
    }

    /// The symbols on a shortest path from the start to `goal`.
    pub fn path_to(&self, goal: usize) -> Vec<usize> {
        self.shortest_path(&|_| goal != 0, &|state| state == goal).unwrap_or_default()
    }

    /// A shortest path of `allowed` symbols, not empty, that leads from the start to a goal.
    pub fn shortest_path(
        &self,
        allowed: &dyn Fn(usize) -> bool,
        is_goal: &dyn Fn(usize) -> bool,
    ) -> Option<Vec<usize>> {
        let mut came_by: Vec<Option<Arc>> = vec![None; self.states.len()];
        let mut queue = std::collections::VecDeque::from([0]);
        while let Some(state) = queue.pop_front() {
            for &(symbol, next) in self.states[state].arcs.iter().filter(|arc| allowed(arc.0)) {
                if is_goal(next) {
                    let backwards =
                        std::iter::successors(Some((symbol, state)), |arc| came_by[arc.1]);
                    return Some(Vec::from_iter(backwards).iter().rev().map(|arc| arc.0).collect());
                } else if next != 0 && came_by[next].is_none() {
                    came_by[next] = Some((symbol, state));
                    queue.push_back(next);
                }
            }
        }
        None
    }
}
