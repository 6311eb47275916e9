//! The graph read backwards: how a state is reached, and so what its frames can hold.

use std::rc::Rc;

use super::graph::{Effect, Graph, ResumeId, StateId, Then};
use super::machines::MachineId;
use crate::check::TokenId;
use crate::util::{Interner, Map, in_order};

/// A state or a resume.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Node {
    State(StateId),
    Resume(ResumeId),
}

/// The input that an [`Edge`] takes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reads {
    Nothing,
    Token(TokenId),
    Machine(MachineId),
}

/// A way into a [`Node`]. Leaving a resume pushes its frame; then `discard` frames go.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub from: Node,
    pub discard: u8,
    pub reads: Reads,
}

impl Edge {
    /// Where the frame at `depth` after the edge was before it; nowhere if the edge pushed it.
    pub fn depth_before(&self, depth: u8) -> Option<u8> {
        (depth + self.discard).checked_sub(u8::from(matches!(self.from, Node::Resume(_))))
    }
}

pub struct Frames {
    into_states: Vec<Vec<Edge>>,
    into_resumes: Vec<Vec<Edge>>,
    known: Map<(Node, u8), Rc<[ResumeId]>>,
}

impl Frames {
    pub fn new(graph: &Graph) -> Frames {
        let mut into_states = vec![Vec::new(); graph.states.len()];
        let mut into_resumes = vec![Vec::new(); graph.resumes.len()];
        for (state, moves) in graph.moves.iter().enumerate() {
            let leave = |discard, reads| Edge { from: Node::State(state), discard, reads };
            let others = moves.others.iter().map(|&other| (0, other));
            for (token, each) in moves.shifts.iter().copied().chain(others) {
                let Effect { discard, push, then } = graph.effect(each);
                let mut edge = leave(discard, Reads::Nothing);
                if let Some(resume) = push {
                    into_resumes[resume].push(edge);
                    (edge.from, edge.discard) = (Node::Resume(resume), 0);
                }
                if let Then::Shift(target) = then {
                    into_states[target].push(Edge { reads: Reads::Token(token), ..edge });
                }
            }
            for opened in moves.others_by_answers() {
                into_states[opened].push(leave(0, Reads::Nothing));
            }
        }
        for (resume, gotos) in graph.gotos.iter().enumerate() {
            // A resume that only a plan pushes holds nothing that input could lead to.
            for (lhs, goto) in gotos.iter().filter(|_| !into_resumes[resume].is_empty()) {
                let (from, reads) = (Node::Resume(resume), Reads::Machine(lhs.machine));
                into_states[goto.state].push(Edge { from, discard: goto.discard, reads });
            }
        }
        for edges in into_states.iter_mut().chain(&mut into_resumes) {
            // One token is as good as another for an example.
            let machine =
                |edge: &Edge| matches!(edge.reads, Reads::Machine(_)).then_some(edge.reads);
            edges.dedup_by_key(|edge| (edge.from, edge.discard, machine(edge)));
        }
        Frames { into_states, into_resumes, known: Map::default() }
    }

    pub fn edges_into(&self, node: Node) -> &[Edge] {
        let edges = match node {
            Node::State(state) => self.into_states.get(state),
            Node::Resume(resume) => self.into_resumes.get(resume),
        };
        edges.map_or(&[], Vec::as_slice)
    }

    /// The resumes that the frame at `depth` can hold at `start`. The search adds to `work`.
    pub fn resumes_at(&mut self, start: Node, depth: u8, work: &mut usize) -> Rc<[ResumeId]> {
        if let Some(known) = self.known.get(&(start, depth)) {
            return known.clone();
        }
        let (mut places, mut resumes, mut done) = (Interner::default(), Vec::new(), 0);
        places.intern((start, depth));
        while let Some(&(node, depth)) = places.get(done) {
            *work += 4 * self.edges_into(node).len();
            for edge in self.edges_into(node) {
                match (edge.depth_before(depth), edge.from) {
                    (Some(depth), from) => _ = places.intern((from, depth)),
                    (None, Node::Resume(resume)) => resumes.push(resume),
                    (None, Node::State(_)) => {}
                }
            }
            done += 1;
        }

        self.known.get_or_insert((start, depth), in_order(resumes).into()).clone()
    }
}
