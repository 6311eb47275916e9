//! Minimisation, by Hopcroft's refinement of a partition of the states.
//!
//! Merging states whose arcs are identical, as CPython does, is not enough: the two loops of
//! `x a b+ | y a b+` each lead to themselves, and are the same only if assumed so.

use super::{Dfa, DfaState};
use crate::util::{Interner, Map};

impl Dfa {
    /// The DFA with the fewest states that gives the same inputs the same tags. Its states are
    /// numbered breadth first, so it does not depend on how this one was numbered.
    pub fn simplify(&self) -> Dfa {
        let incoming = self.incoming();
        let mut partition = Partition::by_tag(self);
        while let Some(splitter) = partition.waiting.pop() {
            let mut arcs = Vec::new();
            for &state in &partition.blocks[splitter] {
                arcs.extend_from_slice(&incoming[state]);
            }
            arcs.sort_unstable();
            for same_symbol in arcs.chunk_by(|a, b| a.0 == b.0) {
                partition.split(same_symbol.iter().map(|arc| arc.1));
            }
        }
        self.quotient(&partition)
    }

    fn quotient(&self, partition: &Partition) -> Dfa {
        let Some(start) = partition.block_of[0] else {
            return Dfa { states: vec![DfaState::default()] };
        };
        let mut order = Interner::default();
        order.intern(start);
        let mut states = Vec::new();
        while states.len() < order.len() {
            let member = &self.states[partition.blocks[order[states.len()]][0]];
            let arcs = member.arcs.iter().filter_map(|&(symbol, target)| {
                Some((symbol, order.intern(partition.block_of[target]?)))
            });
            states.push(DfaState { arcs: arcs.collect(), accept: member.accept });
        }
        Dfa { states }
    }
}

/// Blocks of states that nothing has told apart so far.
struct Partition {
    blocks: Vec<Vec<usize>>,
    /// States from which nothing is accepted are in no block.
    block_of: Vec<Option<usize>>,
    /// Each state's index in its block.
    position: Vec<usize>,
    /// The blocks whose incoming arcs may still split others.
    waiting: Vec<usize>,
}

impl Partition {
    fn by_tag(dfa: &Dfa) -> Partition {
        let count = dfa.states.len();
        let mut by_tag: Map<Option<usize>, Vec<usize>> = Map::default();
        let is_live = dfa.leading_to(|state| state.accept.is_some());
        for state in (0..count).filter(|&state| is_live[state]) {
            by_tag.get_or_default(dfa.states[state].accept).push(state);
        }
        let (blocks, waiting) = (Vec::new(), Vec::new());
        let mut partition =
            Partition { blocks, block_of: vec![None; count], position: vec![0; count], waiting };
        for (_, states) in by_tag.into_sorted() {
            partition.add_block(states);
        }
        partition
    }

    fn add_block(&mut self, states: Vec<usize>) {
        for (position, &state) in states.iter().enumerate() {
            self.block_of[state] = Some(self.blocks.len());
            self.position[state] = position;
        }
        self.waiting.push(self.blocks.len());
        self.blocks.push(states);
    }

    /// Parts `marked` states from the others in their blocks.
    fn split(&mut self, marked: impl Iterator<Item = usize>) {
        let mut marked: Vec<_> =
            marked.filter_map(|state| Some((self.block_of[state]?, state))).collect();
        marked.sort_unstable();
        for same_block in marked.chunk_by(|a, b| a.0 == b.0) {
            let block = &mut self.blocks[same_block[0].0];
            if same_block.len() == block.len() {
                continue;
            }
            for (front, &(_, state)) in same_block.iter().enumerate() {
                let (back, position) = (block.len() - 1 - front, self.position[state]);
                block.swap(back, position);
                self.position[block[position]] = position;
                self.position[state] = back;
            }
            // The smaller part gets the new number and waits, which keeps this O(n log n).
            let mut moved = block.split_off(block.len() - same_block.len());
            if moved.len() > block.len() {
                std::mem::swap(block, &mut moved);
                block.iter().enumerate().for_each(|(index, &state)| self.position[state] = index);
            }
            self.add_block(moved);
        }
    }
}
