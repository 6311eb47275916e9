//! The one driver: it looks a token up in the current row, does what the cell says, and repeats.
//!
//! Its state is a row and a stack of frames, each for the open nodes that start at one token:
//!
//! ```text
//! [1, [2] ]      frames: input, `[` at 0, `[` at 4      row: after a list's `]`
//!         ^      finish: make the inner list, pop its frame, go to the row that the frame names
//!                shift: take the `]`
//! ```
//!
//! A [`Driver`] is plain data and can stop between any two steps. Building a tree, feeding a
//! sink, push parsing and trying out repairs differ only in its [`Stack`] and its [`Feed`].
//! Where a cell has rivals, `predict` or else `explore` finds the right one before the driver makes any move.

mod ask;
mod decide;
mod explore;
mod feed;
mod moves;
mod outlook;
mod output;
mod parse;
mod plan;
mod predict;
mod probe;
mod refusal;
mod stack;
pub(crate) mod test;

use alloc::boxed::Box;

use pgen_tables::{Cell, Op, Step, Tables, kind};

use crate::lexer::Terminal;

pub(crate) use ask::ask;
use explore::Explore;
pub(crate) use explore::{Doubt, Forking};
pub(crate) use feed::Feed;
pub(crate) use outlook::{Endings, Outlook, Verdict};
pub use output::{Consumer, Output};
pub(crate) use output::{Silent, Until};
pub(crate) use parse::Parse;
pub(crate) use plan::Planner;
pub(crate) use probe::{Expected, Probe};
use refusal::Retreat;
pub use refusal::{Exact, Refusal};
pub use stack::{Frame, FrameRoom, Frames, Mark, Overlay, Stack, View};
pub(crate) use test::Gaps;

/// Why a driver has stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    /// It has taken all the terminals.
    Hungry,
    /// It must see more terminals before it can take the next.
    Undecided,
    /// It needs the answer of this `#[when]` function.
    Asks(u16),
    /// The next terminal cannot come here.
    Failed,
    /// The next terminal would nest too deep.
    TooDeep,
    /// The input from the next terminal on has two trees. The driver can go on with one of them.
    Ambiguous,
    /// Finding the preferred tree from the next terminal on takes too much work. The driver can go
    /// on with some tree.
    Unranked,
    /// So does finding any tree.
    TooComplex,
    /// The input is complete.
    Accepted,
    /// It has come to its [`Goal`]. After a node, this is that node's column of the gotos.
    Reached(u16),
}

/// How far a driver is to go, if the input lets it.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// To the end of input.
    End,
    /// It makes this move with this operand, whatever the tables say.
    Move(Step, u16),
    /// It finds the move for the cell at hand, and does not make it.
    Decision,
    /// It completes a node that has one of these columns, in the frame at this height.
    Node(usize, &'static [u16]),
}

/// Whether a driver takes a fork's favourite unseen.
#[derive(Clone, Copy, PartialEq)]
pub enum Speculation {
    None,
    Allowed,
    /// The driver has taken a favourite, the last time after this many terminals. If the input then
    /// parses, the tree is the right one; if not, that says nothing.
    Used(u64),
}

#[derive(Clone)]
pub struct Driver<S> {
    pub tables: &'static Tables,
    pub row: u16,
    pub stack: S,
    pub max_depth: u32,
    pub goal: Goal,
    /// The cell that it stopped at, and the kind that it takes the next terminal for.
    pub(crate) held: Option<(Cell, u16)>,
    pub speculation: Speculation,
    /// Whether a decision that needs more terminals is made in any way that fits, rather than wait.
    pub is_supposing: bool,
    /// Whether it looks ahead at a fork before it explores. An ambiguity or a limit is reported where its
    /// decision starts, and that place would depend on how many terminals have been at hand.
    pub(crate) may_predict: bool,
    /// Whether it stops as soon as ranking by threads gets costly, since its favourites have yet to be tried.
    pub(crate) is_impatient: bool,
    /// How many terminals it has taken, and what it took the last for.
    pub(crate) taken: u64,
    pub(crate) last_kind: u16,
    /// After how many terminals it began to follow a reading only to find out where that fails.
    pub(crate) doomed_at: Option<u64>,
    /// Whether any move has depended on more than the row and the token's kind.
    has_decided: bool,
    /// Where it stood before the terminal that it has not taken, while the stack can be put back.
    retreat: Option<Retreat>,
    /// Made when it is first needed.
    explorer: Option<Box<dyn Explore>>,
    /// Set if the tables make any decision.
    forking: Option<&'static Forking>,
}

