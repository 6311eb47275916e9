//! Writes blocks that jump to each other in a language that has no `goto`.
//!
//! Leaving a labelled block leads to what stands after it. So each block comes after a label that
//! surrounds the code of its dominator, and a jump back goes round a loop:
//!
//! ```text
//! 0 -> 1, 2     '_2: {
//! 1 -> 1, 2         '_1: { code 0 }          with break '_1 and break '_2
//!                   'again_1: loop { code 1 }     with continue 'again_1 and break '_2
//!               }
//!               code 2
//! ```
//!
//! A loop that can be entered at several blocks has no such form. Then all jumps back set a variable,
//! and go round one loop that starts with a `match` on it.

use pgen_core::automaton::Dfa;

pub struct Flow {
    /// For each block, its place in an order in which only the jumps round a loop go back.
    rank: Vec<usize>,
    /// The blocks that each dominates immediately, in that order. The last entry is for the `match`.
    dominated: Vec<Vec<usize>>,
    is_loop: Vec<bool>,
    /// The blocks that the `match` leads to, if there is one.
    entries: Vec<usize>,
}

impl Flow {
    pub fn new(graph: &Dfa) -> Flow {
        let (order, count) = (reverse_postorder(graph), graph.states.len());
        let mut rank = vec![0; count + 1];
        order.iter().enumerate().for_each(|(index, &block)| rank[block] = index + 1);
        let jumps = order
            .iter()
            .flat_map(|&from| graph.states[from].arcs.iter().map(move |arc| (from, arc.1)));
        let (mut forward, back): (Vec<_>, Vec<_>) =
            jumps.partition(|&(from, to)| rank[from] < rank[to]);
        let mut dominators = dominators(&forward, &rank);
        let dominates = |&(from, to): &(usize, usize)| {
            std::iter::successors(Some(from), |&it| dominators[it]).any(|it| it == to)
        };
        let mut entries = Vec::new();
        if !back.iter().all(dominates) {
            entries = back.iter().filter(|it| it.0 != it.1).map(|it| it.1).chain([0]).collect();
            entries.sort_unstable();
            entries.dedup();
            forward.splice(..0, entries.iter().map(|&entry| (count, entry)));
            dominators = self::dominators(&forward, &rank);
        }
        let (mut dominated, mut is_loop) = (vec![Vec::new(); count + 1], vec![false; count + 1]);
        order
            .iter()
            .for_each(|&block| dominators[block].iter().for_each(|&it| dominated[it].push(block)));
        back.iter()
            .filter(|it| entries.is_empty() || it.0 == it.1)
            .for_each(|it| is_loop[it.1] = true);
        Flow { rank, dominated, is_loop, entries }
    }

    /// Whether rustc sees just the jumps that there are, and so which variables have values.
    pub fn is_exact(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn jump(&self, from: usize, to: usize) -> String {
        match self.rank[from] < self.rank[to] {
            true => format!("break '_{to};"),
            false if self.is_exact() || from == to => format!("continue 'again_{to};"),
            false => format!("block = {to}; continue 'again;"),
        }
    }

    /// All the blocks, given the `code` of each.
    pub fn write(&self, code: &dyn Fn(usize) -> String) -> String {
        let Some((last, others)) = self.entries.split_last() else {
            return self.tree(0, code(0), code);
        };
        let arms: String = others.iter().map(|it| format!("{it} => break '_{it},")).collect();
        let choice = format!("match block {{ {arms} _ => break '_{last} }}");
        format!(
            "let mut block = 0; 'again: loop {{ {} }}",
            self.tree(self.rank.len() - 1, choice, code)
        )
    }

    /// The code of `block`, which is `own`, and of all that it dominates.
    fn tree(&self, block: usize, mut own: String, code: &dyn Fn(usize) -> String) -> String {
        for &next in &self.dominated[block] {
            own = format!("'_{next}: {{ {own} }} {}", self.tree(next, code(next), code));
        }
        if self.is_loop[block] { format!("'again_{block}: loop {{ {own} }}") } else { own }
    }
}

fn reverse_postorder(graph: &Dfa) -> Vec<usize> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; graph.states.len()]);
    let mut todo = vec![(0, true)];
    while let Some((block, is_entered)) = todo.pop() {
        if !is_entered {
            order.push(block);
        } else if !std::mem::replace(&mut is_seen[block], true) {
            todo.push((block, false));
            todo.extend(graph.states[block].arcs.iter().map(|arc| (arc.1, true)));
        }
    }
    order.reverse();
    order
}

/// Each block's immediate dominator, given the `jumps` forwards in the order of their sources.
fn dominators(jumps: &[(usize, usize)], rank: &[usize]) -> Vec<Option<usize>> {
    let mut dominators: Vec<Option<usize>> = vec![None; rank.len()];
    for &(from, to) in jumps {
        let mut pair = [from, dominators[to].unwrap_or(from)];
        while pair[0] != pair[1] {
            let later = usize::from(rank[pair[0]] < rank[pair[1]]);
            pair[later] = dominators[pair[later]].expect("the first block dominates all");
        }
        dominators[to] = Some(pair[0]);
    }
    dominators
}
