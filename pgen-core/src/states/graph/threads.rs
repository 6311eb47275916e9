//! Carries the order of `#[leftmost]` through the parser's states.
//!
//! The items of one node are its *threads*: the ways through its rule that fit its children so far.
//! They are kept in order of preference, as a regular expression engine keeps its own, and of two
//! that come to the same dot only the better goes on. So the order of two trees of one node can be
//! told from the state at their first differing child, however long ago their threads parted.
//!
//! ```text
//! #[leftmost] s: ["a"] "a"* "b" | "a" t;
//!
//!   after "a"      0: ["a"] • "a"* "b"      1: "a" • t
//! ```
//!
//! One tree may also have a node's first children where another has put them in a node of their own.
//! The outer node's first choice then decides, so a thread keeps its rank for as long as a node of
//! another rule shares its frame.

use super::{Graph, Item, Kernel, Rank};
use crate::states::machines::{DotId, MachineKind};
use crate::util::{BitSet, Interner, reached, sort_by_key};

/// The threads that wait in one frame, the preferred first, and the tests that have failed there.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Threads {
    pub all: Vec<(DotId, Rank)>,
    pub failed: Vec<usize>,
}

impl Graph<'_> {
    /// Whether the run time may have to compare threads. It can only if each move is for the nodes
    /// of one frame, so no others are merged.
    pub fn compares_threads(&self) -> bool {
        self.machines.has_ranks && self.grammar.lookahead.is_none()
    }

    /// Ranks the items of a new state afresh, and drops those that a better one has overtaken.
    pub(super) fn rank(&self, items: &mut Vec<Item>) {
        sort_by_key(items, |it| (self.node_of(it), it.rank.whole, it.rank.last));
        let mut kept = Vec::new();
        for node in items.chunk_by(|one, other| self.node_of(one) == self.node_of(other)) {
            let (rule, origin) = self.node_of(&node[0]);
            let is_alone = items.iter().all(|it| it.origin != origin || self.node_of(it).0 == rule);
            let mut dots = BitSet::default();
            for (whole, &item) in (0..).zip(node.iter().filter(|it| dots.insert(it.dot))) {
                let first = if is_alone { 0 } else { item.rank.first };
                // A node with one child keeps the rank of its arc, which is the same in all states.
                let rank = if item.is_unary { item.rank } else { Rank { first, whole, last: 0 } };
                kept.push(Item { rank, ..item });
            }
        }
        *items = kept;
    }

    /// The threads of `kernel` whose nodes start this many frames down.
    pub fn threads(&self, kernel: &Kernel, origin: u8) -> Threads {
        let makes_node = |item: &&Item| {
            let kind = self.machines.at(item.dot).kind;
            item.origin == origin
                && matches!(kind, MachineKind::Primary | MachineKind::Operator { .. })
        };
        let mut all =
            Vec::from_iter(kernel.items.iter().filter(makes_node).map(|it| (it.dot, it.rank)));
        sort_by_key(&mut all, |it| it.1.whole);
        Threads { all, failed: kernel.failed.clone() }
    }

    /// The left cycles to which two chains of first children lead in some frame.
    pub fn reached_twice(&self) -> BitSet {
        let (machines, cycles) = (self.machines, &self.sets.left_cycle);
        let awaited = |dot: DotId| {
            machines.dots[dot].arcs.iter().filter_map(|arc| Some(cycles[arc.atom.symbol.rule()?]))
        };
        // By cycle: the other cycles that its nodes can start with, once for each arc.
        let mut firsts = vec![Vec::new(); cycles.len()];
        for machine in
            machines.of_rule.iter().flat_map(|it| &it.primaries).map(|&it| &machines.all[it])
        {
            let own = cycles[machine.rule];
            firsts[own].extend(awaited(machine.start).filter(|&it| it != own));
        }
        let (mut goals, mut met_again) = (Interner::default(), Vec::new());
        for resume in self.resumes.iter() {
            let mut todo = Vec::from_iter(resume.items.iter().flat_map(|item| awaited(item.dot)));
            let (is_new, mut seen) = (goals.insert(todo.clone()), BitSet::default());
            while let Some(cycle) = todo.pop().filter(|_| is_new) {
                if seen.insert(cycle) { todo.extend(&firsts[cycle]) } else { met_again.push(cycle) }
            }
        }
        reached(met_again, &mut |cycle| firsts[cycle].clone())
    }
}
