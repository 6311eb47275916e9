//! The graph-structured stack: the frames of all readings, on top of the driver's stack.
//!
//! The driver's frames are numbered from the bottom, and are read where they lie, so a deep stack
//! costs nothing. The graph's own frames go on from there. Each is a linked list of edges to the
//! frames that it lies on, and has the number of its first edge.
//!
//! ```text
//! s: "k" (t "=" | u);  t: "(" v ")";  u: "(" v ")" "!";  v: "x";     k ( x
//!
//!   [s] <- [( as t] <-+- [x]      one frame with two edges, if t and u are not merged
//!       <- [( as u] <-+
//! ```

use alloc::vec::Vec;
use core::iter::successors;

use super::Head;
use super::first_children::FirstChildren;
use super::trail::{EMPTY, TrailId};
use crate::driver::View;

pub(super) type FrameId = u32;
pub(super) type EdgeId = u32;

/// The frame for the whole input, which lies on no other.
pub(super) const BOTTOM: FrameId = 0;
pub(super) const NO_EDGE: EdgeId = u32::MAX;

/// What a graph grows on.
#[derive(Clone, Copy)]
pub(super) struct Base<'a> {
    pub stack: View<'a>,
    /// The graph of the decision that a probe looks on from.
    pub outer: Option<&'a Graph>,
}

/// A frame, and one of the frames that it lies on.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub gotos: u32,
    pub parent: FrameId,
    /// What the reading did between the two pushes.
    pub trail: TrailId,
    next: EdgeId,
    /// What `prune` has proved: the oldest and the latest of the newer frames that cover this one,
    /// an edge that beats this one, and whether that edge does so whatever penalties come later.
    pub covered_by: [FrameId; 2],
    pub beaten_by: EdgeId,
    pub is_sure: bool,
    /// The levels of nesting up to the frame, and the frames under it, along its shallowest way to
    /// the bottom. That way takes the first edge of each frame.
    pub depth: u32,
    pub height: u32,
    nests: bool,
    /// Whether there is only one way from the frame to the bottom.
    pub is_linear: bool,
}

#[derive(Clone, Default)]
pub(super) struct Graph {
    /// The number of its first own frame.
    floor: FrameId,
    edges: Vec<Edge>,
    pub first_children: FirstChildren,
}

impl Edge {
    pub fn extent(self) -> (u32, u32) {
        (self.depth, self.height)
    }

    pub fn next(self) -> Option<EdgeId> {
        (self.next != NO_EDGE).then_some(self.next)
    }

    fn new(gotos: u32, nests: bool, parent: FrameId, trail: TrailId) -> Edge {
        let (next, covered_by, beaten_by, is_sure) = (NO_EDGE, [NO_EDGE; 2], NO_EDGE, false);
        let (depth, height, is_linear) = (0, 0, true);
        Edge {
            gotos,
            parent,
            trail,
            next,
            covered_by,
            beaten_by,
            is_sure,
            depth,
            height,
            nests,
            is_linear,
        }
    }
}

impl Graph {
    /// Empties the graph, which is to grow on a base of this many frames.
    pub fn reset(&mut self, floor: usize) {
        self.floor = floor as FrameId;
        self.edges.clear();
        self.edges.shrink_to(1 << 12);
    }

    pub fn floor(&self) -> FrameId {
        self.floor
    }

    /// The number that the next edge gets.
    pub fn end(&self) -> EdgeId {
        self.floor + self.edges.len() as EdgeId
    }

    /// The edge with this number, unless it is the base's.
    #[inline]
    pub fn own(&self, edge: EdgeId) -> Option<Edge> {
        self.edges.get(edge.wrapping_sub(self.floor) as usize).copied()
    }

    /// It is inlined so that a caller works out only the fields that it reads.
    #[inline(always)]
    pub fn edge(&self, edge: EdgeId, base: Base<'_>) -> Edge {
        match (self.own(edge), base.outer) {
            (Some(own), _) => own,
            (None, None) => self.edge_of_driver(edge, base),
            (None, Some(outer)) => outer.edge_for_probe(edge, base),
        }
    }

    #[cold]
    fn edge_for_probe(&self, edge: EdgeId, base: Base<'_>) -> Edge {
        // A probe chooses between no readings, so it needs no trails.
        Edge { trail: EMPTY, ..self.own(edge).unwrap_or_else(|| self.edge_of_driver(edge, base)) }
    }

