//! Random ways from the start of a graph to any of its nodes.
//!
//! A way is walked backwards from its goal. One search from the start then serves all goals.

use std::collections::VecDeque;

use fastrand::Rng;

pub struct Edge<T> {
    pub from: usize,
    pub to: usize,
    pub label: T,
    /// Whether it is only for the nodes that there is no other way to.
    pub is_last_resort: bool,
}

pub struct Routes<T> {
    /// For each node that can be reached, how many edges a way to it has.
    distance: Vec<Option<usize>>,
    needs_last_resort: Vec<bool>,
    incoming: Vec<Vec<(usize, T)>>,
}

impl<T: Copy> Routes<T> {
    pub fn new(nodes: usize, start: usize, edges: &[Edge<T>]) -> Routes<T> {
        let mut outgoing = vec![Vec::new(); nodes];
        edges.iter().for_each(|edge| outgoing[edge.from].push(edge));
        let mut distance = vec![None; nodes];
        let mut needs_last_resort = vec![false; nodes];
        distance[start] = Some(0);
        for may_resort in [false, true] {
            let mut queue: VecDeque<_> = (0..nodes).filter(|&it| distance[it].is_some()).collect();
            while let Some(node) = queue.pop_front() {
                for edge in outgoing[node].iter().filter(|it| may_resort || !it.is_last_resort) {
                    if distance[edge.to].is_none() {
                        distance[edge.to] = distance[node].map(|steps| steps + 1);
                        needs_last_resort[edge.to] = may_resort;
                        queue.push_back(edge.to);
                    }
                }
            }
        }
        let mut incoming = vec![Vec::new(); nodes];
        for edge in edges.iter().filter(|edge| distance[edge.from].is_some()) {
            if needs_last_resort[edge.to] || !(edge.is_last_resort || needs_last_resort[edge.from])
            {
                incoming[edge.to].push((edge.from, edge.label));
            }
        }
        Routes { distance, needs_last_resort, incoming }
    }

    pub fn distance(&self, node: usize) -> Option<usize> {
        self.distance[node]
    }

    pub fn needs_last_resort(&self, node: usize) -> bool {
        self.needs_last_resort[node]
    }

    /// The labels on a way to `goal`. Up to `detours` of its edges need not bring it any nearer.
    pub fn to(&self, goal: usize, mut detours: usize, rng: &mut Rng) -> Vec<T> {
        let (mut labels, mut node) = (Vec::new(), goal);
        loop {
            let mut edges: Vec<_> = self.incoming[node].iter().collect();
            if detours > 0 && rng.u8(..4) > 0 {
                detours -= 1;
            } else {
                edges.retain(|(from, _)| self.distance[*from] < self.distance[node]);
            }
            // Only the start has no edge from a nearer node.
            let Some(&(from, label)) = rng.choice(edges) else { break };
            labels.push(label);
            node = from;
        }
        labels.reverse();
        labels
    }
}
