//! Has the table driver do what a compiled parser cannot.
//!
//! The functions note the resume of each frame that they push, and know their row. So the driver can
//! be put where it would have been, and sees the same nodes around it.
//!
//! A decision may settle later ones too. The driver keeps those choices, and the functions ask it at
//! each decision until they are used up. So a long chain of decisions is still explored once.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::{Cell, Op, Step, kind};

use super::{Descent, NO};
use crate::actions::{Actions, ChildRoom, DepthRoom, Depths, Evaluator};
use crate::driver::{
    Consumer, Driver, Frame, Frames, Goal, Parse, Silent, Speculation, Stack, Stop,
};
use crate::lexer::{Lexer, StoredToken, Stream, Terminal, TokenList};
use crate::run::Text;
use crate::store::Builder;

/// How many bytes the lexer reads at first. Most decisions and deep nodes are short.
const FIRST_BATCH: usize = 8;

pub(super) struct Handover {
    pub driver: Driver<Frames<'static>>,
    list: TokenList,
    /// The token that the cursor has found last with the driver's help, and where it starts.
    known: Option<(usize, StoredToken)>,
}

/// How the driver parses the node of some function.
pub struct Node {
    /// Its rule.
    pub rule: u16,
    /// For each kind of token, the first move: the row that a shift leads to and `NO`, or else the
    /// column and the production of an empty node.
    pub starts: &'static [[u16; 3]],
    /// The columns that it can have.
    pub ends: &'static [u16],
}

