//! What a parser would make of some tokens, read off the tables without making a move.
//!
//! Most tokens only end some nodes, and are then taken or refused. To follow that takes a row and a
//! few frames more than the stack has, and no copy of the parser.

use alloc::vec::Vec;

use pgen_tables::{Cell, NONE, Op, Tables, kind};

use super::{Site, View, branch, test};
use crate::lexer::{Origin, Terminal};

/// A parser, as it would be after some tokens.
pub struct Outlook<'a> {
    tables: &'a Tables,
    stack: View<'a>,
    /// It may be set back to any that it has had.
    pub configuration: Configuration,
    /// The frames that have been pushed and then covered, each with the one under it.
    covered: Vec<(u32, Option<u32>)>,
    /// After [`Verdict::Unknown`]: the cell that it has not followed, and the terminal's kind there.
    pub held: (Cell, u16),
    /// How many cells it has followed, and how many it may.
    pub work: usize,
    limit: usize,
}

/// A row and a stack, told by how they differ from the driver's.
#[derive(Clone, Copy, Default)]
pub struct Configuration {
    pub row: u16,
    /// How many of the driver's frames are gone.
    discarded: u32,
    /// The gotos of the last frame that has been pushed, and the index of the covered one under it. Mostly
    /// there is just one, which then needs no memory.
    top: Option<(u32, Option<u32>)>,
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
        let configuration = Configuration { row, discarded: 0, top: None };
        let (covered, held) = (Vec::new(), (Cell { step: 0, next: 0 }, 0));
        Outlook { tables, stack, configuration, covered, held, work: 0, limit }
    }

    /// Moves on over `terminals`, and gives the verdict on the first that it does not take, or on
    /// the last.
    #[inline]
    pub fn of_all(&mut self, terminals: &[Terminal]) -> Verdict {
        let mut verdict = Verdict::Takes(NONE);
        for (at, terminal) in terminals.iter().enumerate() {
            let cell = self.tables.cell(self.configuration.row.into(), terminal.kind);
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
                        self.push(tables.gotos_of(step.resume));
                    }
                    self.configuration.row =
                        if step.shifts() { cell.next } else { self.goto(cell.next) };
                    // The end of input is there for as many ENDMARKERs as want it.
                    if step.shifts() && kind != kind::END {
                        return Verdict::Takes(step.detail);
                    }
                }
            }
            cell = tables.cell(self.configuration.row.into(), kind);
        }
        self.held = (cell, kind);
        Verdict::Unknown
    }

    #[inline]
    fn goto(&mut self, column: u16) -> u16 {
        let Configuration { top, discarded, .. } = self.configuration;
        let gotos = top.map_or_else(|| self.stack.under(discarded as usize).gotos, |top| top.0);
        let goto = self.tables.goto(gotos, column);
        self.discard(goto.discard.into());
        goto.next
    }

    #[inline]
    fn push(&mut self, gotos: u32) {
        let under = self.configuration.top.map(|top| {
            self.covered.push(top);
            self.covered.len() as u32 - 1
        });
        self.configuration.top = Some((gotos, under));
    }

    #[inline]
    fn discard(&mut self, mut frames: u32) {
        let Configuration { top, discarded, .. } = &mut self.configuration;
        while frames > 0
            && let Some((_, under)) = *top
        {
            (*top, frames) = (under.map(|index| self.covered[index as usize]), frames - 1);
        }
        *discarded += frames;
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
            let Configuration { row, discarded, top } = outlook.configuration;
            if top.is_none() {
                let (height, frame) = (
                    site.stack.height() - discarded as usize,
                    site.stack.under(discarded as usize),
                );
                let standing = (frame.start.token, frame.gotos, row, gap);
                if let Some((_, answer)) = self.known[height].filter(|it| it.0 == standing) {
                    break answer;
                }
                // The top frame is in another row each time.
                passed.extend((outlook.work > 0).then_some((height, standing)));
            }
            let cell = site.tables.cell(row.into(), kind::END);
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
