//! Takes all readings over one word. It makes the driver's moves, on the graph of frames.

use alloc::vec::Vec;

use pgen_core::table::{Cell, NONE, Op, Penalty, Step, Tables, kind};

use super::compare::{Comparer, Meeting, Verdict};
use super::frames::Edge;
use super::trail::{EMPTY, Event, FORK};
use super::{Explorer, Head, Progress};
use crate::driver::{SUPPOSED, Stack, branch, cell_at, test};
use crate::lexer::Word;

/// The row of a reading that has taken the whole input.
pub(super) const ACCEPTED: u16 = NONE;

/// What a step looks at.
pub(super) struct Surroundings<'a> {
    pub tables: &'a Tables,
    pub stack: &'a dyn Stack,
    /// From the word at hand on.
    pub words: &'a [Word],
    pub is_supposing: bool,
}

/// A reading on its way to take the word.
#[derive(Clone, Copy)]
struct Task {
    head: Head,
    /// What it takes the word for, and whether it has passed up reading it as a name.
    kind: u16,
    is_keyword: bool,
    /// How many frames it discards first.
    discard: u16,
    next: Next,
}

#[derive(Clone, Copy)]
enum Next {
    /// It has come to its row.
    Arrive,
    /// It does what this cell says.
    Follow(Cell),
    /// It makes the move in this cell, whose frames have been discarded.
    Move(Cell),
}

/// A place where readings can meet.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// Before the word, which it takes for this kind, and perhaps for no other.
    Before(u16, bool),
    Shifted,
    /// It takes the word, as this kind, in a new frame with these gotos. That is not pushed yet.
    Opens(u16, u32),
}

/// The best reading so far at a place.
#[derive(Clone, Copy)]
struct Visit {
    head: Head,
    stage: Stage,
    /// One more than the index of the visit before it in its bucket.
    next: u32,
}

const BUCKETS: usize = 32;

/// What is needed only during a step. It is kept for its memory.
#[derive(Clone, Default)]
pub(super) struct Scratch {
    tasks: Vec<Task>,
    visits: Vec<Visit>,
    buckets: [u32; BUCKETS],
    /// The visits that have taken the word.
    done: Vec<u32>,
    /// For each head that has pushed a frame at this word: its index, and how.
    opened: Vec<(usize, Stage)>,
    comparer: Comparer,
}

impl Scratch {
    pub fn clear(&mut self) {
        self.tasks.clear();
        self.visits.clear();
        self.done.clear();
        self.buckets = [0; BUCKETS];
    }
}

