//! What each move does to the stack, and what it tells the output.

use pgen_tables::{Op, Step, Tables};

use super::{Driver, Frame, Output, Stack, Stop};
use crate::lexer::Terminal;

/// Has the compiler favour the other branches.
#[cold]
#[inline]
pub(super) fn is_rare() {}

impl<S: Stack> Driver<S> {
    /// Makes a move. Unless that takes the terminal, it gives the height of the frame in which it
    /// has completed a node.
    #[inline]
    pub(super) fn any_move(
        &mut self,
        step: Step,
        next: u16,
        terminal: Terminal,
        out: &mut impl Output,
    ) -> Result<Option<usize>, Stop> {
        let tables = self.tables;
        self.stack.make_room();
        out.make_room();
        let frame = match step.op {
            Op::OPEN | Op::EMPTY if self.nests_too_deep(step) => return Err(Stop::TooDeep),
            Op::SHIFT => {
                self.shift(step, terminal, out);
                (self.row, self.last_kind) = (next, terminal.kind);
                return Ok(None);
            }
            Op::OPEN => {
                self.open(tables, step, terminal, out);
                out.token(terminal);
                (self.row, self.last_kind) = (next, terminal.kind);
                return Ok(None);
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
        let height = self.stack.height();
        self.row = self.goto(tables, frame, next) as u16;
        Ok(Some(height))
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
