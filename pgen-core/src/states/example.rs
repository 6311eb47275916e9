//! Finds the shortest input that leads to a state.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::frames::{Edge, Frames, Node, Reads};
use super::graph::{Effect, Graph, Item, Lhs, Move, ResumeId, StateId, Then};
use super::machines::DotId;
use super::shortest::Shortest;
use crate::check::{RuleId, TokenId};
use crate::util::{Interner, Map};

pub struct Examples<'a> {
    pub graph: &'a Graph<'a>,
    pub shortest: &'a Shortest,
    frames: Frames,
    /// The shortest input of each machine.
    inputs: Vec<Vec<TokenId>>,
    /// The length of the shortest input that leads to each node, and its last edge.
    reached: Map<Node, (usize, Option<Edge>)>,
}

/// How a token is taken after a node has ended.
pub struct Continuation {
    /// An input at whose end that can really happen.
    pub input: Vec<TokenId>,
    /// The rules that end, innermost first.
    pub ended: Vec<RuleId>,
    /// Where the token is then taken.
    pub taker: DotId,
}

impl<'a> Examples<'a> {
    pub fn new(graph: &'a Graph<'a>, shortest: &'a Shortest) -> Self {
        let frames = Frames::new(graph);
        let machines = graph.machines;
        let inputs = (0..machines.all.len()).map(|machine| shortest.input(machines, machine));
        let mut examples =
            Examples { graph, shortest, frames, inputs: inputs.collect(), reached: Map::default() };
        let states = (0..graph.states.len()).map(Node::State);
        let mut out_of: Map<Node, Vec<(Edge, Node)>> = Map::default();
        for node in states.chain((0..graph.resumes.len()).map(Node::Resume)) {
            for &edge in examples.frames.edges_into(node) {
                out_of.get_or_default(edge.from).push((edge, node));
            }
        }
        let starts = graph.starts.iter().map(|&state| Reverse((0, Node::State(state), None)));
        let mut queue: BinaryHeap<_> = starts.collect();
        while let Some(Reverse((length, node, last))) = queue.pop() {
            examples.reached.get_or_insert(node, (length, last));
            for (edge, next) in std::mem::take(out_of.get_or_default(node)) {
                queue.push(Reverse((length + examples.read(&edge).len(), next, Some(edge))));
            }
        }
        examples
    }

    /// The length of the shortest input that leads to `node`, if any does.
    pub fn distance(&self, node: Node) -> Option<usize> {
        self.reached.get(&node).map(|&(length, _)| length)
    }

    /// The [distance](Self::distance) of a state, for sorting: one that no input leads to is
    /// furthest.
    pub fn distance_of(&self, state: StateId) -> usize {
        self.distance(Node::State(state)).unwrap_or(usize::MAX)
    }

    pub fn input_to(&self, node: Node) -> Vec<TokenId> {
        let last_edge = |node| self.reached.get(&node).and_then(|&(_, edge)| edge);
        let edges: Vec<_> =
            std::iter::successors(last_edge(node), |edge| last_edge(edge.from)).collect();
        edges.iter().rev().flat_map(|edge| self.read(edge)).copied().collect()
    }

    /// The shortest input after which `ending`, a move of `state`, lets `token` be taken.
    ///
    /// Searches outwards. Each step holds the input read since a frame was pushed, and the state
    /// that the nodes ended so far lead to from that frame.
    pub fn ending(&self, state: StateId, ending: Move, token: TokenId) -> Option<Continuation> {
        let (graph, machines) = (self.graph, self.graph.machines);
        let mut queue = BinaryHeap::new();
        // Queues the node that `each` ends, in each of the frames that `under` finds for an origin.
        let enqueue = |queue: &mut BinaryHeap<_>,
                       each,
                       under: &dyn Fn(u8) -> _,
                       ended: &[RuleId]| {
            let Effect { discard, push, then: Then::Goto(lhs) } = graph.effect(each) else {
                return;
            };
            for (resume, input) in push.map_or_else(|| under(discard), |it| vec![(it, Vec::new())])
            {
                let length = self.distance(Node::Resume(resume)).map(|it| it + input.len());
                queue.extend(length.map(|it| Reverse((it, resume, lhs, input, ended.to_vec()))));
            }
        };
        enqueue(&mut queue, ending, &|origin| self.frames_under(Node::State(state), origin), &[]);
        let mut seen: Interner<(ResumeId, Lhs)> = Interner::default();
        while let Some(Reverse((_, resume, lhs, input, mut ended))) = queue.pop() {
            let goto = graph.gotos[resume].get(&lhs).filter(|_| seen.insert((resume, lhs)));
            let Some(goto) = goto else { continue };
            let machine = &machines.all[lhs.machine];
            if !machine.is_exit() || ended.is_empty() {
                ended.push(machine.rule);
            }
            for &item in &graph.states[goto.state].items {
                if self.takes(item, token) {
                    let input = [self.input_to(Node::Resume(resume)), input].concat();
                    return Some(Continuation { input, ended, taker: item.dot });
                }
            }
            let under = |origin: u8| {
                let mut frames = match (origin + goto.discard).checked_sub(1) {
                    Some(depth) => self.frames_under(Node::Resume(resume), depth),
                    None => vec![(resume, Vec::new())],
                };
                frames.iter_mut().for_each(|frame| frame.1.extend(&input));
                frames
            };
            for &state in [goto.state].iter().chain(&graph.moves[goto.state].tested) {
                graph.moves[state]
                    .others
                    .iter()
                    .for_each(|&it| enqueue(&mut queue, it, &under, &ended));
            }
        }
        None
    }

    fn takes(&self, item: Item, token: TokenId) -> bool {
        let is_end = token == 0 && self.graph.is_root(item);
        is_end || self.graph.machines.can_take(item.dot, token)
    }

    /// The resumes that the frame at `depth` can hold at `node`, each with the shortest input
    /// since.
    pub fn frames_under(&self, node: Node, depth: u8) -> Vec<(ResumeId, Vec<TokenId>)> {
        let mut queue = BinaryHeap::from([Reverse((0, node, Some(depth), Vec::new()))]);
        let (mut seen, mut found) = (Interner::default(), Vec::new());
        while let Some(Reverse((_, node, depth, input))) = queue.pop() {
            match (seen.insert((node, depth)), node, depth) {
                (true, Node::Resume(resume), None) => found.push((resume, input)),
                (true, _, Some(depth)) => {
                    for edge in self.frames.edges_into(node) {
                        let input = [self.read(edge), &input].concat();
                        let depth = edge.depth_before(depth);
                        queue.push(Reverse((input.len(), edge.from, depth, input)));
                    }
                }
                _ => {}
            }
        }
        found
    }

    fn read<'e>(&'e self, edge: &'e Edge) -> &'e [TokenId] {
        match &edge.reads {
            Reads::Nothing => &[],
            Reads::Token(token) => std::slice::from_ref(token),
            Reads::Machine(machine) => &self.inputs[*machine],
        }
    }
}
