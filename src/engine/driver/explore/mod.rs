//! Decides at a fork, by following all its rivals until one reading is left.
//!
//! The [`Explorer`] runs ahead of the driver and changes nothing. It tells only which rival to take
//! at each fork on the way, and the driver then makes those moves as it makes any other. So trees,
//! sinks and actions never see a reading that loses.
//!
//! This is GLR. A reading is a [`Head`]: a row, and a frame of a stack that is a graph, whose
//! bottom is the driver's own stack. Readings that push the same frame at the same token share it,
//! so nested forks add up and do not multiply. Readings that come to the same place have the same
//! future, so only the preferred one goes on.
//!
//! ```text
//! s: pattern "=" value | value;            ( ( x • ) ) = 1
//!
//!   the driver's frames            heads after the first ")"
//!   [s] <- [( ...] <- [( ...] <-+- pattern: "(" pattern ")" •
//!                               +- value:   "(" value ")" •
//! ```
//!
//! | Module | Job |
//! |---|---|
//! | `step` | Takes all heads over one token. |
//! | `meet` | Joins the readings that come to one place. |
//! | `scratch`, `visits` | What those two keep in mind. |
//! | `frames` | The graph of frames. |
//! | `first_children` | What order needs to know of the driver's frames. |
//! | `dead_ends` | Where earlier decisions have found nothing. |
//! | `trail` | What each reading has done. |
//! | `compare` | Which of two readings is preferred. |
//! | `linked` | Keeps all this out of a program that has no use for it. |

mod compare;
mod dead_ends;
mod first_children;
mod frames;
mod linked;
mod meet;
mod scratch;
mod step;
mod trail;
mod visits;

use alloc::vec::Vec;

use pgen_core::table::{Cell, NONE, RowInfo, Tables, kind};

use super::Stack;
use crate::engine::lexer::Terminal;
pub(crate) use compare::Doubt;
use dead_ends::DeadEnds;
use frames::{FrameId, Graph};
pub(super) use linked::Explore;
pub(crate) use linked::NewExplorer;
use scratch::Scratch;
use step::Surroundings;
use trail::{EMPTY, Event, FORK, TrailId, Trails};

/// The most moves that decisions may have in hand, and how many more each token pays for.
const MOST_CREDIT: i64 = 1 << 23;
const CREDIT_FOR_A_TOKEN: i64 = 256;

/// One reading.
#[derive(Clone, Copy)]
struct Head {
    row: u16,
    frame: FrameId,
    /// What it has done since that frame was pushed.
    trail: TrailId,
}

/// Where the driver stands at a fork.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub row: u16,
    pub cell: Cell,
    /// What it takes the terminal at hand for, and what it took the one before for.
    pub kind: u16,
    pub last_kind: u16,
    /// How many terminals it has taken.
    pub taken: u64,
}

/// How far the explorer has come.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Progress {
    /// There are choices to follow.
    Decided,
    /// Several readings have taken all the terminals.
    Hungry,
    /// A test at the terminal that it has come to needs more terminals.
    Waits,
    /// It needs the answer of this function at the terminal that it has come to.
    Asks(u16),
    /// No reading can take that terminal.
    Stuck,
    TooComplex,
}

/// The symbol of the last child in the driver's top frame, if that has any.
pub(super) fn last_child(tables: &Tables, info: RowInfo, last_kind: u16) -> Option<u16> {
    let asked = Some(tables.roles.get(info.role.into()).symbol).filter(|&it| it != NONE);
    (info.role != 0).then(|| asked.unwrap_or(last_kind))
}

#[derive(Clone, Default)]
pub(super) struct Explorer {
    /// Set while it explores.
    origin: Option<Origin>,
    /// How many terminals the heads have taken, and whether the last was the end of input.
    pub ahead: usize,
    has_ended: bool,
    heads: Vec<Head>,
    frames: Graph,
    trails: Trails,
    scratch: Scratch,
    dead_ends: DeadEnds,
    /// What the functions have said at the terminal at hand.
    answers: Vec<(u16, bool)>,
    /// The rivals to take, the next one last.
    pub choices: Vec<u16>,
    /// Set if those lead to one of two trees that nothing chooses between.
    pub doubt: Option<Doubt>,
    /// The `#[label]` of what the last terminal starts in some reading.
    pub label: u16,
    /// All its moves so far, and how many of them the terminals up to `paid_until` have paid for.
    pub work: usize,
    paid: i64,
    paid_until: u64,
}

