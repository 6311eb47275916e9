//! Nondeterministic automata, built from fragments.
//!
//! A fragment is given the state to start from and returns the state that it ends in. It never
//! adds an arc *into* the state it was given, so fragments can share that state: a loop that
//! went back to it would let `(a+ b)*` accept a lone `a`.

use smallvec::SmallVec;

use super::{Arc, Dfa};
use crate::syntax::Repeat;

/// A nondeterministic automaton.
#[derive(Clone)]
pub struct Nfa {
    /// Its states.
    pub states: Vec<NfaState>,
}

/// A state of an [`Nfa`].
#[derive(Clone, Default)]
pub struct NfaState {
    /// The arcs that take a symbol.
    pub arcs: SmallVec<[Arc; 1]>,
    /// The states that are reached without one.
    pub empty_arcs: SmallVec<[usize; 2]>,
    /// Its tag, if it accepts.
    pub accept: Option<usize>,
}

impl Default for Nfa {
    fn default() -> Nfa {
        Nfa { states: vec![NfaState::default()] }
    }
}

impl Nfa {
    /// A new state with no arcs.
    pub fn add_state(&mut self) -> usize {
        self.states.push(NfaState::default());
        self.states.len() - 1
    }

    /// The state in which fragments that end in any of `ends` meet.
    pub fn join(&mut self, ends: impl IntoIterator<Item = usize>) -> usize {
        let to = self.add_state();
        for end in ends {
            self.states[end].empty_arcs.push(to);
        }
        to
    }

    /// Repeats the fragment from `start` to `end`, where `start` is a state of its own after
    /// `from`.
    pub fn repeat(&mut self, from: usize, start: usize, end: usize, repeat: Repeat) -> usize {
        if repeat != Repeat::Optional {
            self.states[end].empty_arcs.push(start);
        }
        if repeat == Repeat::AtLeastOnce { self.join([end]) } else { self.join([from, end]) }
    }

    /// Adds `dfa` as one more alternative, whose accepting states get `tag`.
    pub fn add_alternative(&mut self, dfa: &Dfa, tag: usize) {
        let base = self.states.len();
        self.states[0].empty_arcs.push(base);
        self.states.extend(dfa.states.iter().map(|state| NfaState {
            arcs: state.arcs.iter().map(|&(symbol, next)| (symbol, base + next)).collect(),
            empty_arcs: SmallVec::new(),
            accept: state.accept.map(|_| tag),
        }));
    }

    /// All that `states` lead to without a symbol, themselves included, in order.
    pub fn closure(&self, states: impl IntoIterator<Item = usize>) -> Vec<usize> {
        self.closure_with(states.into_iter().collect(), &mut vec![false; self.states.len()])
    }

    /// `seen` is scratch space, all false before and after.
    pub(super) fn closure_with(&self, mut todo: Vec<usize>, seen: &mut [bool]) -> Vec<usize> {
        let mut closure = Vec::new();
        while let Some(state) = todo.pop() {
            if !std::mem::replace(&mut seen[state], true) {
                closure.push(state);
                todo.extend_from_slice(&self.states[state].empty_arcs);
            }
        }
        for &state in &closure {
            seen[state] = false;
        }
        closure.sort_unstable();
        closure
    }
}
