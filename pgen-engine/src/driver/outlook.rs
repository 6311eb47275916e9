//! What a parser would make of some tokens, read off the tables without making a move.
//!
//! Most tokens only end some nodes, and are then taken or refused. To follow that takes a row and a
//! few frames more than the stack has, and no copy of the parser.

use alloc::vec::Vec;

use pgen_tables::{Cell, NONE, Op, Tables, kind};

use super::{Driver, Expected, Stack, branch, test};
use crate::lexer::Terminal;

/// So many moves end an operand and its statement. Without a limit, each fork of a long chain
/// would follow all of it.
const SOON: usize = 24;

/// A parser's place, as it would be after some tokens.
pub struct Outlook<'a, S> {
    tables: &'a Tables,
    stack: &'a S,
    row: u16,
    /// How many of the stack's frames are gone.
    discarded: usize,
    /// The gotos of the frames that have been pushed. The last is kept apart, as it is mostly the
    /// only one.
    top: Option<u32>,
    under_top: Vec<u32>,
    /// How many moves it has followed.
    pub work: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    /// With the name of the `#[label]`led rule that the token starts, or `NONE`.
    Takes(u16),
    Refuses,
    /// It takes a decision, which only the parser can make.
    Unknown,
}

impl<S: Stack> Driver<S> {
    /// Its outlook, unless it is in the middle of a decision.
    #[inline]
    pub fn outlook(&self) -> Option<Outlook<'_, S>> {
        let Driver { tables, ref stack, row, .. } = *self;
        let (top, under_top) = (None, Vec::new());
        self.is_settled().then_some(Outlook {
            tables,
            stack,
            row,
            discarded: 0,
            top,
            under_top,
            work: 0,
        })
    }

    /// The tokens that could come next, with the end of input last, unless any of them is
    /// [`Verdict::Unknown`]. The moves that it follows are added to `work`.
    pub fn plainly_expected(&self, work: &mut usize) -> Option<Vec<Expected>> {
        if !self.is_settled() {
            return None;
        }
        let (tables, mut expected) = (self.tables, Vec::with_capacity(8));
        for kind in (kind::INVALID + 1..tables.header().significant).chain([kind::END]) {
            let step = tables.step(tables.cell(self.row.into(), kind));
            let (verdict, moves) = match step.op {
                // Most need no outlook.
                Op::FAIL => continue,
                _ if step.shifts() && kind != kind::END => (Verdict::Takes(step.detail), 1),
                _ => self.outlook().map(|mut it| (it.feed(kind), it.work))?,
            };
            *work += moves;
            match verdict {
                Verdict::Takes(label) => expected.push(Expected { kind, label }),
                Verdict::Refuses => {}
                Verdict::Unknown => return None,
            }
        }
        Some(expected)
    }
}

impl<S: Stack> Outlook<'_, S> {
    /// Moves on over a token of this kind. It can go on only after [`Verdict::Takes`].
    pub fn feed(&mut self, kind: u16) -> Verdict {
        loop {
            if let Some(verdict) = self.follow(self.tables.cell(self.row.into(), kind), kind) {
                return verdict;
            }
        }
    }

    /// What the way that starts with `cell` makes of the first of `terminals`, which it takes for
    /// `kind`, if that is soon seen.
    pub fn along(mut self, mut cell: Cell, mut kind: u16, terminals: &[Terminal]) -> Verdict {
        let tables = self.tables;
        for _ in 0..SOON {
            let step = tables.step(cell);
            cell = match step.op {
                Op::TEST => match test::finds(tables, step.detail, terminals) {
                    Some(found) => branch(tables, cell, found),
                    None => break,
                },
                Op::RETAG => {
                    kind = cell.next;
                    tables.cell(self.row.into(), kind)
                }
                _ => match self.follow(cell, kind) {
                    Some(verdict) => return verdict,
                    None => tables.cell(self.row.into(), kind),
                },
            };
        }
        Verdict::Unknown
    }

    /// Follows one cell, and gives the verdict unless the token is still to be taken.
    #[inline(always)]
    fn follow(&mut self, cell: Cell, kind: u16) -> Option<Verdict> {
        let (tables, step) = (self.tables, self.tables.step(cell));
        self.work += 1;
        match step.op {
            Op::FAIL => return Some(Verdict::Refuses),
            Op::ACCEPT => return Some(Verdict::Takes(NONE)),
            Op::SHIFT | Op::FINISH | Op::RELABEL => self.discard(step.discard.into()),
            Op::RETURN => {}
            Op::OPEN | Op::EMPTY => {
                self.discard(step.discard.into());
                if let Some(under) = self.top.replace(tables.gotos_of(step.resume)) {
                    self.under_top.push(under);
                }
            }
            _ => return Some(Verdict::Unknown),
        }
        if step.shifts() {
            self.row = cell.next;
            // The end of input is there for as many ENDMARKERs as want it.
            return (kind != kind::END).then_some(Verdict::Takes(step.detail));
        }
        let gotos = self.top.unwrap_or_else(|| self.stack.under(self.discarded).gotos);
        let goto = tables.goto(gotos, cell.next);
        self.discard(goto.discard.into());
        self.row = goto.next;
        None
    }

    #[inline]
    fn discard(&mut self, mut frames: usize) {
        while frames > 0 && self.top.is_some() {
            (self.top, frames) = (self.under_top.pop(), frames - 1);
        }
        self.discarded += frames;
    }
}
