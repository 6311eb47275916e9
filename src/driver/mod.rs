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
pub(crate) enum Outcome {
    Taken,
    NotYet,
    Stopped(Stop),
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
        while let Some(&(mut word)) = words.get(*next) {
            let mut cell;
            (cell, word.kind) =
                self.held.take().unwrap_or_else(|| (self.cell(self.row, word.kind), word.kind));
            loop {
                let step = self.tables.steps.get(cell.step.into());
                cell = match step.op {
                    Op::Peek => match words.get(*next + usize::from(step.detail)) {
                        Some(ahead) => self.cell(cell.next, ahead.kind),
                        None => return self.hold(cell, word, Stop::Undecided),
                    },
                    Op::Ask => return self.hold(cell, word, Stop::Asks(step.detail)),
                    Op::Retag => {
                        word.kind = cell.next;
                        out.retag(word);
                        self.cell(self.row, word.kind)
                    }
                    _ => match self.apply(step, cell.next, word, out) {
                        Outcome::Taken => break,
                        Outcome::NotYet => self.cell(self.row, word.kind),
                        Outcome::Stopped(stop) => return stop,
                    },
                };
            }
            *next += 1;
        }
        Stop::Hungry
    }

    /// Makes one move.
    #[inline(always)]
    pub fn apply(&mut self, step: Step, next: u16, word: Word, out: &mut impl Output) -> Outcome {
        match step.op {
            Op::Shift => {
                if self.open(step, word, out).is_none() {
                    return Outcome::Stopped(Stop::TooDeep);
                }
                out.token(word, step.detail);
                self.row = next;
                return Outcome::Taken;
            }
            Op::Return => {}
            Op::Finish | Op::Relabel => {
                out.place(step.slot);
                self.stack.discard(step.discard.into());
                out.node(step.detail, self.stack.top().start);
                if step.op == Op::Relabel {
                    out.relabel(self.tables);
                }
            }
            Op::Empty => match self.open(step, word, out) {
                Some(start) => out.node(step.detail, start),
                None => return Outcome::Stopped(Stop::TooDeep),
            },
            Op::Accept => {
                out.place_root(step.slot);
                return Outcome::Stopped(Stop::Accepted);
            }
            _ => return Outcome::Stopped(Stop::Failed),
        }
        let gotos =
            usize::from(self.stack.top().resume) * usize::from(self.tables.header().machines);
        let goto = self.tables.gotos.get(gotos + usize::from(next));
        self.stack.discard(goto.discard.into());
        self.row = goto.next;
        Outcome::NotYet
    }

    /// Starts a child at `word`, with a frame if the step has one, unless that nests too deep.
    #[inline(always)]
    fn open(&mut self, step: Step, word: Word, out: &mut impl Output) -> Option<Mark> {
        let depth = self.stack.under(step.discard.into()).depth + u32::from(step.nests);
        if depth > self.max_depth {
            return None;
        }
        out.place(step.slot);
        self.stack.discard(step.discard.into());
        let start = out.mark(word, self.stack.height());
        self.stack.push(Frame { start, depth, resume: step.resume }, step.push.into());
        if step.push == 1 {
            out.pushed();
        }
        Some(start)
    }

    #[inline(always)]
    fn cell(&self, row: u16, kind: u16) -> Cell {
        self.tables
            .cells
            .get(usize::from(kind) * usize::from(self.tables.header().rows) + usize::from(row))
    }

    fn hold(&mut self, cell: Cell, word: Word, stop: Stop) -> Stop {
        self.held = Some((cell, word.kind));
        stop
    }

    /// Whether a word of this kind fails before the machine does anything.
    pub fn refuses(&self, kind: u16) -> bool {
        self.held.is_none() && self.cell(self.row, kind).step == 0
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
        for cell in (0..self.tables.header().significant).map(|kind| self.cell(peek.next, kind)) {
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
