//! The parser's records.
//!
//! The parser's state is a row and a stack of frames. A frame stands for all the open nodes that
//! start at one token, and names a *resume*: the row of `gotos` that says how to go on when one
//! of those nodes is complete.

use super::Tables;
use super::record::records;

records! {
    /// What a [`Step`] does: one of the constants. The most common have a bit of their own, which
    /// keeps the driver's tests from being compiled to a jump table that processors predict badly.
    struct Op {
        /// Its bits.
        bits: u8,
    }
}

impl Op {
    /// Takes the token, and goes to row `next`.
    pub const SHIFT: Op = Op { bits: 1 };
    /// Pushes a frame, then acts like `SHIFT`.
    pub const OPEN: Op = Op { bits: 2 };
    /// Makes a node of all since the top frame's start, and follows column `next` of its gotos.
    pub const FINISH: Op = Op { bits: 4 };
    /// Like `FINISH`, for a node with one child, which needs no record.
    pub const RETURN: Op = Op { bits: 8 };
    /// Like `FINISH`, for a node whose children's labels can be told only now.
    pub const RELABEL: Op = Op { bits: 16 };
    /// Pushes a frame, then acts like `FINISH`: a node with no children.
    pub const EMPTY: Op = Op { bits: 32 };
    /// The input is complete.
    pub const ACCEPT: Op = Op { bits: 48 };
    /// Goes on with the cell of row `next` for the token that is [`Step::detail`] tokens ahead.
    /// If the grammar may fork, that row's cell for `INVALID` is the fork that this spares.
    pub const PEEK: Op = Op { bits: 64 };
    /// Asks the `#[when]` function [`Step::detail`], and goes on with pair `next` of `branches`.
    pub const ASK: Op = Op { bits: 80 };
    /// Reads the token, a soft keyword, as one of kind `next`.
    pub const RETAG: Op = Op { bits: 96 };
    /// Goes on with one of the rivals of fork `next`.
    pub const FORK: Op = Op { bits: 112 };
    /// Runs the test [`Step::detail`], and goes on with pair `next` of `branches`. If it is of the
    /// gap, [`Step::role`] is the least of the `gap` constants that it finds.
    pub const TEST: Op = Op { bits: 128 };
    /// The column is that of several keywords, which differ here. Goes on with cell `next` of the
    /// token's own short column.
    pub const BUNDLE: Op = Op { bits: 144 };
    /// The token cannot come here.
    pub const FAIL: Op = Op { bits: 0 };

    /// Whether it goes by more than the row and the token's kind.
    #[inline]
    pub const fn decides(self) -> bool {
        matches!(self, Op::PEEK | Op::ASK | Op::RETAG | Op::FORK | Op::TEST)
    }

    /// Whether it is `common`, which is one of the first four.
    #[inline(always)]
    pub fn is(self, common: Op) -> bool {
        self.bits & common.bits != 0
    }
}

records! {
    /// What to do with a token in a row.
    struct Cell {
        /// An index into `steps`, where step 0 fails. A number past their end is the complement of
        /// the role of a [`Step::plain_shift`]. That spares the driver a look-up.
        step: u16,
        /// The step's operand: see [`Op`].
        next: u16,
    }

    /// The part of a cell that many cells share.
    struct Step {
        /// What to do.
        op: Op,
        /// How many frames are of no more use, and go first.
        discard: u8,
        /// The resume of the frame that it pushes, with [`Step::NESTS`] if that is a level of
        /// nesting. For a shift, an index into `takers`.
        resume: u16,
        /// The place, now known, of the token or node that was completed last.
        role: u16,
        /// The production of the node made. For a shift, the name of the outermost `#[label]`led
        /// rule that starts with the token, or `NONE`. Otherwise see [`Op`].
        detail: u16,
    }

    /// How to go on after a node.
    struct Goto {
        /// The next row.
        next: u16,
        /// How many frames to discard: 0 if the node may be the first child of another.
        discard: u16,
    }

    /// One move of a plan, which finishes an open node in the shortest way.
    struct PlanStep {
        /// The move.
        cell: Cell,
        /// The kind of token that it takes, if it is a shift.
        kind: u16,
        /// 1 if the plan ends with this move.
        last: u8,
    }
}

impl Cell {
    /// The number of the step that is [`Op::BUNDLE`].
    pub const BUNDLE: u16 = 1;
}

impl Step {
    /// See [`Step::resume`].
    pub const NESTS: u16 = 1 << 15;

    /// A shift that discards no frame and starts no `#[label]`led rule.
    #[inline(always)]
    pub const fn plain_shift(role: u16) -> Step {
        Step { op: Op::SHIFT, discard: 0, resume: 0, role, detail: super::NONE }
    }

    /// Whether it is a test of the gap.
    #[inline(always)]
    pub fn tests_gap(self) -> bool {
        self.op == Op::TEST && self.role != 0
    }

    /// Whether it takes a token.
    pub fn shifts(self) -> bool {
        matches!(self.op, Op::SHIFT | Op::OPEN)
    }
}

impl Tables {
    /// Where the gotos of a frame with this [`Step::resume`] start.
    #[inline(always)]
    pub fn gotos_of(&self, resume: u16) -> u32 {
        u32::from(resume % Step::NESTS) * u32::from(self.header.goto_stride)
    }

    /// How to go on after a node of this column, in a frame with these gotos.
    #[inline(always)]
    pub fn goto(&self, gotos: u32, column: u16) -> Goto {
        self.gotos.get(gotos as usize + usize::from(column))
    }

    /// Whether any move goes by more than the row and the token's kind.
    pub const fn decides(&self) -> bool {
        let (steps, mut index) = (self.steps.bytes(), 0);
        while index < steps.len() && !(Op { bits: steps[index][0] }).decides() {
            index += 1;
        }
        index < steps.len()
    }

    /// Whether the parser has no `indent`, makes no decision and no empty node, and never takes
    /// the end of input. It reads the records as bytes so that it can run at compile time.
    pub const fn is_plain(&self) -> bool {
        let (steps, mut index) = (self.steps.bytes(), 0);
        while index < steps.len() {
            if steps[index][0] == Op::EMPTY.bits {
                return false;
            }
            index += 1;
        }
        // The first column is that of the end of input.
        let (start, mut row) = (u32::from_le_bytes(self.columns.bytes()[0]) as usize, 0);
        while row < self.header.rows as usize {
            let [low, high, ..] = self.cells.bytes()[start + row];
            let step = u16::from_le_bytes([low, high]) as usize;
            if step >= steps.len() || matches!(Op { bits: steps[step][0] }, Op::SHIFT | Op::OPEN) {
                return false;
            }
            row += 1;
        }
        self.header.indent == 0 && !self.decides()
    }
}
