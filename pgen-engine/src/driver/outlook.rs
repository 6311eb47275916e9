//! What a parser would make of some tokens, read off the tables without making a move.
//!
//! Most tokens only end some nodes, and are then taken or refused. To follow that takes a row and a
//! few frames more than the stack has, and no copy of the parser.

use alloc::vec::Vec;

use pgen_tables::{Cell, NONE, Op, Tables, kind};

use super::{Site, View, branch, test};
use crate::lexer::{Origin, Terminal};

/// A parser's place, as it would be after some tokens.
pub struct Outlook<'a> {
    tables: &'a Tables,
    stack: View<'a>,
    row: u16,
    /// How many of the stack's frames are gone.
    discarded: usize,
    /// The gotos of the frames that have been pushed. The last is kept apart, as it is mostly the
    /// only one.
    top: Option<u32>,
    under_top: Vec<u32>,
    /// How many cells it has followed, and how many it may.
    pub work: usize,
    limit: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    /// With the name of the `#[label]`led rule that the token starts, or `NONE`.
    Takes(u16),
    Refuses,
    /// It takes a decision, which only the explorer can follow, or more than the limit of work.
    Unknown,
}

impl<'a> Outlook<'a> {
    #[inline]
    pub fn new(Site { tables, stack, row, .. }: Site<'a>, limit: usize) -> Self {
        let (top, under_top) = (None, Vec::new());
        Outlook { tables, stack, row, discarded: 0, top, under_top, work: 0, limit }
    }

    /// Moves on over `terminals`, and gives the verdict on the first that it does not take, or on
    /// the last.
    #[inline]
    pub fn of_all(&mut self, terminals: &[Terminal]) -> Verdict {
        let mut verdict = Verdict::Takes(NONE);
        for (at, terminal) in terminals.iter().enumerate() {
            let cell = self.tables.cell(self.row.into(), terminal.kind);
            verdict = self.along(cell, terminal.kind, &terminals[at..]);
            if terminal.kind == kind::END || !matches!(verdict, Verdict::Takes(_)) {
                break;
            }
        }
        verdict
    }

    /// What the way that starts with `cell` makes of the first of `terminals`, which it takes for
    /// `kind`.
    pub fn along(&mut self, mut cell: Cell, mut kind: u16, terminals: &[Terminal]) -> Verdict {
        let tables = self.tables;
        while self.work < self.limit {
            self.work += 1;
            let step = tables.step(cell);
            match step.op {
                Op::FAIL => return Verdict::Refuses,
                Op::ACCEPT => return Verdict::Takes(NONE),
                Op::TEST => {
                    let Some(found) = test::finds(tables, step, terminals) else { break };
                    cell = branch(tables, cell, found);
                    continue;
                }
                // A soft keyword is expected only as a keyword.
                Op::RETAG if terminals[0].origin == Origin::SUPPOSED => return Verdict::Refuses,
                Op::RETAG => kind = cell.next,
                op if op.decides() => break,
                op => {
                    self.discard(step.discard.into());
                    if matches!(op, Op::OPEN | Op::EMPTY) {
                        self.under_top.extend(self.top.replace(tables.gotos_of(step.resume)));
                    }
                    self.row = if step.shifts() { cell.next } else { self.goto(cell.next) };
                    // The end of input is there for as many ENDMARKERs as want it.
                    if step.shifts() && kind != kind::END {
                        return Verdict::Takes(step.detail);
                    }
                }
            }
            cell = tables.cell(self.row.into(), kind);
        }
        Verdict::Unknown
    }

    #[inline]
    fn goto(&mut self, column: u16) -> u16 {
        let gotos = self.top.unwrap_or_else(|| self.stack.under(self.discarded).gotos);
        let goto = self.tables.goto(gotos, column);
        self.discard(goto.discard.into());
        goto.next
    }

    #[inline]
    fn discard(&mut self, mut frames: usize) {
        while frames > 0 && self.top.is_some() {
            (self.top, frames) = (self.under_top.pop(), frames - 1);
        }
        self.discarded += frames;
    }
}

/// Remembers where the end of input has led from the frames of one parser's stack. A chain such as
/// `a ^ b ^ c` would else be followed all the way down after each of its tokens.
#[derive(Clone, Default)]
pub struct Endings {
    /// By height.
    known: Vec<Option<(Standing, bool)>>,
}

/// The token that the top frame starts at, that frame's gotos, the row, and the gap.
type Standing = (u32, u32, u16, u8);

impl Endings {
    /// Whether the input can end at `site` after this gap, unless that takes a decision.
    pub fn can_end(&mut self, site: Site<'_>, gap: u8) -> Option<bool> {
        let (mut outlook, mut passed) = (Outlook::new(site, 0), Vec::new());
        let end = [Terminal { gap, ..Terminal::new(kind::END, 0) }];
        self.known.resize(site.stack.height() + 1, None);
        let answer = loop {
            if outlook.top.is_none() {
                let (height, frame) =
                    (site.stack.height() - outlook.discarded, site.stack.under(outlook.discarded));
                let standing = (frame.start.token, frame.gotos, outlook.row, gap);
                if let Some((_, answer)) = self.known[height].filter(|it| it.0 == standing) {
                    break answer;
                }
                // The top frame is in another row each time.
                passed.extend((outlook.work > 0).then_some((height, standing)));
            }
            let cell = site.tables.cell(outlook.row.into(), kind::END);
            if site.tables.step(cell).op.decides() {
                return None;
            }
            outlook.limit = outlook.work + 1;
            match outlook.along(cell, kind::END, &end) {
                Verdict::Unknown => {}
                verdict => break verdict != Verdict::Refuses,
            }
        };
        passed
            .into_iter()
            .rev()
            .for_each(|(height, standing)| self.known[height] = Some((standing, answer)));
        Some(answer)
    }
}
