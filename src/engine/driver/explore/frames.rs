//! The frames of all readings: a graph that grows on top of the driver's stack.
//!
//! Frames are numbered, and each has a linked list of edges to those that it lies on. One of the
//! driver's is copied in only when a reading comes down to it, so a deep stack costs nothing.
//!
//! ```text
//! s: "k" (t "=" | u);  t: "(" v ")";  u: "(" v ")" "!";  v: "x";     k ( x
//!
//!   [s] <- [( as t] <-+- [x]      one frame with two edges, if t and u are not merged
//!       <- [( as u] <-+
//! ```

use alloc::vec::Vec;

use super::first_children::FirstChildren;
use super::trail::{TrailId, Trails};
use crate::engine::driver::Stack;

pub(super) type FrameId = u32;

/// In a link: nothing.
const NO_LINK: u32 = u32::MAX;

/// One of the frames that a frame lies on.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub parent: FrameId,
    /// What the reading did between the two pushes.
    pub trail: TrailId,
    /// The frame's next edge, in `other_edges`.
    next: u32,
}

#[derive(Clone, Copy)]
struct Frame {
    gotos: u32,
    /// For one of the driver's, its parent is filled in when that is first needed.
    edge: Edge,
    /// For one of the driver's, how many frames lie on it. Else `NO_LINK`.
    depth: u32,
    /// Whether there is only one way from it to the bottom.
    is_linear: bool,
}

#[derive(Clone, Default)]
pub(super) struct Graph {
    frames: Vec<Frame>,
    other_edges: Vec<Edge>,
    /// What the driver has told of its own frames.
    pub first_children: FirstChildren,
}

impl Graph {
    pub fn clear(&mut self) {
        self.frames.clear();
        self.other_edges.clear();
    }

    /// The driver's top frame.
    pub fn start(&mut self, stack: &dyn Stack) -> FrameId {
        self.borrow(stack, 0)
    }

    #[inline]
    pub fn push(&mut self, gotos: u32, parent: FrameId, trail: TrailId) -> FrameId {
        let (edge, is_linear) = (Edge { parent, trail, next: NO_LINK }, self.is_linear(parent));
        self.add(Frame { gotos, edge, depth: NO_LINK, is_linear })
    }

    /// Lets a frame lie on one more.
    pub fn add_edge(&mut self, frame: FrameId, parent: FrameId, trail: TrailId) {
        let frame = &mut self.frames[frame as usize];
        let next = core::mem::replace(&mut frame.edge.next, self.other_edges.len() as u32);
        self.other_edges.push(Edge { parent, trail, next });
        frame.is_linear = false;
    }

    /// Takes note that the frames under `frame`, for which this has been done, gain no more edges.
    pub fn close(&mut self, frame: FrameId) {
        let is_linear = self.is_linear(self.frames[frame as usize].edge.parent);
        self.frames[frame as usize].is_linear &= is_linear;
    }

    #[inline]
    pub fn gotos(&self, frame: FrameId) -> u32 {
        self.frames[frame as usize].gotos
    }

    #[inline]
    pub fn is_linear(&self, frame: FrameId) -> bool {
        self.frames[frame as usize].is_linear
    }

    /// A number that is greater than that of any older frame which it lies on.
    #[inline]
    pub fn height(&self, frame: FrameId) -> u32 {
        match self.frames[frame as usize].depth {
            NO_LINK => (1 << 31) + frame,
            depth => (1 << 31) - 1 - depth,
        }
    }

    /// For one of the driver's frames, how many lie under it.
    #[inline]
    pub fn level(&self, frame: FrameId, stack: &dyn Stack) -> Option<usize> {
        let depth = self.frames[frame as usize].depth;
        (depth != NO_LINK).then(|| stack.height() - 1 - depth as usize)
    }

    /// The first edge of a frame, unless it is the driver's.
    pub fn own_edge(&self, frame: FrameId) -> Option<Edge> {
        let frame = self.frames[frame as usize];
        (frame.depth == NO_LINK).then_some(frame.edge)
    }

    /// The first edge of a frame. The bottom one is its own parent.
    #[inline]
    pub fn edge(&mut self, frame: FrameId, stack: &dyn Stack, trails: &mut Trails) -> Edge {
        let Frame { edge, depth, .. } = self.frames[frame as usize];
        if edge.parent != NO_LINK {
            return edge;
        }
        let under = depth as usize + 1;
        let parent = if under < stack.height() { self.borrow(stack, under) } else { frame };
        let trail = trails.past(self.first_children.symbol_at(stack.height() - under));
        let edge = Edge { parent, trail, next: NO_LINK };
        self.frames[frame as usize].edge = edge;
        edge
    }

    #[inline]
    pub fn edge_after(&self, edge: Edge) -> Option<Edge> {
        self.other_edges.get(edge.next as usize).copied()
    }

    fn borrow(&mut self, stack: &dyn Stack, depth: usize) -> FrameId {
        let edge = Edge { parent: NO_LINK, trail: 0, next: NO_LINK };
        self.add(Frame {
            gotos: stack.under(depth).gotos,
            edge,
            depth: depth as u32,
            is_linear: true,
        })
    }

    #[inline]
    fn add(&mut self, frame: Frame) -> FrameId {
        self.frames.push(frame);
        self.frames.len() as FrameId - 1
    }
}
