//! What the explorer keeps in mind during one step.
//!
//! Each reading is a [`Task`]. One that is about to leave a frame waits until no other can come to
//! that frame, so a step goes down the graph once, and readings meet before they spread.
//!
//! ```text
//! [s] <- [i] <- [i] <- [x]      a task that leaves [x] goes before one that leaves an [i]
//! ```

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use pgen_core::table::Cell;

use super::Head;
use super::compare::Comparer;
use super::frames::FrameId;
use super::trail::TrailId;
use super::visits::Visits;

/// A reading on its way to take the terminal.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub head: Head,
    pub quest: Quest,
    /// How many frames it discards first.
    pub discard: u16,
    pub next: Next,
    /// The visit that it made last, and its trail there. If that has been replaced since, a better
    /// reading makes the same moves.
    pub since: Option<(u32, TrailId)>,
}

/// What a reading is looking for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Quest {
    /// What it takes the terminal for, and whether it has passed up reading it as a name.
    pub kind: u16,
    pub is_keyword: bool,
    /// The last dangling fork at which it has passed up the terminal, or 0.
    pub passed: u16,
}

#[derive(Clone, Copy)]
pub(super) enum Next {
    /// It has come to its row.
    Arrive,
    /// It does what this cell says.
    Follow(Cell),
    /// It makes the move in this cell, whose frames have been discarded.
    Move(Cell),
    /// It gets the empty node that this cell makes.
    Empty(Cell),
}

/// A place where readings can meet.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    /// Before the terminal.
    Before(Quest),
    Shifted,
    /// It takes the terminal, as this kind, in a new frame with these gotos. That is not pushed
    /// yet.
    Opens(u16, u32),
    /// The same for the empty node that this cell makes, before the terminal.
    Empties(Cell, Quest),
}

/// What is needed only during a step. It is kept for its memory.
#[derive(Clone, Default)]
pub(super) struct Scratch {
    pub tasks: Vec<Task>,
    /// The tasks that have waited or still do.
    parked: Vec<Task>,
    /// For those that still do: the height of its frame, whether it stays there, and its index.
    waiting: BinaryHeap<(u32, bool, u32)>,
    pub visits: Visits,
    /// The visits that have taken the terminal.
    pub done: Vec<u32>,
    /// The frames that this step has pushed, and for what.
    pub opened: Vec<(FrameId, Stage)>,
    /// The tasks that have left one of those, as they did so.
    pub leavers: Vec<Task>,
    /// Whether a test or a function has had a say, so that the same step could go differently.
    pub has_asked: bool,
    pub comparer: Comparer,
}

impl Scratch {
    pub fn clear(&mut self) {
        self.tasks.clear();
        self.parked.clear();
        self.waiting.clear();
        self.visits.clear();
        self.done.clear();
        self.opened.clear();
        self.leavers.clear();
        self.has_asked = false;
    }

    /// Has `task` wait if another could still come to its frame, and says whether it does.
    #[inline(always)]
    pub fn delays(&mut self, task: &Task, height: u32) -> bool {
        let place = (height, task.discard == 0, self.parked.len() as u32);
        let waits = !self.tasks.is_empty() || self.waiting.peek().is_some_and(|it| *it > place);
        if waits {
            self.waiting.push(place);
            self.parked.push(*task);
        }
        waits
    }

    /// The next task that no better reading has overtaken.
    #[inline(always)]
    pub fn next_task(&mut self) -> Option<Task> {
        loop {
            let task =
                self.tasks.pop().or_else(|| Some(self.parked[self.waiting.pop()?.2 as usize]))?;
            if task.since.is_none_or(|(visit, trail)| self.visits[visit].head.trail == trail) {
                return Some(task);
            }
        }
    }

    /// Whether this step has pushed `frame`, which can then still gain edges.
    #[inline(always)]
    pub fn is_new(&self, frame: FrameId) -> bool {
        self.opened.iter().any(|it| it.0 == frame)
    }

    /// The frame that this step has pushed for `stage`.
    #[inline(always)]
    pub fn frame_for(&self, stage: Stage) -> Option<FrameId> {
        self.opened.iter().find(|it| it.1 == stage).map(|it| it.0)
    }
}
