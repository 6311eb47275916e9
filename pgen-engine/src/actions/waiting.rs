//! Holds back the actions of nodes without tokens until it is known where those are.
//!
//! As in a tree, such a node lies right after the token before it, unless it leads a node that
//! starts with the token after it. Which of the two holds shows only in the next moves: the node
//! leads if its frame is still on the stack when that token is taken.

use alloc::vec::Vec;

use super::children::{Child, Extent};

/// What would have been done at once.
pub(super) enum Job {
    /// The node of this kind, with these children, ends in this gap.
    Finish(u16, Vec<Child>, Extent),
    /// The last value of this stack is dropped.
    Discard(u16),
}

#[derive(Default)]
pub(super) struct Waiting {
    pub jobs: Vec<Job>,
    /// The gap of the node without tokens that is being ended late.
    pub gap: Option<Extent>,
    /// For each frame that has been pushed since the last token: how many frames are under it,
    /// and how many jobs are older than it.
    frames: Vec<(usize, usize)>,
}

impl Waiting {
    /// Notes that just `height` frames are left, and that one may be pushed on them.
    pub fn mark(&mut self, height: usize) {
        while self.frames.pop_if(|frame| frame.0 >= height).is_some() {}
        self.frames.push((height, self.jobs.len()));
    }

    /// Ends the wait. Returns the jobs, and from which on they lead the token that is marked last.
    pub fn take(&mut self) -> (Vec<Job>, usize) {
        let leading = self.frames.first().map_or(self.jobs.len(), |frame| frame.1);
        self.frames.clear();
        (core::mem::take(&mut self.jobs), leading)
    }

    pub fn forget_frames(&mut self) {
        self.frames.clear();
    }
}
