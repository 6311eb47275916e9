//! Joins the readings that come to the same place, or push the same frame, during a step.
//!
//! A place is a row, a frame and a [`Stage`]. The first reading there is noted as a visit and goes
//! on. A later one is compared with it, and either stops or takes over the visit.
//!
//! ```text
//! s: "i" s ["e" s] | "x";       i i x e x •      both ways end the outer s in the bottom frame
//! ```

use pgen_core::table::{Cell, Tables};

use super::compare::{Meeting, Verdict};
use super::frames::{Edge, FrameId};
use super::scratch::{Next, Stage, Task};
use super::trail::{EMPTY, Event, FORK};
use super::visits::{Visit, hash};
use super::{Explorer, Head};
use crate::engine::driver::{Stack, gotos_of};

impl Explorer {
    /// Brings `head` to a place, and gives the number of its visit if it goes on. One that is
    /// better than the reading which came first does, and will beat that again wherever that has
    /// got to.
    #[inline(always)]
    pub(super) fn visit(
        &mut self,
        tables: &Tables,
        stack: &dyn Stack,
        head: &mut Head,
        stage: Stage,
    ) -> Option<u32> {
        let under = self.only_edge(stack, head.frame).map_or(head.frame, |edge| edge.parent);
        let hash = hash(head.row, under);
        let mut next = self.scratch.visits.last(hash);
        while let Some(index) = next {
            let visit = self.scratch.visits[index];
            self.work += 1;
            if (visit.head.row, visit.stage) == (head.row, stage)
                && let Some(is_better) = self.meet(tables, stack, visit.head, head, stage)
            {
                if is_better {
                    self.scratch.visits[index].head = *head;
                }
                return is_better.then_some(index);
            }
            next = visit.next;
        }
        let index = self.scratch.visits.add(hash, *head, stage);
        if matches!(stage, Stage::Shifted | Stage::Opens(..)) {
            self.scratch.done.push(index);
        }
        Some(index)
    }

    /// The edge of a frame that will never have another.
    #[inline(always)]
    pub(super) fn only_edge(&mut self, stack: &dyn Stack, frame: FrameId) -> Option<Edge> {
        let edge = self.frames.edge(frame, stack, &mut self.trails);
        (self.frames.edge_after(edge).is_none() && !self.scratch.is_new(frame)).then_some(edge)
    }

    /// Whether `new` takes the place of `old`, unless both have to go on.
    #[inline(never)]
    fn meet(
        &mut self,
        tables: &Tables,
        stack: &dyn Stack,
        old: Head,
        new: &mut Head,
        stage: Stage,
    ) -> Option<bool> {
        let at = FORK + self.ahead as u32;
        let resume = |gotos: u32| gotos as usize / usize::from(tables.header().goto_stride);
        let info = tables.row_infos.try_get(new.row.into());
        let (mut orders, mut role) = (info.map(|it| it.orders), info.map(|it| it.role));
        let pushed = match stage {
            Stage::Opens(_, gotos) => Some(gotos),
            Stage::Empties(cell, ..) => Some(gotos_of(tables, tables.step(cell))),
            _ => None,
        };
        if let Some(gotos) = pushed {
            (orders, role) = (Some(tables.resume_orders.get(resume(gotos))), None);
        }
        let mut meeting = Meeting { trails: [old.trail, new.trail], under: None, orders, role, at };
        if old.frame != new.frame {
            // Frames that differ only in where they start have the same future too.
            let edges = [self.only_edge(stack, old.frame)?, self.only_edge(stack, new.frame)?];
            let gotos = self.frames.gotos(new.frame);
            if edges[0].parent != edges[1].parent
                || [old.frame, new.frame].contains(&edges[0].parent)
                || self.frames.gotos(old.frame) != gotos
            {
                return None;
            }
            let is_child = info.is_some_and(|it| it.is_innermost == 1) && role.is_some();
            meeting.orders = is_child.then(|| tables.resume_orders.get(resume(gotos)));
            meeting.under = Some(edges.map(|edge| edge.trail));
        }
        let (verdict, work) = self.scratch.comparer.compare(tables, &self.trails, meeting);
        self.work += work;
        let Verdict { winner, doubt } = verdict?;
        let Some(doubt) = doubt else { return Some(winner == 1) };
        let event = Event::Doubt(self.trails.doubts.len() as u32);
        self.trails.doubts.push(doubt);
        let kept = [old, *new][winner];
        *new = Head { trail: self.trails.add(kept.trail, event, at), ..kept };
        Some(true)
    }

    /// Gives the reading of `task` the empty node that `cell` makes. All that get it in this step
    /// share one frame, so a latecomer has only to follow the tasks that have left that frame.
    #[inline(never)]
    pub(super) fn push_empty(&mut self, tables: &Tables, task: Task, cell: Cell) {
        let (Head { frame: parent, trail: before, .. }, at) = (task.head, FORK + self.ahead as u32);
        let stage = Stage::Empties(cell, task.quest);
        self.work += (self.scratch.opened.len() + self.scratch.leavers.len()) / 8;
        if let Some(frame) = self.scratch.frame_for(stage) {
            self.frames.add_edge(frame, parent, before);
            for leaver in self.scratch.leavers.iter().filter(|it| it.head.frame == frame) {
                let trail = self.trails.add(before, Event::Join(leaver.head.trail), at);
                let head = Head { frame: parent, trail, ..leaver.head };
                self.scratch.tasks.push(Task { head, ..*leaver });
            }
            return;
        }
        let step = tables.step(cell);
        let frame = self.frames.push(gotos_of(tables, step), parent, before);
        let goto = tables.gotos.get(gotos_of(tables, step) as usize + usize::from(cell.next));
        let trail = self.trails.add(EMPTY, Event::Node(step.detail, EMPTY), at);
        let (head, discard) = (Head { row: goto.next, frame, trail }, goto.discard);
        self.scratch.tasks.push(Task { head, discard, next: Next::Arrive, since: None, ..task });
        self.scratch.opened.push((frame, stage));
    }

    /// Makes heads of the readings that have taken the terminal. Those that push the same frame for
    /// it become one.
    #[inline(always)]
    pub(super) fn gather_heads(&mut self) {
        self.heads.clear();
        self.scratch.opened.drain(..).for_each(|(frame, _)| self.frames.close(frame));
        for &index in &self.scratch.done {
            let Visit { mut head, stage, .. } = self.scratch.visits[index];
            if let Stage::Opens(kind, gotos) = stage {
                self.work += self.scratch.opened.len();
                if let Some(frame) = self.scratch.frame_for(stage) {
                    self.frames.add_edge(frame, head.frame, head.trail);
                    continue;
                }
                head.frame = self.frames.push(gotos, head.frame, head.trail);
                self.scratch.opened.push((head.frame, stage));
                head.trail =
                    self.trails.add(EMPTY, Event::Leaf(kind), FORK + 1 + self.ahead as u32);
            }
            self.heads.push(head);
        }
    }
}
