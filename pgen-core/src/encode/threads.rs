//! The tables with which the run time compares two readings by `#[leftmost]`.

use super::narrow;
use crate::states::{DotId, Graph, Rank, Threads};
use crate::table::{Sections, Thread, ThreadArc};
use crate::util::{BitSet, Interner, Map, TooLarge};

/// Numbers the threads that the other tables name.
#[derive(Default)]
pub struct ThreadTables {
    all: Interner<Thread>,
    arcs: Vec<ThreadArc>,
    /// Where the arcs start that a dot has once these tests have failed, and how many there are.
    arcs_of: Map<(DotId, Vec<usize>), (u32, u16)>,
    /// See [`Graph::reached_twice`].
    reached_twice: BitSet,
}

impl ThreadTables {
    pub fn new(graph: &Graph) -> ThreadTables {
        ThreadTables { reached_twice: graph.reached_twice(), ..ThreadTables::default() }
    }

    /// The number of the thread with which a node ends at `end`.
    pub fn ending(&mut self, graph: &Graph, end: DotId, rank: Rank) -> Result<u16, TooLarge> {
        let own = &graph.machines.dots[end];
        let end_rank = narrow(own.end_rank as usize)?;
        let thread = self.thread(graph, own.tested_at.unwrap_or(end), rank)?;
        narrow(self.all.intern(Thread { end_rank, ..thread }))
    }

    /// The numbers of threads that wait for a child.
    pub fn waiting(&mut self, graph: &Graph, threads: &Threads) -> Result<Vec<u16>, TooLarge> {
        let number = |&(dot, rank): &(DotId, Rank)| {
            let (first, count) = self.arcs(graph, dot, &threads.failed)?;
            let thread = self.thread(graph, dot, rank)?;
            narrow(self.all.intern(Thread { first, count, ..thread }))
        };
        threads.all.iter().map(number).collect()
    }

    pub fn encode(self, sections: &mut Sections) {
        (sections.threads, sections.thread_arcs) = (self.all.into_vec(), self.arcs);
    }

    fn arcs(
        &mut self,
        graph: &Graph,
        dot: DotId,
        failed: &[usize],
    ) -> Result<(u32, u16), TooLarge> {
        let (machines, key) = (graph.machines, (dot, failed.to_vec()));
        if let Some(&known) = self.arcs_of.get(&key) {
            return Ok(known);
        }
        let first = self.arcs.len();
        for arc in machines.dots[dot].arcs.iter().filter(|it| machines.holds(it.condition, failed))
        {
            self.arcs.push(ThreadArc {
                target: arc.target as u32,
                symbol: graph.grammar.number_of(arc.atom.symbol) as u16,
                rank: narrow(arc.rank as usize)?,
            });
        }
        Ok(*self.arcs_of.get_or_insert(key, (first as u32, narrow(self.arcs.len() - first)?)))
    }

    /// A thread with no arcs.
    fn thread(&self, graph: &Graph, dot: DotId, rank: Rank) -> Result<Thread, TooLarge> {
        let rule = graph.machines.rule_at(dot);
        let cycle = graph.sets.left_cycle[rule];
        Ok(Thread {
            first: 0,
            dot: dot as u32,
            count: 0,
            first_rank: narrow(rank.first as usize)?,
            rank: narrow(rank.whole as usize)?,
            end_rank: 0,
            rule: rule as u16,
            cycle: cycle as u16,
            is_leftmost: graph.grammar.rules[rule].policy.is_leftmost().into(),
            has_one_chain: (!self.reached_twice.contains(cycle)).into(),
        })
    }
}
