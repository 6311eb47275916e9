//! The one driver: it looks a token up in the current row, does what the cell says, and repeats.
//!
//! A [`Machine`] is plain data and can stop between any two steps. Building a tree, feeding a
//! sink, push parsing and trying out repairs differ only in its [`Stack`] and its [`Output`].

mod probe;
mod pump;
mod stack;

use alloc::vec::Vec;

use pgen_core::table::{Cell, Op, Step, Tables};

use crate::lexer::Word;

pub(crate) use probe::{Expected, Probe, Silent};
pub(crate) use pump::{Consumer, pump};
pub(crate) use stack::{Frame, Frames, Mark, Overlay, Stack};

/// What is told of the parser's moves. Children are told before their parents.
pub(crate) trait Output {
    /// Gives the token or node that was told last its place in its parent.
    fn place(&mut self, slot: u16);
    /// The same for the last of all.
    fn place_root(&mut self, slot: u16) {
        self.place(slot);
    }
    /// Marks the start of `word` for a frame that would have `height` frames under it.
    fn mark(&mut self, word: Word, height: usize) -> Mark;
    /// Hears that such a frame has been pushed.
    fn pushed(&mut self) {}
    /// Takes a token, which starts the rule with this `#[label]`, if any.
    fn token(&mut self, word: Word, label: u16);
    /// Makes a node of all since `start`.
    fn node(&mut self, form: u16, start: Mark);
    /// Puts right the slots of the children of the node that was made last.
    fn relabel(&mut self, _tables: &Tables) {}
    /// Changes the kind of a soft keyword.
    fn retag(&mut self, word: Word);
}

/// Why a machine has stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    /// It has taken all the words.
    Hungry,
    /// It must see more words before it can take the next.
    Undecided,
    /// It needs the answer of this `#[when]` function.
    Asks(u16),
    /// The next word cannot come here.
    Failed,
    /// The next word would nest too deep.
    TooDeep,
    /// The input is complete.
    Accepted,
}

#[derive(Clone)]
pub(crate) struct Machine<S> {
    pub tables: &'static Tables,
    pub row: u16,
    pub stack: S,
    pub max_depth: u32,
    /// The cell that it stopped at, and the kind that it takes the next word for.
    held: Option<(Cell, u16)>,
}

/// What a step has done with its word.
enum Outcome {
    /// The word is taken, and this is the next row.
    Taken(u16),
    /// The word is still to be taken, in this row.
    NotYet(u16),
    Stopped(Stop),
    /// The step only leads to another cell, or fails.
    NoMove,
}

#[inline(always)]
fn cell_at(tables: &Tables, row: u16, kind: u16) -> Cell {
    tables.cells.get(usize::from(kind) * usize::from(tables.header().rows) + usize::from(row))
}

impl Machine<Frames> {
    pub fn new(tables: &'static Tables, start: usize, max_depth: u32) -> Self {
        Machine {
            tables,
            row: tables.starts.get(start),
            stack: Frames::new(),
            max_depth,
            held: None,
        }
    }

    /// A copy that shares this machine's frames, for trying things out.
    pub fn fork(&self) -> Machine<Overlay<'_>> {
        let Machine { tables, row, max_depth, held, .. } = *self;
        Machine { tables, row, stack: self.stack.overlay(), max_depth, held }
    }
}

impl<S: Stack> Machine<S> {
    /// Takes the words from `next` on, and leaves `next` at the first that it has not taken.
    pub fn run(&mut self, words: &[Word], next: &mut usize, out: &mut impl Output) -> Stop {
        let stop;
        (stop, *next) = self.drive(self.tables, words, *next, out);
        stop
    }

    /// The tables are an argument so that the compiler knows that nothing here changes them.
    #[inline(never)]
    fn drive(
        &mut self,
        tables: &Tables,
        words: &[Word],
        mut next: usize,
        out: &mut impl Output,
    ) -> (Stop, usize) {
        let Some(&(mut word)) = words.get(next) else { return (Stop::Hungry, next) };
        let (mut row, mut cell) = (self.row, cell_at(tables, self.row, word.kind));
        if let Some(held) = self.held.take() {
            (cell, word.kind) = held;
        }
        let stop = loop {
            let step = tables.steps.get(cell.step.into());
            row = match self.apply(tables, step, cell.next, word, out) {
                Outcome::NotYet(row) => row,
                Outcome::Taken(after) => {
                    (row, next) = (after, next + 1);
                    let Some(&following) = words.get(next) else { break Stop::Hungry };
                    word = following;
                    row
                }
                Outcome::Stopped(stop) => break stop,
                Outcome::NoMove => match (step.op, words.get(next + usize::from(step.detail))) {
                    (Op::RETAG, _) => {
                        word.kind = cell.next;
                        out.retag(word);
                        row
                    }
                    (Op::PEEK, Some(ahead)) => {
                        cell = cell_at(tables, cell.next, ahead.kind);
                        continue;
                    }
                    (Op::PEEK, None) => break self.hold(cell, word, Stop::Undecided),
                    (Op::ASK, _) => break self.hold(cell, word, Stop::Asks(step.detail)),
                    _ => break Stop::Failed,
                },
            };
            cell = cell_at(tables, row, word.kind);
        };
        self.row = row;
        (stop, next)
    }

