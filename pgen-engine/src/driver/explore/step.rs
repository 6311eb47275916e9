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

use pgen_tables::{Cell, NONE, Op, Penalty, Tables, kind};

use super::agenda::{Goal, Next, Stage, Task};
use super::graph::Base;
use super::memo::Configuration;
use super::trail::{EMPTY, Event};
use super::{Explorer, Head};
use crate::driver::{Stop, branch, test};
use crate::lexer::{Origin, Terminal};

/// The row of a reading that has taken the whole input.
pub(super) const ACCEPTED: u16 = NONE;

/// What a step looks at.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub tables: &'a Tables,
    pub base: Base<'a>,
    /// The terminals from the one at hand on, and the position before that one.
    pub terminals: &'a [Terminal],
    pub position: u32,
    /// Whether a test that needs more terminals is taken both ways.
    pub is_supposing: bool,
    /// Whether the preferred of two readings must be found. If not, either will do.
    pub is_ranked: bool,
}

impl Explorer {
    /// Finds the readings that take the terminal, and leaves the heads as they are.
    pub(super) fn step(&mut self, around: &Surroundings<'_>) -> Result<(), Stop> {
        let (tables, terminal) = (around.tables, around.terminals[0]);
        self.agenda.clear();
        let fork = self.fork.filter(|_| self.ahead == 0);
        for &head in self.heads.iter().rev() {
            let (kind, next) = match fork {
                Some((cell, kind)) => (kind, Next::Follow(cell)),
                None if head.row == ACCEPTED => (terminal.kind, Next::Arrive),
                None => match tables.cell(head.row.into(), terminal.kind) {
                    Cell { step: 0, .. } => continue,
                    cell => (terminal.kind, Next::Follow(cell)),
                },
            };
            // A soft keyword is expected only as a keyword.
            let goal = Goal {
                kind,
                is_keyword: terminal.origin == Origin::SUPPOSED,
                gap: terminal.gap,
                passed: 0,
            };
            self.agenda.tasks.push(Task::new(head, goal, next));
        }
        self.run_tasks(around)?;
        self.note_dead_ends();
        if self.agenda.done.is_empty() { Err(Stop::Failed) } else { Ok(()) }
    }

    pub(super) fn run_tasks(&mut self, around: &Surroundings<'_>) -> Result<(), Stop> {
        while let Some(task) = self.agenda.next_task() {
            self.run(around, task)?;
            if self.is_overdrawn() {
                return Err(Stop::TooComplex);
            }
        }
        Ok(())
    }

    /// Follows one reading until it has taken the terminal, has failed, or has met a better one.
    #[inline(always)]
    fn run(&mut self, around: &Surroundings<'_>, mut task: Task) -> Result<(), Stop> {
        let (tables, at) = (around.tables, around.position);
        loop {
            self.work += 1;
            while task.discard > 0 {
                if self.agenda.delays(&task) {
                    return Ok(());
                }
                self.discard(around, &mut task);
            }
            let cell = match task.next {
                Next::Arrive if task.head.row == ACCEPTED => {
                    self.visit(around, &mut task, Stage::Shifted);
                    return Ok(());
                }
                Next::Arrive => {
                    let (Head { frame, row, .. }, goal) = (task.head, task.goal);
                    let cell = tables.cell(row.into(), goal.kind);
                    let goes_on = cell.step != 0
                        && self.memo.allows(Configuration { frame, row, goal }, &mut task.route)
                        && self.visit(around, &mut task, Stage::Before(goal));
                    if !goes_on {
                        return Ok(());
                    }
                    cell
                }
                Next::Follow(cell) => cell,
                Next::Empty(cell) => {
                    if !self.agenda.delays(&task) {
                        self.push_empty(around, task, cell);
                    }
                    return Ok(());
                }
                Next::Move(cell) => match self.make(around, &mut task, cell) {
                    true => continue,
                    false => return Ok(()),
                },
            };
            let step = tables.step(cell);
            task.next = match step.op {
                Op::FAIL => return Ok(()),
                // Looking ahead would find an error before the terminal that is wrong.
                Op::PEEK => Next::Follow(tables.cell(cell.next.into(), kind::INVALID)),
                Op::FORK => self.split(around, &mut task, cell),
                Op::RETAG if task.goal.is_keyword => return Ok(()),
                Op::RETAG => {
                    task.goal.kind = cell.next;
                    task.head.trail = self.trails.add(task.head.trail, Event::Name, at);
                    Next::Follow(tables.cell(task.head.row.into(), task.goal.kind))
                }
                Op::ASK | Op::TEST => {
                    self.agenda.has_asked |= !step.tests_gap();
                    let answer = self.answer_to(around, cell)?;
                    if answer.is_none() {
                        // The driver has no answer either, so it is told which was supposed.
                        let [no, yes] = [0, 1].map(|answer| {
                            self.trails.add(
                                task.head.trail,
                                Event::Choice(answer, Penalty::NONE),
                                at,
                            )
                        });
                        let (head, next) = (
                            Head { trail: yes, ..task.head },
                            Next::Follow(branch(tables, cell, true)),
                        );
                        self.agenda.tasks.push(Task { head, next, ..task });
                        task.head.trail = no;
                    }
                    Next::Follow(branch(tables, cell, answer.unwrap_or(false)))
                }
                op => {
                    if op != Op::RETURN {
                        task.head.trail =
                            self.trails.add(task.head.trail, Event::Role(step.role), at);
                    }
                    task.discard = step.discard.into();
                    Next::Move(cell)
                }
            };
        }
    }

