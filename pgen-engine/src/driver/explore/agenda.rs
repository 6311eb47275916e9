//! What the explorer has yet to do, and has done, during one step.
//!
//! Each reading is a [`Task`]. One that is about to leave a frame waits until no other can come to
//! that frame, so a step goes down the graph once, and readings meet before they spread.
//!
//! ```text
//! [s] <- [i] <- [i] <- [x]      a task that leaves [x] goes before one that leaves an [i]
//! ```

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use pgen_tables::Cell;

use super::Head;
use super::graph::FrameId;
use super::memo::RouteId;
use super::order::Lists;
use super::penalties::Penalties;
use super::trail::TrailId;
use super::visits::Visits;

/// A reading on its way to take the terminal.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub head: Head,
    pub goal: Goal,
    /// How many frames it discards first.
    pub discard: u16,
    pub next: Next,
    /// The visit that it made last, and its trail there. If that has been replaced since, a better
    /// reading makes the same moves.
    pub since: Option<(u32, TrailId)>,
    /// The route that it keeps to.
    pub route: Option<RouteId>,
}

/// What a reading is looking for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Goal {
    /// What it takes the terminal for, and whether it has passed up reading it as a name.
    pub kind: u16,
    pub is_keyword: bool,
    /// The gap before the terminal, which tests may look at.
    pub gap: u8,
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

/// When in a step readings can meet.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    /// Before the terminal.
    Before(Goal),
    Shifted,
    /// The reading takes the terminal, as this kind, in a new frame with this resume, and goes to
    /// this row. That frame is not pushed yet.
    Opens(u16, u16, u16),
    /// The same for the empty node that this cell makes, before the terminal.
    Empties(Cell, Goal),
}

/// What is needed only during a step. It is kept for its memory.
#[derive(Clone, Default)]
pub(super) struct Agenda {
    pub tasks: Vec<Task>,
    /// The tasks that have waited or still do.
    parked: Vec<Task>,
    /// For those that still do: its frame, whether it stays there, and its index.
    waiting: BinaryHeap<(FrameId, bool, u32)>,
    pub visits: Visits,
    /// The visits that have taken the terminal.
    pub done: Vec<u32>,
    /// The frames that this step has pushed, and for what.
    pub opened: Vec<(FrameId, Stage)>,
    /// The tasks that have left one of those, as they did so.
    pub leavers: Vec<Task>,
    /// Whether later terminals or a function have had a say, so that the same step could go
    /// differently.
    pub has_asked: bool,
    /// Whether a meeting has needed children that the trails have forgotten.
    pub has_forgotten: bool,
    /// The trails that lie above the two frames that are being compared.
    pub path: Vec<[TrailId; 2]>,
    pub penalties: Penalties,
    pub lists: Lists,
}

impl Task {
    pub fn new(head: Head, goal: Goal, next: Next) -> Task {
        Task { head, goal, discard: 0, next, since: None, route: None }
    }
}

impl Agenda {
    pub fn clear(&mut self) {
        self.tasks.clear();
        self.parked.clear();
        self.waiting.clear();
        self.visits.clear();
        self.done.clear();
        self.opened.clear();
        self.leavers.clear();
        (self.has_asked, self.has_forgotten) = (false, false);
    }

    /// Has `task` wait if another could still come to its frame, and says whether it does.
    #[inline]
    pub fn delays(&mut self, task: &Task) -> bool {
        let turn = (task.head.frame, task.discard == 0, self.parked.len() as u32);
        let waits = !self.tasks.is_empty() || self.waiting.peek().is_some_and(|it| *it > turn);
        if waits {
            self.waiting.push(turn);
            self.parked.push(*task);
        }
        waits
    }

    /// The next task that no better reading has overtaken.
    #[inline]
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
    #[inline]
    pub fn is_new(&self, frame: FrameId) -> bool {
        self.opened.iter().any(|it| it.0 == frame)
    }

    /// The frame that this step has pushed for `stage`.
    #[inline]
    pub fn frame_for(&self, stage: Stage) -> Option<FrameId> {
        self.opened.iter().find(|it| it.1 == stage).map(|it| it.0)
    }
}