    /// Makes a move that no table has chosen, and says whether the machine can go on.
    pub fn force(&mut self, cell: Cell, word: Word, out: &mut impl Output) -> bool {
        let step = self.tables.steps.get(cell.step.into());
        let (Outcome::Taken(row) | Outcome::NotYet(row)) =
            self.apply(self.tables, step, cell.next, word, out)
        else {
            return false;
        };
        self.row = row;
        true
    }

    /// Makes one move.
    #[inline(always)]
    fn apply(
        &mut self,
        tables: &Tables,
        step: Step,
        next: u16,
        word: Word,
        out: &mut impl Output,
    ) -> Outcome {
        if step.op.is(Op::SHIFT) {
            out.place(step.slot);
            self.stack.discard(step.discard.into());
            out.mark(word, self.stack.height());
            out.token(word, step.detail);
            return Outcome::Taken(next);
        } else if step.op.is(Op::OPEN) {
            if self.open(step, word, out).is_none() {
                return Outcome::Stopped(Stop::TooDeep);
            }
            out.token(word, step.detail);
            return Outcome::Taken(next);
        }
        let frame = if step.op.is(Op::FINISH) {
            self.finish(step, out)
        } else if step.op.is(Op::RETURN) {
            self.stack.top()
        } else if step.op == Op::RELABEL {
            let frame = self.finish(step, out);
            out.relabel(tables);
            frame
        } else if step.op == Op::EMPTY {
            let Some(frame) = self.open(step, word, out) else {
                return Outcome::Stopped(Stop::TooDeep);
            };
            out.node(step.detail, frame.start);
            frame
        } else if step.op == Op::ACCEPT {
            out.place_root(step.slot);
            return Outcome::Stopped(Stop::Accepted);
        } else {
            return Outcome::NoMove;
        };
        let gotos = usize::from(frame.resume) * usize::from(tables.header().machines);
        let goto = tables.gotos.get(gotos + usize::from(next));
        self.stack.discard(goto.discard.into());
        Outcome::NotYet(goto.next)
    }

    /// Makes the node that started in a frame, and returns that frame.
    #[inline(always)]
    fn finish(&mut self, step: Step, out: &mut impl Output) -> Frame {
        out.place(step.slot);
        self.stack.discard(step.discard.into());
        let frame = self.stack.top();
        out.node(step.detail, frame.start);
        frame
    }

    /// Pushes a frame that starts at `word`, unless that nests too deep.
    #[inline(always)]
    fn open(&mut self, step: Step, word: Word, out: &mut impl Output) -> Option<Frame> {
        let depth =
            self.stack.under(step.discard.into()).depth + u32::from(step.resume / Step::NESTS);
        if depth > self.max_depth {
            return None;
        }
        out.place(step.slot);
        self.stack.discard(step.discard.into());
        let frame = Frame {
            start: out.mark(word, self.stack.height()),
            depth,
            resume: step.resume % Step::NESTS,
        };
        self.stack.push(frame);
        out.pushed();
        Some(frame)
    }

    fn hold(&mut self, cell: Cell, word: Word, stop: Stop) -> Stop {
        self.held = Some((cell, word.kind));
        stop
    }

    /// Whether a word of this kind fails before the machine does anything.
    pub fn refuses(&self, kind: u16) -> bool {
        self.held.is_none() && cell_at(self.tables, self.row, kind).step == 0
    }

    /// Goes on after [`Stop::Asks`].
    pub fn answer(&mut self, yes: bool) {
        if let Some((cell, _)) = &mut self.held {
            *cell = self.tables.branches.get(2 * usize::from(cell.next) + usize::from(yes));
        }
    }

    /// After [`Stop::Undecided`], the cells that the words yet to come could lead to.
    pub fn options(&self) -> Vec<Cell> {
        let mut options: Vec<Cell> = Vec::new();
        let Some((peek, _)) = self.held else { return options };
        for cell in
            (0..self.tables.header().significant).map(|kind| cell_at(self.tables, peek.next, kind))
        {
            if cell.step != 0
                && !options.iter().any(|it| (it.step, it.next) == (cell.step, cell.next))
            {
                options.push(cell);
            }
        }
        options
    }

    /// Goes on with one of the [`Machine::options`], or gives the next word up.
    pub fn choose(&mut self, option: Option<Cell>) {
        self.held = self.held.zip(option).map(|((_, kind), cell)| (cell, kind));
    }

    /// Whether it has taken or given up every word that it has looked at.
    pub fn is_settled(&self) -> bool {
        self.held.is_none()
    }
}