/// Where a driver stands, whatever its sort of stack.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    tables: &'a Tables,
    stack: View<'a>,
    row: u16,
    /// These are the driver's fields of the same names.
    held: Option<(Cell, u16)>,
    taken: u64,
    last_kind: u16,
    max_depth: u32,
    is_impatient: bool,
}

/// Where the question in `cell` leads.
#[inline(always)]
fn branch(tables: &Tables, cell: Cell, yes: bool) -> Cell {
    tables.branches.get(2 * usize::from(cell.next) + usize::from(yes))
}

impl<S> Driver<S> {
    #[inline]
    pub fn new(
        tables: &'static Tables,
        start: usize,
        max_depth: u32,
        stack: S,
        forking: Option<&'static Forking>,
    ) -> Self {
        Driver {
            tables,
            row: tables.starts.get(start),
            stack,
            max_depth,
            goal: Goal::End,
            doomed_at: None,
            held: None,
            speculation: Speculation::None,
            is_supposing: false,
            may_predict: true,
            is_impatient: false,
            taken: 0,
            last_kind: 0,
            has_decided: false,
            retreat: None,
            explorer: None,
            forking,
        }
    }
}

impl Driver<Frames<'_>> {
    /// A copy that shares this driver's frames, for trying things out.
    pub fn overlay(&self) -> Driver<Overlay<'_>> {
        let Driver { tables, row, max_depth, held, taken, last_kind, forking, .. } = *self;
        let fresh = Driver::new(tables, 0, max_depth, self.stack.overlay(), forking);
        let (explorer, may_predict) = (self.explorer.clone(), self.may_predict);
        Driver { row, held, taken, last_kind, may_predict, has_decided: true, explorer, ..fresh }
    }
}

