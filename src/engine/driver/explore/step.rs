//! Takes all readings over one terminal. It makes the driver's moves, on the graph of frames.
//!
//! Each head becomes a [`Task`], which ends nodes until it can take the terminal. A fork makes more
//! tasks, and so does discarding a frame that has several edges. What a move would tell the
//! driver's output goes on the task's trail instead.
//!
//! ```text
//! s: "i" s ["e" s] | "x";       i i x • e
//!
//!   end x, fork -+- take "e" in the inner s
//!                +- end it, fork -+- take "e" in the outer s
//!                                 +- end it, and fail
//! ```

use pgen_core::table::{Cell, NONE, Op, Penalty, Tables, kind};

use super::dead_ends::Place;
use super::scratch::{Next, Quest, Stage, Task};
use super::trail::{EMPTY, Event, FORK};
use super::{Explorer, Head, Progress};
use crate::engine::driver::{SUPPOSED, Stack, branch, gotos_of, test};
use crate::engine::lexer::Terminal;

/// The row of a reading that has taken the whole input.
pub(super) const ACCEPTED: u16 = NONE;

/// A step with fewer visits than this is quicker to make again than to remember.
const VISITS_WORTH_NOTING: usize = 32;

/// What a step looks at.
pub(super) struct Surroundings<'a> {
    pub tables: &'a Tables,
    pub stack: &'a dyn Stack,
    /// From the terminal at hand on.
    pub terminals: &'a [Terminal],
    pub is_supposing: bool,
}

impl Explorer {
    /// Finds the readings that take the terminal, and leaves the heads as they are.
    pub(super) fn step(&mut self, around: &Surroundings<'_>) -> Result<(), Progress> {
        let (tables, terminal) = (around.tables, around.terminals[0]);
        self.scratch.clear();
        let origin = self.origin.filter(|_| self.ahead == 0);
        for &head in self.heads.iter().rev() {
            let (kind, next) = match origin {
                Some(origin) => (origin.kind, Next::Follow(origin.cell)),
                None if head.row == ACCEPTED => (terminal.kind, Next::Arrive),
                None => (terminal.kind, Next::Follow(tables.cell(head.row.into(), terminal.kind))),
            };
            // A soft keyword is expected only as a keyword.
            let quest = Quest { kind, is_keyword: terminal.index == SUPPOSED, passed: 0 };
            self.scratch.tasks.push(Task { head, quest, discard: 0, next, since: None });
        }
        while let Some(task) = self.scratch.next_task() {
            self.run(around, task)?;
            if self.is_overdrawn() {
                return Err(Progress::TooComplex);
            }
        }
        if self.scratch.visits.all().len() >= VISITS_WORTH_NOTING && !self.scratch.has_asked {
            self.note_dead_ends(around.stack);
        }
        if self.scratch.done.is_empty() {
            return Err(Progress::Stuck);
        }
        Ok(())
    }

    /// Notes the visits that lie below all the readings which have taken the terminal.
    #[inline(never)]
    fn note_dead_ends(&mut self, stack: &dyn Stack) {
        let mut lowest = u32::MAX;
        for index in 0..self.scratch.done.len() {
            let frame = self.scratch.visits[self.scratch.done[index]].head.frame;
            // It may stand for a reading that it has beaten, whose frame lies on the same one.
            let frame = self.only_edge(stack, frame).map_or(frame, |edge| edge.parent);
            if self.scratch.is_new(frame) {
                return;
            }
            lowest = lowest.min(self.frames.height(frame));
        }
        for visit in self.scratch.visits.all().iter().rev() {
            if let Stage::Before(quest) = visit.stage
                && self.frames.height(visit.head.frame) < lowest
                && let Some(level) = self.frames.level(visit.head.frame, stack)
            {
                self.dead_ends.add(Place { level, row: visit.head.row, quest });
            }
        }
    }

    #[inline(always)]
    fn is_dead_end(&self, stack: &dyn Stack, &Task { head, quest, .. }: &Task) -> bool {
        let has = |level| self.dead_ends.has(Place { level, row: head.row, quest });
        self.dead_ends.len() > 0 && self.frames.level(head.frame, stack).is_some_and(has)
    }

