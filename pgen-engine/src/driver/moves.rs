//! What each move does to the stack, and what it tells the output.

use pgen_tables::{Cell, Op, Step, Tables};

use super::{Driver, Frame, Output, Stack, Stop};
use crate::lexer::Terminal;

/// Where a move has led.
#[derive(Clone, Copy)]
pub(super) struct Moved {
    pub row: usize,
    pub took_terminal: bool,
}

impl<S: Stack> Driver<S> {
    /// Makes a move that no table has chosen, and says whether the driver can go on.
    pub fn force(&mut self, cell: Cell, terminal: Terminal, out: &mut impl Output) -> bool {
        self.count_frame();
        let moved = self.any_move(self.tables.step(cell), cell.next, terminal, out);
        if moved.is_ok_and(|moved| moved.took_terminal) {
            self.last_kind = terminal.kind;
        }
        moved.map(|moved| self.row = moved.row as u16).is_ok()
    }

    /// Makes a move, unless it is a rare one or would allocate. [`Driver::common_moves`] spells the
    /// same out, which is faster where the step is no constant.
    #[inline(always)]
    pub(super) fn common_move(
        &mut self,
        tables: &Tables,
        step: Step,
        next: u16,
        terminal: Terminal,
        out: &mut impl Output,
    ) -> Option<Moved> {
        if step.op.is(Op::FINISH) && out.has_room() {
            let frame = self.finish(step, out);
            return Some(Moved { row: self.goto(tables, frame, next), took_terminal: false });
        } else if step.op.is(Op::OPEN) && self.has_room() {
            self.open(tables, step, terminal, out);
            out.token(terminal);
        } else if step.op.is(Op::SHIFT) {
            self.shift(step, terminal, out);
        } else {
            return None;
        }
        Some(Moved { row: next.into(), took_terminal: true })
    }

    #[inline]
    pub(super) fn any_move(
        &mut self,
        step: Step,
        next: u16,
        terminal: Terminal,
        out: &mut impl Output,
    ) -> Result<Moved, Stop> {
        let (tables, taken) = (self.tables, Moved { row: next.into(), took_terminal: true });
        self.stack.make_room();
        out.make_room();
        let frame = match step.op {
            Op::OPEN | Op::EMPTY if self.nests_too_deep(step) => return Err(Stop::TooDeep),
            Op::SHIFT => {
                self.shift(step, terminal, out);
                return Ok(taken);
            }
            Op::OPEN => {
                self.open(tables, step, terminal, out);
                out.token(terminal);
                return Ok(taken);
            }
            Op::RETURN => self.stack.top(),
            Op::FINISH | Op::RELABEL => self.finish(step, out),
            Op::EMPTY => {
                self.count_frame();
                let frame = self.open(tables, step, terminal, out);
                out.node(step.detail, frame.start);
                frame
            }
            Op::ACCEPT => {
                out.place_root(step.role);
                return Err(Stop::Accepted);
            }
            _ => return Err(Stop::Failed),
        };
        if step.op == Op::RELABEL {
            out.relabel(tables);
        }
        Ok(Moved { row: self.goto(tables, frame, next), took_terminal: false })
    }

    #[inline(always)]
    pub(super) fn shift(&mut self, step: Step, terminal: Terminal, out: &mut impl Output) {
        out.place(step.role);
        self.discard_before(step);
        out.mark(terminal, self.stack.height());
        out.token(terminal);
    }

    /// Most steps discard nothing. With a branch, the stack's height need not wait for the step.
    #[inline(always)]
    fn discard_before(&mut self, step: Step) {
        #[cold]
        #[inline]
        fn is_rare() {}

        if step.discard != 0 {
            is_rare();
            self.stack.discard(step.discard.into());
        }
    }

    /// The row after a node of `machine` that started in `frame`, the top one.
    #[inline(always)]
    pub(super) fn goto(&mut self, tables: &Tables, frame: Frame, machine: u16) -> usize {
        let goto = tables.goto(frame.gotos, machine);
        self.stack.discard(goto.discard.into());
        goto.next.into()
    }

    /// Makes the node that started in a frame, and returns that frame.
    #[inline(always)]
    pub(super) fn finish(&mut self, step: Step, out: &mut impl Output) -> Frame {
        out.place(step.role);
        self.discard_before(step);
        let frame = self.stack.top();
        out.node(step.detail, frame.start);
        frame
    }

    /// Pushes a frame that starts at `terminal`, and returns it.
    #[inline(always)]
    pub(super) fn open(
        &mut self,
        tables: &Tables,
        step: Step,
        terminal: Terminal,
        out: &mut impl Output,
    ) -> Frame {
        out.place(step.role);
        self.discard_before(step);
        let frame = Frame {
            start: out.mark(terminal, self.stack.height()),
            depth: self.stack.top().depth + u32::from(step.resume / Step::NESTS),
            gotos: tables.gotos_of(step.resume),
        };
        self.stack.push(frame);
        frame
    }

    fn nests_too_deep(&self, step: Step) -> bool {
        self.stack.under(step.discard.into()).depth + u32::from(step.resume / Step::NESTS)
            > self.max_depth
    }
}
