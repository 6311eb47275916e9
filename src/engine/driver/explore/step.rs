//! Takes all readings over one terminal. It makes the driver's moves, on the graph of frames.

use pgen_core::table::{Cell, NONE, Op, Penalty, Tables, kind};

use super::scratch::{Next, Scratch, Stage, Task};
use super::trail::{EMPTY, Event, FORK};
use super::{Explorer, Head, Progress};
use crate::engine::driver::{SUPPOSED, Stack, branch, cell_at, gotos_of, test};
use crate::engine::lexer::Terminal;

/// The row of a reading that has taken the whole input.
pub(super) const ACCEPTED: u16 = NONE;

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
                None => {
                    (terminal.kind, Next::Follow(cell_at(tables, head.row.into(), terminal.kind)))
                }
            };
            // A soft keyword is expected only as a keyword.
            let is_keyword = terminal.index == SUPPOSED;
            self.scratch.tasks.push(Task {
                head,
                kind,
                is_keyword,
                discard: 0,
                next,
                since: (0, EMPTY),
            });
        }
        while let Some(task) = self.next_task(tables, around.stack) {
            self.run(around, task)?;
            if self.is_overdrawn() {
                return Err(Progress::TooComplex);
            }
        }
        if self.scratch.done.is_empty() {
            return Err(Progress::Stuck);
        }
        Ok(())
    }

    #[inline(always)]
    fn next_task(&mut self, tables: &Tables, stack: &dyn Stack) -> Option<Task> {
        loop {
            if !self.scratch.empties.is_empty()
                && self.scratch.tasks.len() + self.scratch.waiting.len() == 0
            {
                self.make_empties(tables);
            }
            let Scratch { tasks, waiting, visits, .. } = &mut self.scratch;
            let has_waited = tasks.is_empty();
            let mut task = tasks.pop().or_else(|| Some(waiting.pop()?.1))?;
            let visit = visits.get((task.since.0 as usize).wrapping_sub(1));
            if visit.is_none_or(|visit| visit.head.trail == task.since.1) {
                if has_waited {
                    self.discard(stack, &mut task);
                }
                return Some(task);
            }
        }
    }

    /// Follows one reading until it has taken the terminal, has failed, or has met a better one.
    #[inline(always)]
    fn run(&mut self, around: &Surroundings<'_>, mut task: Task) -> Result<(), Progress> {
        let &Surroundings { tables, stack, .. } = around;
        let at = FORK + self.ahead as u32;
        loop {
            self.work += 1;
            while task.discard > 0 {
                let Scratch { tasks, waiting, .. } = &mut self.scratch;
                let height = self.frames.height(task.head.frame);
                if !tasks.is_empty() || waiting.last().is_some_and(|other| other.0 > height) {
                    self.work += waiting.len() / 32;
                    waiting
                        .insert(waiting.partition_point(|other| other.0 <= height), (height, task));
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
                    let stage = Stage::Before(task.kind, task.is_keyword);
                    let cell = cell_at(tables, task.head.row.into(), task.kind);
                    if cell.step == 0 {
                        return Ok(());
                    }
                    let Some(visit) = self.visit(tables, stack, &mut task.head, stage) else {
                        return Ok(());
                    };
                    task.since = (visit, task.head.trail);
                    cell
                }
                Next::Follow(cell) => cell,
                Next::Move(cell) => match self.make(tables, stack, &mut task, cell) {
                    true => continue,
                    false => return Ok(()),
                },
            };
            let step = tables.step(cell);
            task.next = match step.op {
                Op::FAIL => return Ok(()),
                // Looking ahead would find an error before the terminal that is wrong.
                Op::PEEK => Next::Follow(cell_at(tables, cell.next.into(), kind::INVALID)),
                Op::FORK => self.fork(tables, &mut task, cell),
                Op::RETAG if task.is_keyword => return Ok(()),
                Op::RETAG => {
                    task.kind = cell.next;
                    task.head.trail = self.trails.add(task.head.trail, Event::Name, at);
                    Next::Follow(cell_at(tables, task.head.row.into(), task.kind))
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
        let mut has_name = false;
        for index in (0..fork.count).rev() {
            let rival = tables.rival(fork, index);
            // That penalty comes with the name itself, which may also be reached without a fork.
            let is_name = rival.penalty == Penalty::IS_NAME;
            let event = Event::Choice(index, if is_name { Penalty::NONE } else { rival.penalty });
            let trail = self.trails.add(before.head.trail, event, FORK + self.ahead as u32);
            let (head, is_keyword) = (Head { trail, ..before.head }, before.is_keyword || has_name);
            *task = Task { head, is_keyword, next: Next::Follow(rival.cell), ..before };
            if index > 0 {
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
                let mut stage = Stage::Opens(task.kind, gotos_of(tables, step));
                if step.op == Op::SHIFT {
                    head.trail = self.trails.add(head.trail, Event::Leaf(task.kind), at + 1);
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
                head.row = cell.next;
                let visit = self.visit(
                    tables,
                    stack,
                    head,
                    Stage::Empties(cell, task.kind, task.is_keyword),
                );
                let empties = &mut self.scratch.empties;
                self.work += empties.len() / 32;
                empties.extend(visit.map(|visit| visit - 1).filter(|it| !empties.contains(it)));
                return false;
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