impl<'i> Descent<'_, 'i> {
    /// The driver, with the first `frames` frames, in `row`.
    fn handover(&mut self, frames: usize, row: u16) -> Box<Handover> {
        let tables = &self.run.language.tables;
        let new = || {
            let mut driver = self.run.driver();
            driver.is_impatient = tables.has_threads();
            Box::new(Handover { driver, list: TokenList::new(tables), known: None })
        };
        let mut handover = self.handover.take().unwrap_or_else(new);
        let driver = &mut handover.driver;
        driver.stack.restore(1);
        driver.forget_frames();
        for &resume in &self.resumes[..frames] {
            let depth = driver.stack.top().depth + u32::from(resume / Step::NESTS);
            driver.stack.make_room();
            driver.stack.push(Frame { depth, gotos: tables.gotos_of(resume), ..Frame::default() });
        }
        (driver.row, driver.held, driver.taken, driver.last_kind) =
            (row, None, self.taken, self.last_kind);
        handover.list.truncate(0);
        handover.list.start = self.at as u32;
        handover
    }

    fn take_over(&mut self, handover: Box<Handover>) {
        (self.taken, self.last_kind) = (handover.driver.taken, handover.driver.last_kind);
        self.is_replaying = handover.driver.is_replaying();
        self.handover = Some(handover);
    }

    /// Finds the next token where that depends on what the nodes around the top one can take.
    #[cold]
    #[inline(never)]
    pub fn contested_token(&mut self, frames: usize, row: u16) -> u16 {
        let mut handover = self.handover(frames, row);
        let Handover { driver, list, known } = &mut *handover;
        let token = known.filter(|known| known.0 == self.at).map_or_else(
            || {
                let gap = self.gap();
                let can_take =
                    &mut |kind| driver.can_take(&mut list.terminals, kind, gap, &|_, _| None);
                self.with_cursor(|cursor| cursor.next_token(false, can_take))
            },
            |known| known.1,
        );
        self.remember(known, token);
        self.take_over(handover);
        self.end = token.end as usize;
        token.kind
    }

    /// Has later states get the same token. They cannot tell what a test has ruled out before them.
    fn remember(&mut self, known: &mut Option<(usize, StoredToken)>, token: StoredToken) {
        if self.run.language.tables.has_contextual_tokens() {
            (*known, self.reach) = (Some((self.at, token)), self.reach.max(self.at + 1));
        }
    }

    /// Makes the decision at `cell` of `row`, and gives the index of the one of `leaves` that it
    /// leads to. The token that has been found is of the first kind, and is read as the second.
    #[inline(never)]
    pub fn decide(
        &mut self,
        frames: usize,
        (row, cell): (u16, Cell),
        kinds: [u16; 2],
        leaves: &[Cell],
    ) -> u16 {
        let mut handover = self.handover(frames, row);
        let Handover { driver, list, .. } = &mut *handover;
        (driver.held, driver.goal) = (Some((cell, kinds[1])), Goal::Decision);
        list.tokens.push(StoredToken::new(kinds[0], self.end));
        let (stop, _) = self.drive(driver, list, kinds[0], &mut Silent::default());
        let leaf = driver.held.filter(|_| matches!(stop, Stop::Reached(_))).map(|held| held.0);
        if let Some(leaf) = leaf {
            let (tables, step) = (driver.tables, driver.tables.step(leaf));
            let next = if step.op == Op::RETAG {
                tables.step(tables.cell(row.into(), leaf.next))
            } else {
                step
            };
            // The functions forget that a soft keyword is a name, and so meet other decisions.
            if (step.op == Op::RETAG || kinds[0] != kinds[1])
                && !next.shifts()
                && !next.op.decides()
            {
                driver.forget_decision();
            }
        }
        self.take_over(handover);
        leaves.iter().position(|&it| Some(it) == leaf).map_or(NO, |index| index as u16)
    }

    /// Runs `driver` to its goal, and moves on to the terminal that it has not taken, which it gives.
    /// The last of the list's tokens is the one that has been found, unless `kind` is `NO`.
    fn drive(
        &mut self,
        driver: &mut Driver<Frames<'static>>,
        list: &mut TokenList,
        kind: u16,
        consumer: &mut dyn Consumer,
    ) -> (Stop, Terminal) {
        let (run, taken, mut cursor) = (self.run, driver.taken, self.lend_cursor());
        let (tables, input) = (&run.language.tables, cursor.input);
        if kind != NO {
            cursor.state.at = self.end;
            cursor.state.modes.pass(tables, kind, self.end);
        }
        let stream = Stream::new(tables, input, Lexer::Cursor(cursor, FIRST_BATCH), None);
        let mut parse = Parse::new(run.language, stream, (list, self.gap_start()), consumer);
        parse.list_terminals();
        let mut stop = driver.drive(&mut parse);
        // The tables would have tried the favourites first, and so need not have explored.
        if matches!(stop, Stop::Unranked | Stop::TooComplex)
            && driver.speculation == Speculation::None
        {
            let succeeds = run.speculation_succeeds(Text::new(self.text));
            if succeeds {
                driver.speculation = Speculation::Allowed;
            }
            if core::mem::take(&mut driver.is_impatient) || succeeds {
                driver.forget_decision();
                stop = driver.drive(&mut parse);
            }
        }
        let (list, gaps) = (&*parse.list, parse.gaps);
        let next = list.terminals.get(parse.next).copied().unwrap_or_default();
        if matches!(stop, Stop::Reached(_)) {
            let before = &list.tokens[..next.index as usize];
            let last = before.iter().rfind(|token| token.kind < tables.header().significant);
            if driver.taken > taken {
                self.last = last.map_or(list.start, |token| token.end) as usize;
            }
            if let Some(end) = gaps.and_then(|gaps| gaps.end).filter(|_| next.kind == kind::END) {
                self.last_with_text = end;
            }
            Range { start: self.at, end: self.end } = list.span_of(next);
        }
        if let Lexer::Cursor(cursor, _) = &mut parse.stream.lexer {
            self.take_back(cursor);
        }
        (stop, next)
    }

    /// Parses the node in the frame with this number, which starts with a token of this kind.
    /// `tokens` are the consumer's so far, and `role` is the one that its last child has.
    #[inline(never)]
    fn node(
        &mut self,
        (node, frame, kind): (&'static Node, usize, u16),
        (tokens, role): (&mut Vec<StoredToken>, u16),
        consumer: &mut dyn Consumer,
    ) -> Option<()> {
        let &[_, next, production] = node.starts.iter().find(|start| start[0] == kind)?;
        let (op, kind) = if production == NO { (Op::OPEN, kind) } else { (Op::EMPTY, NO) };
        let step =
            Step { op, discard: 0, resume: self.resumes[frame - 1], role, detail: production };
        let mut handover = self.handover(frame - 1, 0);
        let Handover { driver, list, known } = &mut *handover;
        core::mem::swap(&mut list.tokens, tokens);
        let token = StoredToken::new(kind, if kind == NO { self.at } else { self.end });
        let mut stop = driver.force(step, next, token, list, consumer);
        if kind == kind::END {
            self.keep_gap();
        }
        if kind != NO {
            (self.last, driver.taken) = (self.end, driver.taken + 1);
        }
        if stop == Stop::Reached(next) && (kind != NO || !node.ends.contains(&next)) {
            let lookahead;
            driver.goal = Goal::Node(frame + 1, node.ends);
            (stop, lookahead) = self.drive(driver, list, kind, consumer);
            if driver.held.is_some_and(|held| held.1 != lookahead.kind) {
                driver.forget_decision();
            }
            self.remember(known, StoredToken::new(lookahead.kind, self.end));
            list.truncate(lookahead.index as usize);
        }
        core::mem::swap(&mut list.tokens, tokens);
        self.take_over(handover);
        let Stop::Reached(column) = stop else { return None };
        self.column = column;
        Some(())
    }

    /// Has the driver parse a `node` into `builder`: see [`Descent::node`].
    #[cold]
    pub fn tree_by_tables(
        &mut self,
        node: (&'static Node, usize, u16),
        builder: &mut Builder,
    ) -> Option<()> {
        let (role, mut tokens) = (builder.last_role(), core::mem::take(&mut builder.tokens));
        let result = self.node(node, (&mut tokens, role), builder);
        builder.tokens = tokens;
        result
    }

    /// Has the driver parse a `node` and run its actions, which leave its value with `actions`.
    #[cold]
    #[inline(never)]
    pub fn value_by_tables<A: Actions<'i, C>, C: ?Sized>(
        &mut self,
        node: (&'static Node, usize, u16),
        actions: &mut A,
        context: &mut C,
    ) -> Option<()> {
        let (room, depth_room) = (&mut ChildRoom::default(), &mut DepthRoom::default());
        let (tables, start, depths) =
            (&self.run.language.tables, self.at, Depths::new(self.gauge, depth_room));
        let mut evaluator =
            Evaluator::new(tables, (self.text, self.offset), actions, context, room, depths);
        evaluator.start_after(self.last);
        let result = self.node(node, (&mut Vec::new(), 0), &mut evaluator);
        if result.is_some() {
            evaluator.end_node(node.0.rule, self.span(start).end);
        }
        self.failure = evaluator.failure.take();
        (self.gauge, self.deepest) = evaluator.depth();
        result.filter(|()| self.failure.is_none())
    }
}