impl Explorer {
    /// Finds the readings that take the word, and leaves the heads as they are.
    pub(super) fn step(&mut self, around: &Surroundings<'_>) -> Result<(), Progress> {
        let (tables, word) = (around.tables, around.words[0]);
        self.scratch.clear();
        let origin = self.origin.filter(|_| self.ahead == 0);
        for &head in self.heads.iter().rev() {
            let (kind, next) = match origin {
                Some(origin) => (origin.kind, Next::Follow(origin.cell)),
                None if head.row == ACCEPTED => (word.kind, Next::Arrive),
                None => (word.kind, Next::Follow(cell_at(tables, head.row.into(), word.kind))),
            };
            // A soft keyword is expected only as a keyword.
            let is_keyword = word.index == SUPPOSED;
            self.scratch.tasks.push(Task { head, kind, is_keyword, discard: 0, next });
        }
        while let Some(task) = self.scratch.tasks.pop() {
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

    /// Follows one reading until it has taken the word, has failed, or has met a better one.
    #[inline(always)]
    fn run(&mut self, around: &Surroundings<'_>, mut task: Task) -> Result<(), Progress> {
        let &Surroundings { tables, stack, .. } = around;
        let at = FORK + self.ahead as u32;
        loop {
            self.work += 1;
            while task.discard > 0 {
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
                    if cell.step == 0 || !self.visit(tables, stack, &mut task.head, stage) {
                        return Ok(());
                    }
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
                // Looking ahead would find an error before the word that is wrong.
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
                Op::TEST => match test::finds(tables, step.detail, around.words) {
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
                            self.trails.add(task.head.trail, Event::Place(step.slot), at);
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

    /// Makes a move, and says whether the word is yet to be taken.
    #[inline(always)]
    fn make(&mut self, tables: &Tables, stack: &dyn Stack, task: &mut Task, cell: Cell) -> bool {
        let (step, head, at) = (tables.step(cell), &mut task.head, FORK + self.ahead as u32);
        let gotos = || u32::from(step.resume % Step::NESTS) * u32::from(tables.header().machines);
        match step.op {
            Op::SHIFT | Op::OPEN => {
                let mut stage = Stage::Opens(task.kind, gotos());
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
                head.frame = self.frames.push(gotos(), head.frame, head.trail);
                head.trail = self.trails.add(EMPTY, Event::Node(step.detail, EMPTY), at);
            }
            Op::RETURN => {}
            _ => head.trail = self.trails.add(EMPTY, Event::Node(step.detail, head.trail), at),
        }
        let goto =
            tables.gotos.get(self.frames.gotos(head.frame) as usize + usize::from(cell.next));
        (head.row, task.discard, task.next) = (goto.next, goto.discard, Next::Arrive);
        true
    }

    /// Brings `head` to a place, and says whether it goes on from there. One that is better than
    /// the reading which came first does, and will beat that again wherever that has got to.
    #[inline(always)]
    fn visit(&mut self, tables: &Tables, stack: &dyn Stack, head: &mut Head, stage: Stage) -> bool {
        let parent = self.frames.edge(head.frame, stack, &mut self.trails).parent;
        let bucket = (usize::from(head.row) + parent as usize) % BUCKETS;
        let mut index = self.scratch.buckets[bucket] as usize;
        while let Some(&visit) = self.scratch.visits.get(index.wrapping_sub(1)) {
            self.work += 1;
            if (visit.head.row, visit.stage) == (head.row, stage)
                && let Some(is_better) = self.meet(tables, stack, visit.head, head, stage)
            {
                if is_better {
                    self.scratch.visits[index - 1].head = *head;
                }
                return is_better;
            }
            index = visit.next as usize;
        }
        let Scratch { visits, buckets, done, .. } = &mut self.scratch;
        if !matches!(stage, Stage::Before(..)) {
            done.push(visits.len() as u32);
        }
        let next = core::mem::replace(&mut buckets[bucket], visits.len() as u32 + 1);
        visits.push(Visit { head: *head, stage, next });
        true
    }

    /// Whether `new` takes the place of `old`, unless both have to go on.
    #[inline(never)]
    fn meet(
        &mut self,
        tables: &Tables,
        stack: &dyn Stack,
        old: Head,
        new: &mut Head,
        stage: Stage,
    ) -> Option<bool> {
        let at = FORK + self.ahead as u32;
        let resume = |gotos: u32| gotos as usize / usize::from(tables.header().machines);
        let info = tables.row_infos.try_get(new.row.into());
        let (mut orders, mut slot) = (info.map(|it| it.orders), info.map(|it| it.slot));
        if let Stage::Opens(_, gotos) = stage {
            (orders, slot) = (Some(tables.resume_orders.get(resume(gotos))), None);
        }
        let mut meeting = Meeting { trails: [old.trail, new.trail], under: None, orders, slot, at };
        if old.frame != new.frame {
            // Frames that differ only in where they start have the same future too.
            let mut edge = |frame| self.frames.edge(frame, stack, &mut self.trails);
            let edges = [edge(old.frame), edge(new.frame)];
            let gotos = self.frames.gotos(new.frame);
            let is_only = |edge: &Edge| self.frames.edge_after(*edge).is_none();
            if edges[0].parent != edges[1].parent
                || [old.frame, new.frame].contains(&edges[0].parent)
                || self.frames.gotos(old.frame) != gotos
                || !edges.iter().all(is_only)
            {
                return None;
            }
            let is_child = info.is_some_and(|it| it.is_innermost == 1) && slot.is_some();
            meeting.orders = is_child.then(|| tables.resume_orders.get(resume(gotos)));
            meeting.under = Some(edges.map(|edge| edge.trail));
        }
        let (verdict, work) = self.scratch.comparer.compare(tables, &self.trails, meeting);
        self.work += work;
        let Verdict { winner, doubt } = verdict?;
        let Some(doubt) = doubt.filter(|_| !self.trails.has_doubt(meeting.trails[winner])) else {
            return Some(winner == 1);
        };
        let event = Event::Doubt(self.trails.doubts.len() as u32);
        self.trails.doubts.push(doubt);
        let kept = [old, *new][winner];
        *new = Head { trail: self.trails.add(kept.trail, event, at), ..kept };
        Some(true)
    }

    /// Makes heads of the readings that have taken the word. Those that push the same frame for
    /// it become one.
    #[inline(always)]
    pub(super) fn gather_heads(&mut self) {
        let Scratch { visits, done, opened, .. } = &mut self.scratch;
        self.heads.clear();
        opened.clear();
        for &index in done.iter() {
            let Visit { mut head, stage, .. } = visits[index as usize];
            if let Stage::Opens(kind, gotos) = stage {
                self.work += opened.len();
                let mut same = opened.iter().filter(|it| it.1 == stage).map(|it| self.heads[it.0]);
                if let Some(same) = same.next() {
                    self.frames.add_edge(same.frame, head.frame, head.trail);
                    continue;
                }
                opened.push((self.heads.len(), stage));
                head.frame = self.frames.push(gotos, head.frame, head.trail);
                head.trail =
                    self.trails.add(EMPTY, Event::Leaf(kind), FORK + 1 + self.ahead as u32);
            }
            self.heads.push(head);
        }
    }
}
