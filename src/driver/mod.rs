//! The one driver: it looks a token up in the current row, does what the cell says, and repeats.
//!
//! A [`Machine`] is plain data and can stop between any two steps. Building a tree, feeding a
//! sink, push parsing and trying out repairs differ only in its [`Stack`] and its [`Output`].

mod moves;
mod probe;
mod pump;
mod stack;

use alloc::vec::Vec;

use pgen_core::table::{Cell, Op, Step, Tables};

use crate::lexer::Word;

use moves::Moved;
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
    /// Takes a token, which starts the rule with this `#[label]`, if any.
    fn token(&mut self, word: Word, label: u16);
    /// Whether a node may be made.
    fn has_room(&self) -> bool {
        true
    }
    /// Sees to it that one may.
    fn make_room(&mut self) {}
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

#[inline(always)]
fn cell_at(tables: &Tables, row: usize, kind: u16) -> Cell {
    tables.column(kind).get(row)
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
        let (tables, mut row, mut rest) = (self.tables, usize::from(self.row), &words[*next..]);
        let stop = loop {
            if self.held.is_none() {
                (row, rest) = self.common_moves(tables, row, rest, out);
            }
            let Some((&(mut word), ahead)) = rest.split_first() else { break Stop::Hungry };
            let cell;
            (cell, word.kind) =
                self.held.take().unwrap_or_else(|| (cell_at(tables, row, word.kind), word.kind));
            let step = tables.step(cell);
            let then = match step.op {
                Op::PEEK => match ahead.get(usize::from(step.detail) - 1) {
                    Some(ahead) => cell_at(tables, cell.next.into(), ahead.kind),
                    None => break self.hold(cell, word, Stop::Undecided),
                },
                Op::ASK => break self.hold(cell, word, Stop::Asks(step.detail)),
                Op::RETAG => {
                    word.kind = cell.next;
                    out.retag(word);
                    cell_at(tables, row, word.kind)
                }
                _ => match self.any_move(step, cell.next, word, out) {
                    Ok(Moved { row: after, took_word: true }) => {
                        (row, rest) = (after, ahead);
                        continue;
                    }
                    Ok(moved) => {
                        row = moved.row;
                        cell_at(tables, row, word.kind)
                    }
                    Err(stop) => break stop,
                },
            };
            self.held = Some((then, word.kind));
        };
        (self.row, *next) = (row as u16, words.len() - rest.len());
        stop
    }

    /// The inner loop: each word ends some nodes and is then taken. It stops at a move that would
    /// allocate, and at rarer ones: an arm for [`Op::RETURN`], which few tables have, slows all others.
    /// The tables are an argument so that the compiler knows that nothing here changes them.
    #[inline(never)]
    fn common_moves<'w>(
        &mut self,
        tables: &Tables,
        mut row: usize,
        words: &'w [Word],
        out: &mut impl Output,
    ) -> (usize, &'w [Word]) {
        let mut rest = words.iter();
        while let Some(word) = rest.as_slice().first() {
            let column = tables.column(word.kind);
            let listed_step = |row| tables.steps.try_get(column.get(row).step.into());
            let mut next = listed_step(row);
            while let Some(step) = next.filter(|step| step.op.is(Op::FINISH) && out.has_room()) {
                let frame = self.finish(step, out);
                row = self.goto(tables, frame, column.get(row).next);
                next = listed_step(row);
            }
            match next {
                None => self.shift(Step::plain_shift(!column.get(row).step), *word, out),
                Some(step) if step.op.is(Op::OPEN) && self.has_room() => {
                    self.open(tables, step, *word, out);
                    out.token(*word, step.detail);
                }
                Some(step) if step.op.is(Op::SHIFT) => self.shift(step, *word, out),
                Some(_) => break,
            }
            row = column.get(row).next.into();
            rest.next();
        }
        (row, rest.as_slice())
    }

    /// Whether any frame may be pushed. No frame is deeper than the stack is high.
    #[inline(always)]
    fn has_room(&self) -> bool {
        self.stack.has_room() && self.stack.height() <= self.max_depth as usize
    }

    fn hold(&mut self, cell: Cell, word: Word, stop: Stop) -> Stop {
        self.held = Some((cell, word.kind));
        stop
    }

    /// Whether a word of this kind fails before the machine does anything.
    pub fn refuses(&self, kind: u16) -> bool {
        self.held.is_none() && cell_at(self.tables, self.row.into(), kind).step == 0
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
        for cell in (0..self.tables.header().significant)
            .map(|kind| cell_at(self.tables, peek.next.into(), kind))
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
