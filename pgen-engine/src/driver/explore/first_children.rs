//! The children that the driver has taken, and that `#[ordered]` may yet have to know.
//!
//! Of all that a frame held before a fork, the explorer sees only the last child. That is enough if
//! the first one ended sooner, since any node around it is then longer. But if all after it are
//! empty, the two are as long, and their symbols decide:
//!
//! ```text
//! #[ordered] s: ["a"] e;  e: () | "a" e;        a        (s "a" (e))  or  (s (e "a" (e)))
//! ```

use alloc::vec::Vec;

use super::graph::FrameId;
use super::trail::{PAST, TrailId};

#[derive(Clone, Default)]
pub(super) struct FirstChildren {
    /// How many terminals the driver had taken when it told of them.
    taken: u64,
    /// Each one's frame, in order, and its symbol.
    children: Vec<(FrameId, u16)>,
}

impl FirstChildren {
    /// Takes note that an empty node comes after the only child of `frame`, the top one.
    pub fn add(&mut self, taken: u64, frame: FrameId, symbol: u16) {
        self.catch_up(taken);
        while self.children.pop_if(|other| other.0 >= frame).is_some() {}
        self.children.push((frame, symbol));
    }

    /// Forgets those that a terminal has come after.
    pub fn catch_up(&mut self, taken: u64) {
        if core::mem::replace(&mut self.taken, taken) != taken {
            self.children.clear();
        }
    }

    /// Their symbols. A decision's trails start with one for each, right after [`PAST`].
    pub fn symbols(&self) -> impl Iterator<Item = u16> {
        self.children.iter().map(|child| child.1)
    }

    /// The trail that stands for the earlier children in one of the driver's frames.
    #[inline]
    pub fn trail_of(&self, frame: FrameId) -> TrailId {
        let index = self.children.binary_search_by_key(&frame, |child| child.0);
        index.map_or(PAST, |index| PAST + 1 + index as TrailId)
    }
}