impl Explorer {
    pub fn is_exploring(&self) -> bool {
        self.origin.is_some()
    }

    pub fn start(&mut self, tables: &Tables, stack: &dyn Stack, origin: Origin) {
        self.earn(origin.taken - self.paid_until);
        self.dead_ends.catch_up(stack.height(), origin.taken - self.paid_until);
        (self.origin, self.paid_until) = (Some(origin), origin.taken);
        (self.ahead, self.has_ended, self.label) = (0, false, NONE);
        let info = tables.row_infos.get(origin.row.into());
        self.frames.first_children.catch_up(origin.taken);
        self.trails.start();
        let first = self.frames.first_children.symbol_at(stack.height());
        let mut trail = if info.is_fresh == 0 { self.trails.past(first) } else { EMPTY };
        if let Some(last) = last_child(tables, info, origin.last_kind) {
            trail = self.trails.add(trail, Event::Leaf(last), FORK);
        }
        self.heads.push(Head { row: origin.row, frame: self.frames.start(stack), trail });
    }

    /// Takes note that the driver makes an empty node after the only child of its top frame.
    pub fn note_first_child(&mut self, taken: u64, height: usize, symbol: u16) {
        self.frames.first_children.add(taken, height, symbol);
    }

    /// Goes on over `terminals`, which start at the fork.
    pub fn advance(
        &mut self,
        tables: &Tables,
        stack: &dyn Stack,
        terminals: &[Terminal],
        is_supposing: bool,
    ) -> Progress {
        loop {
            // The end of input is there for as many ENDMARKERs as want it.
            let next =
                if self.has_ended { self.ahead.min(terminals.len() - 1) } else { self.ahead };
            let Some(terminal) = terminals.get(next) else { return Progress::Hungry };
            if let Err(progress) = self.step(&Surroundings {
                tables,
                stack,
                terminals: &terminals[next..],
                is_supposing,
            }) {
                return progress;
            }
            self.gather_heads();
            self.earn((!self.has_ended).into());
            self.answers.clear();
            (self.ahead, self.has_ended) = (self.ahead + 1, terminal.kind == kind::END);
            if let [only] = self.heads[..]
                && self.frames.is_linear(only.frame)
            {
                self.doubt = self.settle();
                return Progress::Decided;
            }
        }
    }

    /// Whether some reading could take the last of `terminals`, if they have taken all the others.
    pub fn try_last(
        &mut self,
        tables: &Tables,
        stack: &dyn Stack,
        terminals: &[Terminal],
    ) -> Option<bool> {
        let rest = terminals.get(self.ahead..).filter(|rest| rest.len() == 1)?;
        match self.step(&Surroundings { tables, stack, terminals: rest, is_supposing: true }) {
            Ok(()) => Some(true),
            Err(Progress::Asks(_) | Progress::TooComplex) => None,
            Err(_) => Some(false),
        }
    }

    /// Stops exploring, and chooses the way of some reading that is left.
    pub fn settle(&mut self) -> Option<Doubt> {
        let (mut frame, mut trail) = (self.heads[0].frame, self.heads[0].trail);
        let mut doubt = self.trails.list_choices(trail, &mut self.choices);
        while let Some(edge) = self.frames.own_edge(frame) {
            (frame, trail) = (edge.parent, edge.trail);
            doubt = self.trails.list_choices(trail, &mut self.choices).or(doubt);
        }
        self.clear();
        doubt
    }

    pub fn give_up(&mut self) {
        self.clear();
        self.choices.clear();
    }

    pub fn answer(&mut self, guard: u16, yes: bool) {
        self.answers.push((guard, yes));
    }

    /// Takes note of a frame that the driver has pushed with no terminal of the input.
    pub fn count_frame(&mut self) {
        self.dead_ends.pushed += 1;
    }

    /// What it costs to clone this.
    pub fn size(&self) -> usize {
        self.trails.len() + self.dead_ends.len()
    }

    fn clear(&mut self) {
        self.origin = None;
        self.heads.clear();
        self.answers.clear();
        self.frames.clear();
        self.trails.clear();
        self.scratch.clear();
    }

    fn earn(&mut self, terminals: u64) {
        self.paid = (self.paid + CREDIT_FOR_A_TOKEN * terminals as i64).min(self.work as i64);
    }

    fn is_overdrawn(&self) -> bool {
        self.work as i64 - self.paid > MOST_CREDIT
    }
}
