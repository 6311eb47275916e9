//! What the explorer keeps in mind during one step.

use alloc::vec::Vec;

use pgen_core::table::Cell;

use super::Head;
use super::compare::Comparer;
use super::frames::FrameId;
use super::trail::TrailId;

/// A reading on its way to take the terminal.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub head: Head,
    /// What it takes the terminal for, and whether it has passed up reading it as a name.
    pub kind: u16,
    pub is_keyword: bool,
    /// How many frames it discards first.
    pub discard: u16,
    pub next: Next,
    /// The visit that it made last, plus one, and its trail there. If that has been replaced since,
    /// a better reading makes the same moves.
    pub since: (u32, TrailId),
}

#[derive(Clone, Copy)]
pub(super) enum Next {
    /// It has come to its row.
    Arrive,
    /// It does what this cell says.
    Follow(Cell),
    /// It makes the move in this cell, whose frames have been discarded.
    Move(Cell),
}

/// A place where readings can meet.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    /// Before the terminal, which it takes for this kind, and perhaps for no other.
    Before(u16, bool),
    Shifted,
    /// It takes the terminal, as this kind, in a new frame with these gotos. That is not pushed
    /// yet.
    Opens(u16, u32),
    /// The same for the empty node that this cell makes, before the terminal as in `Before`.
    Empties(Cell, u16, bool),
}

/// The best reading so far at a place.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub head: Head,
    pub stage: Stage,
    /// One more than the index of the visit before it in its bucket.
    pub next: u32,
}

pub(super) const BUCKETS: usize = 32;

/// What is needed only during a step. It is kept for its memory.
#[derive(Clone, Default)]
pub(super) struct Scratch {
    pub tasks: Vec<Task>,
    /// The tasks that are about to leave a frame, by its height. They wait until no other can come
    /// to that frame, so that readings meet there before they spread over those below.
    pub waiting: Vec<(u32, Task)>,
    pub visits: Vec<Visit>,
    pub buckets: [u32; BUCKETS],
    /// The visits that are to push a frame for an empty node, once nothing else is left to do.
    pub empties: Vec<u32>,
    /// The visits that have taken the terminal.
    pub done: Vec<u32>,
    /// The frames that have just been pushed, and for what.
    pub opened: Vec<(FrameId, Stage)>,
    pub comparer: Comparer,
}

impl Scratch {
    pub fn clear(&mut self) {
        self.tasks.clear();
        self.waiting.clear();
        self.visits.clear();
        self.done.clear();
        self.empties.clear();
        self.buckets = [0; BUCKETS];
    }
}