    /// Follows one reading until it has taken the terminal, has failed, or has met a better one.
    #[inline(always)]
    fn run(&mut self, around: &Surroundings<'_>, mut task: Task) -> Result<(), Progress> {
        let &Surroundings { tables, stack, .. } = around;
        let at = FORK + self.ahead as u32;
        loop {
            self.work += 1;
            while task.discard > 0 {
                if self.scratch.delays(&task, self.frames.height(task.head.frame)) {
                    return Ok(());
                }
                self.discard(stack, &mut task);
            }
            let cell = match task.next {
                Next::Arrive if task.head.row == ACCEPTED => {
                    self.visit(tables, stack, &mut task.head, Stage::Shifted);
                    return Ok(());
                }
                Next::Arrive => {
                    let stage = Stage::Before(task.quest);
                    let cell = tables.cell(task.head.row.into(), task.quest.kind);
                    if cell.step == 0 || self.is_dead_end(stack, &task) {
                        return Ok(());
                    }
                    let Some(visit) = self.visit(tables, stack, &mut task.head, stage) else {
                        return Ok(());
                    };
                    task.since = Some((visit, task.head.trail));
                    cell
                }
                Next::Follow(cell) => cell,
                Next::Empty(cell) => {
                    if !self.scratch.delays(&task, self.frames.height(task.head.frame)) {
                        self.push_empty(tables, task, cell);
                    }
                    return Ok(());
                }
                Next::Move(cell) => match self.make(tables, stack, &mut task, cell) {
                    true => continue,
                    false => return Ok(()),
                },
            };
            let step = tables.step(cell);
            self.scratch.has_asked |= matches!(step.op, Op::ASK | Op::TEST);
            task.next = match step.op {
                Op::FAIL => return Ok(()),
                // Looking ahead would find an error before the terminal that is wrong.
                Op::PEEK => Next::Follow(tables.cell(cell.next.into(), kind::INVALID)),
                Op::FORK => self.fork(tables, &mut task, cell),
                Op::RETAG if task.quest.is_keyword => return Ok(()),
                Op::RETAG => {
                    task.quest.kind = cell.next;
                    task.head.trail = self.trails.add(task.head.trail, Event::Name, at);
                    Next::Follow(tables.cell(task.head.row.into(), task.quest.kind))
                }
                Op::ASK => {
                    let answer = self.answers.iter().find(|answer| answer.0 == step.detail);
                    let (_, yes) = *answer.ok_or(Progress::Asks(step.detail))?;
                    Next::Follow(branch(tables, cell, yes))
                }
                Op::TEST => match test::finds(tables, step.detail, around.terminals) {
                    Some(found) => Next::Follow(branch(tables, cell, found)),
                    None if around.is_supposing => {
                        self.scratch
                            .tasks
                            .push(Task { next: Next::Follow(branch(tables, cell, true)), ..task });
                        Next::Follow(branch(tables, cell, false))
                    }
                    None => return Err(Progress::Waits),
                },
                op => {
                    if op != Op::RETURN {
                        task.head.trail =
                            self.trails.add(task.head.trail, Event::Place(step.role), at);
                    }
                    task.discard = step.discard.into();
                    Next::Move(cell)
                }
            };
        }
    }

    /// Makes `task` the first rival, and adds a task for each of the others.
    #[inline(always)]
    fn fork(&mut self, tables: &Tables, task: &mut Task, cell: Cell) -> Next {
        let (fork, before) = (tables.forks.get(cell.next.into()), *task);
        // If it has left the terminal to an outer node once, that was not for one just like it.
        let first = u16::from(fork.dangles == 1 && before.quest.passed == cell.next);
        let mut has_name = false;
        for index in (first..fork.count).rev() {
            let rival = tables.rival(fork, index);
            // That penalty comes with the name itself, which may also be reached without a fork.
            let is_name = rival.penalty == Penalty::IS_NAME;
            let event = Event::Choice(index, if is_name { Penalty::NONE } else { rival.penalty });
            let trail = self.trails.add(before.head.trail, event, FORK + self.ahead as u32);
            let (head, mut quest) = (Head { trail, ..before.head }, before.quest);
            quest.is_keyword |= has_name;
            if fork.dangles == 1 && index == 1 {
                quest.passed = cell.next;
            }
            *task = Task { head, quest, next: Next::Follow(rival.cell), ..before };
            if index > first {
                self.scratch.tasks.push(*task);
                has_name = is_name;
            }
        }
        task.next
    }

    /// Discards one frame, and adds a task for each other frame that it lies on.
    #[inline(always)]
    fn discard(&mut self, stack: &dyn Stack, task: &mut Task) {
        let (own, at) = (task.head.trail, FORK + self.ahead as u32);
        let mut edge = self.frames.edge(task.head.frame, stack, &mut self.trails);
        task.discard -= 1;
        if self.scratch.is_new(task.head.frame) {
            self.scratch.leavers.push(*task);
        }
        loop {
            task.head.frame = edge.parent;
            task.head.trail = self.trails.add(edge.trail, Event::Join(own), at);
            let Some(next) = self.frames.edge_after(edge) else { break };
            self.scratch.tasks.push(*task);
            edge = next;
        }
    }

    /// Makes a move, and says whether the terminal is yet to be taken.
    #[inline(always)]
    fn make(&mut self, tables: &Tables, stack: &dyn Stack, task: &mut Task, cell: Cell) -> bool {
        let (step, head, at) = (tables.step(cell), &mut task.head, FORK + self.ahead as u32);
        match step.op {
            Op::SHIFT | Op::OPEN => {
                let mut stage = Stage::Opens(task.quest.kind, gotos_of(tables, step));
                if step.op == Op::SHIFT {
                    head.trail = self.trails.add(head.trail, Event::Leaf(task.quest.kind), at + 1);
                    stage = Stage::Shifted;
                }
                (head.row, self.label) = (cell.next, step.detail);
                self.visit(tables, stack, head, stage);
                return false;
            }
            Op::ACCEPT => {
                (head.row, task.next) = (ACCEPTED, Next::Arrive);
                return true;
            }
            Op::EMPTY => {
                // What starts here is no node around the one that has passed the terminal up.
                (head.row, task.quest.passed) = (cell.next, 0);
                let stage = Stage::Empties(cell, task.quest);
                let visit = self.visit(tables, stack, head, stage);
                (task.since, task.next) = (visit.map(|it| (it, head.trail)), Next::Empty(cell));
                return visit.is_some();
            }
            Op::RETURN => {}
            _ => head.trail = self.trails.add(EMPTY, Event::Node(step.detail, head.trail), at),
        }
        let goto =
            tables.gotos.get(self.frames.gotos(head.frame) as usize + usize::from(cell.next));
        (head.row, task.discard, task.next) = (goto.next, goto.discard, Next::Arrive);
        true
    }
}