impl<S: Stack> Driver<S> {
    #[inline]
    pub fn site(&self) -> Site<'_> {
        let Driver { tables, row, held, taken, last_kind, max_depth, is_impatient, .. } = *self;
        Site {
            tables,
            stack: self.stack.view(),
            row,
            held,
            taken,
            last_kind,
            max_depth,
            is_impatient,
        }
    }

    /// Takes the terminals from `next` on, and leaves `next` at the first that it has not taken.
    pub fn run<O: Output>(
        &mut self,
        terminals: &[Terminal],
        next: &mut usize,
        out: &mut O,
    ) -> Stop {
        let mut rest = &terminals[*next..];
        let stop = loop {
            if self.held.is_none() && matches!(self.goal, Goal::End) {
                let (tables, row) = (self.tables, self.row.into());
                let (row, after) = match O::IS_HOT && tables.header().is_varied == 0 {
                    true => self.common_moves::<false>(tables, row, rest, out),
                    false => self.common_moves::<true>(tables, row, rest, out),
                };
                let taken = &rest[..rest.len() - after.len()];
                if let Some(last) = taken.last() {
                    (self.taken, self.last_kind) = (self.taken + taken.len() as u64, last.kind);
                }
                (self.row, rest) = (row as u16, after);
            }
            match self.rare_moves(rest, out) {
                Ok(()) => rest = &rest[1..],
                Err(stop) => break stop,
            }
        };
        *next = terminals.len() - rest.len();
        stop
    }

    /// Takes the first of `terminals`, whatever moves and decisions that needs.
    #[inline(always)]
    fn rare_moves(&mut self, terminals: &[Terminal], out: &mut impl Output) -> Result<(), Stop> {
        let (tables, mut terminal) = (self.tables, *terminals.first().ok_or(Stop::Hungry)?);
        if let Goal::Move(step, next) = self.goal {
            self.goal = Goal::End;
            self.count_frame();
            self.any_move(step, next, terminal, out)?;
            return Err(Stop::Reached(next));
        }
        let mut cell;
        (cell, terminal.kind) = self
            .held
            .take()
            .unwrap_or_else(|| (tables.cell(self.row.into(), terminal.kind), terminal.kind));
        let stop = loop {
            let step = tables.step(cell);
            self.has_decided |= step.op.decides();
            cell = match step.op {
                Op::PEEK => {
                    // The row's cell for an invalid token is the fork that looking ahead spares.
                    let is_blind = self.is_replaying() || self.is_speculating();
                    let ahead = terminals.get(usize::from(step.detail)).filter(|_| !is_blind);
                    if ahead.is_none() && !is_blind && !self.is_supposing {
                        break Stop::Undecided;
                    }
                    tables.cell(cell.next.into(), ahead.map_or(kind::INVALID, |it| it.kind))
                }
                Op::FORK | Op::TEST => {
                    let test = (step.op == Op::TEST).then(|| test::finds(tables, step, terminals));
                    let way = match test {
                        Some(Some(found)) => Ok(branch(tables, cell, found)),
                        Some(None) if !self.is_supposing => Err(Stop::Undecided),
                        _ => self.decide(cell, terminal.kind, terminals),
                    };
                    match way {
                        Ok(way) => way,
                        Err(Stop::Failed) => return Err(Stop::Failed),
                        Err(stop) => break stop,
                    }
                }
                Op::ASK => break Stop::Asks(step.detail),
                Op::RETAG if self.is_speculating() => return Err(Stop::Failed),
                _ if matches!(self.goal, Goal::Decision) => break Stop::Reached(0),
                Op::RETAG => {
                    terminal.kind = cell.next;
                    out.retag(terminal);
                    tables.cell(self.row.into(), terminal.kind)
                }
                op => {
                    if op == Op::EMPTY {
                        self.before_empty_node();
                    }
                    let Some(height) = self.any_move(step, cell.next, terminal, out)? else {
                        (self.taken, self.retreat) = (self.taken + 1, None);
                        return Ok(());
                    };
                    let next = tables.cell(self.row.into(), terminal.kind);
                    if matches!(self.goal, Goal::Node(own, ends) if own == height && ends.contains(&cell.next))
                    {
                        self.held = Some((next, terminal.kind));
                        return Err(Stop::Reached(cell.next));
                    }
                    next
                }
            };
        };
        self.held = Some((cell, terminal.kind));
        Err(stop)
    }

    /// The inner loop: each terminal ends some nodes and is then taken. It stops at a move that
    /// would allocate, and at rarer ones. The arms after the first four would cost 4% of their
    /// speed to the tables that seldom need them.
    /// The tables are an argument so that the compiler knows that nothing here changes them.
    #[inline(never)]
    fn common_moves<'w, const IS_VARIED: bool>(
        &mut self,
        tables: &Tables,
        mut row: usize,
        terminals: &'w [Terminal],
        out: &mut impl Output,
    ) -> (usize, &'w [Terminal]) {
        let mut rest = terminals.iter();
        while let Some(terminal) = rest.as_slice().first() {
            let column = tables.column(terminal.kind);
            let retreat = (row as u16, self.stack.height() as u32);
            let mut cell = column.get(row);
            row = loop {
                let next = usize::from(cell.next);
                match tables.steps.try_get(cell.step.into()) {
                    None => self.shift(Step::plain_shift(!cell.step), *terminal, out),
                    Some(step) if step.op.is(Op::FINISH) && out.has_room() => {
                        let frame = self.finish(step, out);
                        row = self.goto(tables, frame, cell.next);
                        cell = column.get(row);
                        continue;
                    }
                    Some(step) if step.op.is(Op::OPEN) && self.has_room() => {
                        self.open(tables, step, *terminal, out);
                        out.token(*terminal);
                    }
                    Some(step) if step.op.is(Op::SHIFT) => self.shift(step, *terminal, out),
                    Some(step) if IS_VARIED && step.op.is(Op::RETURN) => {
                        moves::is_rare();
                        row = self.goto(tables, self.stack.top(), cell.next);
                        cell = column.get(row);
                        continue;
                    }
                    Some(step)
                        if IS_VARIED && step.tests_gap() && terminal.gap != test::ANY_GAP =>
                    {
                        moves::is_rare();
                        let found = u16::from(terminal.gap) >= step.role;
                        (cell, self.has_decided) = (branch(tables, cell, found), true);
                        continue;
                    }
                    Some(step) if IS_VARIED && step.op == Op::RELABEL && out.has_room() => {
                        moves::is_rare();
                        let frame = self.finish(step, out);
                        out.relabel(tables);
                        row = self.goto(tables, frame, cell.next);
                        cell = column.get(row);
                        continue;
                    }
                    Some(_) if IS_VARIED && cell.step == Cell::BUNDLE => {
                        moves::is_rare();
                        cell = tables.cell(row, terminal.kind);
                        continue;
                    }
                    Some(_) => {
                        self.retreat = Some(retreat);
                        return (row, rest.as_slice());
                    }
                }
                break next;
            };
            rest.next();
        }
        (row, rest.as_slice())
    }

    /// Whether any frame may be pushed. No frame is deeper than the stack is high.
    #[inline(always)]
    fn has_room(&self) -> bool {
        self.stack.has_room() && self.stack.height() <= self.max_depth as usize
    }

    /// Whether a terminal of this kind fails before the driver does anything.
    pub fn refuses(&self, kind: u16) -> bool {
        self.held.is_none() && self.tables.cell(self.row.into(), kind).step == 0
    }
}