    /// The answer to the question in `cell`, unless both are to be supposed.
    fn answer_to(&self, around: &Surroundings<'_>, cell: Cell) -> Result<Option<bool>, Stop> {
        let step = around.tables.step(cell);
        if step.op == Op::ASK {
            let answer = self.answers.iter().find(|answer| answer.0 == step.detail);
            return answer.map(|answer| answer.1).ok_or(Stop::Asks(step.detail));
        }
        let found = test::finds(around.tables, step, around.terminals);
        if found.is_none() && !around.is_supposing { Err(Stop::Undecided) } else { Ok(found) }
    }

    /// Makes `task` the first rival, and adds a task for each of the others.
    #[inline]
    fn split(&mut self, around: &Surroundings<'_>, task: &mut Task, cell: Cell) -> Next {
        let (fork, before) = (around.tables.forks.get(cell.next.into()), *task);
        // A reading that has left the terminal to an outer node did not for one just like it.
        let first = u16::from(fork.dangles == 1 && before.goal.passed == cell.next);
        let mut has_name = false;
        for index in (first..fork.count).rev() {
            let rival = around.tables.rival(fork, index);
            // That penalty comes with the name itself, which may also be reached without a fork.
            let is_name = rival.penalty == Penalty::IS_NAME;
            let event = Event::Choice(index, if is_name { Penalty::NONE } else { rival.penalty });
            let trail = self.trails.add(before.head.trail, event, around.position);
            let (head, mut goal) = (Head { trail, ..before.head }, before.goal);
            goal.is_keyword |= has_name;
            if fork.dangles == 1 && index == 1 {
                goal.passed = cell.next;
            }
            *task = Task { head, goal, next: Next::Follow(rival.cell), ..before };
            if index > first {
                self.agenda.tasks.push(*task);
                has_name = is_name;
            }
        }
        task.next
    }

    /// Discards one frame, and adds a task for each other frame that it lies on.
    #[inline]
    fn discard(&mut self, around: &Surroundings<'_>, task: &mut Task) {
        let (own, mut edge) = (task.head.trail, self.graph.edge(task.head.frame, around.base));
        let stride = u32::from(around.tables.header().goto_stride);
        let resume = if around.tables.has_threads() { (edge.gotos / stride) as u16 } else { 0 };
        task.discard -= 1;
        if self.agenda.is_new(task.head.frame) {
            self.agenda.leavers.push(*task);
        }
        loop {
            task.head.frame = edge.parent;
            task.head.trail =
                self.trails.add(edge.trail, Event::Join(resume, own), around.position);
            let Some(next) = edge.next() else { break };
            self.agenda.tasks.push(*task);
            edge = self.graph.edge(next, around.base);
        }
    }

    /// Makes a move, and says whether the terminal is yet to be taken.
    #[inline(always)]
    fn make(&mut self, around: &Surroundings<'_>, task: &mut Task, cell: Cell) -> bool {
        let (step, head, at) = (around.tables.step(cell), &mut task.head, around.position);
        match step.op {
            Op::SHIFT | Op::OPEN => {
                let mut stage = Stage::Opens(task.goal.kind, step.resume, cell.next);
                if step.op == Op::SHIFT {
                    let leaf = Event::Leaf(task.goal.kind, step.resume);
                    head.trail = self.trails.add(head.trail, leaf, at + 1);
                    stage = Stage::Shifted;
                }
                (head.row, self.label) = (cell.next, step.detail);
                self.visit(around, task, stage);
                return false;
            }
            Op::ACCEPT => {
                (head.row, task.next) = (ACCEPTED, Next::Arrive);
                return true;
            }
            Op::EMPTY => {
                // What starts here is no node around the one that has passed the terminal up.
                (head.row, task.goal.passed, task.next) = (cell.next, 0, Next::Empty(cell));
                return self.visit(around, task, Stage::Empties(cell, task.goal));
            }
            Op::RETURN => {}
            _ => head.trail = self.trails.add(EMPTY, Event::Node(step.detail, head.trail), at),
        }
        let goto = around.tables.goto(self.graph.edge(head.frame, around.base).gotos, cell.next);
        (head.row, task.discard, task.next) = (goto.next, goto.discard, Next::Arrive);
        true
    }
}
