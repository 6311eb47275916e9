//! The parser's records.
//!
//! The parser's state is a row and a stack of frames. A frame stands for all the open nodes that
//! start at one token, and names a *resume*: the row of `gotos` that says how to go on when one
//! of those nodes is complete.

use super::record::{Record, records};

/// What a [`Step`] does. All but the last four first discard [`Step::discard`] frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Pushes a frame if [`Step::push`] says so, takes the token, and goes to row `next`.
    Shift,
    /// Makes a node of all since the top frame's start, and follows column `next` of its gotos.
    Finish,
    /// Like `Finish`, for a node with one child, which needs no record.
    Return,
    /// Like `Finish`, for a node whose children's labels can be told only now.
    Relabel,
    /// Pushes a frame, then acts like `Finish`: a node with no children.
    Empty,
    /// The input is complete.
    Accept,
    /// Goes on with the cell of row `next` for the token that is [`Step::detail`] tokens ahead.
    Peek,
    /// Asks the `#[when]` function [`Step::detail`], and goes on with pair `next` of `branches`.
    Ask,
    /// Reads the token, a soft keyword, as one of kind `next`.
    Retag,
    /// The token cannot come here.
    Fail,
}

impl Record for Op {
    const SIZE: usize = 1;

    #[inline(always)]
    fn read(bytes: &[u8]) -> Op {
        match bytes[0] {
            0 => Op::Shift,
            1 => Op::Finish,
            2 => Op::Return,
            3 => Op::Relabel,
            4 => Op::Empty,
            5 => Op::Accept,
            6 => Op::Peek,
            7 => Op::Ask,
            8 => Op::Retag,
            _ => Op::Fail,
        }
    }

    #[cfg(feature = "generator")]
    fn write(self, out: &mut Vec<u8>) {
        out.push(self as u8);
    }
}

records! {
    /// What to do with a token in a row.
    struct Cell {
        /// An index into `steps`. Step 0 fails.
        step: u16,
        /// The step's operand: see [`Op`].
        next: u16,
    }

    /// The part of a cell that many cells share.
    struct Step {
        /// What to do.
        op: Op,
        /// How many frames are of no more use.
        discard: u8,
        /// 1 if the step pushes a frame.
        push: u8,
        /// 1 if that frame counts as a level of nesting.
        nests: u8,
        /// That frame's resume.
        resume: u16,
        /// The place, now known, of the token or node that was completed last.
        slot: u16,
        /// The form of the node made. For a shift, the name of the outermost `#[label]`led rule
        /// that starts with the token, or `NONE`. Otherwise see [`Op`].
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