    #[inline(always)]
    fn edge_of_driver(&self, edge: EdgeId, base: Base<'_>) -> Edge {
        let (frame, parent) =
            (base.stack.under((self.floor - 1 - edge) as usize), edge.saturating_sub(1));
        let trail = self.first_children.trail_of(parent);
        Edge { depth: frame.depth, height: edge, ..Edge::new(frame.gotos, false, parent, trail) }
    }

    /// Pushes a frame, which must be closed once it has all its edges.
    #[inline]
    pub fn push(&mut self, gotos: u32, nests: bool, on: Head) -> FrameId {
        self.edges.push(Edge::new(gotos, nests, on.frame, on.trail));
        self.end() - 1
    }

    /// Lets a frame that is not closed lie on one more.
    pub fn add_edge(&mut self, frame: FrameId, on: Head) {
        let (new, first) = (self.end(), &mut self.edges[(frame - self.floor) as usize]);
        let edge = Edge { parent: on.frame, trail: on.trail, ..*first };
        first.next = new;
        self.edges.push(edge);
    }

    /// Works out the depth of a frame that gains no more edges. All older frames are closed.
    #[inline]
    pub fn close(&mut self, frame: FrameId, base: Base<'_>) {
        let index = (frame - self.floor) as usize;
        if self.edges[index].next != NO_EDGE {
            self.put_shallowest_first(frame, base);
        }
        let parent = self.edge(self.edges[index].parent, base);
        let first = &mut self.edges[index];
        (first.depth, first.height) = (parent.depth + u32::from(first.nests), parent.height + 1);
        first.is_linear = parent.is_linear && first.next == NO_EDGE;
    }

    fn put_shallowest_first(&mut self, frame: FrameId, base: Base<'_>) {
        let index = (frame - self.floor) as usize;
        let mut least = self.edge(self.edges[index].parent, base).extent();
        let mut other = self.edges[index].next();
        while let Some(at) = other.map(|it| (it - self.floor) as usize) {
            let (edge, first) = (self.edges[at], self.edges[index]);
            let extent = self.edge(edge.parent, base).extent();
            // An empty node's frame can lie on a newer one, whose depth is not known yet.
            if edge.parent < frame && extent < least {
                (self.edges[index].parent, self.edges[index].trail) = (edge.parent, edge.trail);
                (self.edges[at].parent, self.edges[at].trail) = (first.parent, first.trail);
                least = extent;
            }
            other = edge.next();
        }
    }

    pub fn own_mut(&mut self, edge: EdgeId) -> Option<&mut Edge> {
        self.edges.get_mut(edge.wrapping_sub(self.floor) as usize)
    }

    /// The trails of the shallowest reading of `head`, the top frame's first.
    pub fn trails_of(&self, head: Head) -> impl Iterator<Item = TrailId> {
        let edges = successors(self.own(head.frame), |edge| self.own(edge.parent));
        [head.trail].into_iter().chain(edges.map(|edge| edge.trail))
    }

    pub fn trails_mut(&mut self) -> impl Iterator<Item = &mut TrailId> {
        self.edges.iter_mut().map(|edge| &mut edge.trail)
    }

    /// Drops the frames that no head leads to, and renumbers the rest in the same order. Returns a
    /// function from the old numbers to the new.
    pub fn collect(&mut self, heads: &mut [Head]) -> impl Fn(FrameId) -> Option<FrameId> + use<> {
        let (floor, mut numbers) = (self.floor, alloc::vec![NO_EDGE; self.edges.len()]);
        let mut todo: Vec<EdgeId> = heads.iter().map(|head| head.frame).collect();
        while let Some(id) = todo.pop() {
            if let Some(edge) = self.own(id)
                && core::mem::replace(&mut numbers[(id - floor) as usize], id) == NO_EDGE
            {
                todo.extend([edge.parent, edge.next]);
            }
        }
        let mut is_live = numbers.iter().map(|&it| it != NO_EDGE);
        self.edges.retain(|_| is_live.next() == Some(true));
        for (new, number) in (floor..).zip(numbers.iter_mut().filter(|it| **it != NO_EDGE)) {
            *number = new;
        }
        let new = move |id: EdgeId| *numbers.get(id.wrapping_sub(floor) as usize).unwrap_or(&id);
        for Edge { parent, next, covered_by: [oldest, latest], beaten_by, .. } in &mut self.edges {
            [parent, next, oldest, latest, beaten_by].into_iter().for_each(|id| *id = new(*id));
        }
        heads.iter_mut().for_each(|head| head.frame = new(head.frame));
        move |frame| Some(new(frame)).filter(|&it| it != NO_EDGE)
    }
}
