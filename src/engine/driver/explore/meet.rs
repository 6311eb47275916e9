//! Joins the readings that come to the same place, or push the same frame, during a step.

use pgen_core::table::Tables;

use super::compare::{Meeting, Verdict};
use super::frames::Edge;
use super::scratch::{BUCKETS, Next, Scratch, Stage, Task, Visit};
use super::trail::{EMPTY, Event, FORK};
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
        let parent = self.frames.edge(head.frame, stack, &mut self.trails).parent;
        let bucket = (usize::from(head.row) + parent as usize) % BUCKETS;
        let mut index = self.scratch.buckets[bucket] as usize;
        while let Some(&visit) = self.scratch.visits.get(index.wrapping_sub(1)) {
            self.work += 1;
            if (visit.head.row, visit.stage) == (head.row, stage)
                && let Some(is_better) = self.meet(tables, stack, visit.head, head, stage)
            {
                if is_better {
                    self.scratch.visits[index - 1].head = *head;
                }
                return is_better.then_some(index as u32);
            }
            index = visit.next as usize;
        }
        let Scratch { visits, buckets, done, .. } = &mut self.scratch;
        if matches!(stage, Stage::Shifted | Stage::Opens(..)) {
            done.push(visits.len() as u32);
        }
        let next = core::mem::replace(&mut buckets[bucket], visits.len() as u32 + 1);
        visits.push(Visit { head: *head, stage, next });
        Some(visits.len() as u32)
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
        let resume = |gotos: u32| gotos as usize / usize::from(tables.header().machines);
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
            let mut edge = |frame| self.frames.edge(frame, stack, &mut self.trails);
            let edges = [edge(old.frame), edge(new.frame)];
            let gotos = self.frames.gotos(new.frame);
            let is_only = |edge: &Edge| self.frames.edge_after(*edge).is_none();
            if edges[0].parent != edges[1].parent
                || [old.frame, new.frame].contains(&edges[0].parent)
                || self.frames.gotos(old.frame) != gotos
                || !edges.iter().all(is_only)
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
        let Some(doubt) = doubt.filter(|_| !self.trails.has_doubt(meeting.trails[winner])) else {
            return Some(winner == 1);
        };
        let event = Event::Doubt(self.trails.doubts.len() as u32);
        self.trails.doubts.push(doubt);
        let kept = [old, *new][winner];
        *new = Head { trail: self.trails.add(kept.trail, event, at), ..kept };
        Some(true)
    }

    /// Pushes the frames for empty nodes. A frame can gain no edge once a reading may have left it,
    /// which is why they have waited for each other.
    #[inline(never)]
    pub(super) fn make_empties(&mut self, tables: &Tables) {
        let Scratch { visits, empties, opened, tasks, .. } = &mut self.scratch;
        opened.clear();
        for Visit { head, stage, .. } in empties.drain(..).map(|index| visits[index as usize]) {
            let Stage::Empties(cell, kind, is_keyword) = stage else { continue };
            self.work += opened.len();
            if let Some(&(frame, _)) = opened.iter().find(|it| it.1 == stage) {
                self.frames.add_edge(frame, head.frame, head.trail);
                continue;
            }
            let (step, at) = (tables.step(cell), FORK + self.ahead as u32);
            let frame = self.frames.push(gotos_of(tables, step), head.frame, head.trail);
            let goto = tables.gotos.get(gotos_of(tables, step) as usize + usize::from(cell.next));
            let trail = self.trails.add(EMPTY, Event::Node(step.detail, EMPTY), at);
            let (head, discard) = (Head { row: goto.next, frame, trail }, goto.discard);
            tasks.push(Task {
                head,
                kind,
                is_keyword,
                discard,
                next: Next::Arrive,
                since: (0, EMPTY),
            });
            opened.push((frame, stage));
        }
    }

    /// Makes heads of the readings that have taken the terminal. Those that push the same frame for
    /// it become one.
    #[inline(always)]
    pub(super) fn gather_heads(&mut self) {
        let Scratch { visits, done, opened, .. } = &mut self.scratch;
        self.heads.clear();
        opened.clear();
        for &index in done.iter() {
            let Visit { mut head, stage, .. } = visits[index as usize];
            if let Stage::Opens(kind, gotos) = stage {
                self.work += opened.len();
                if let Some(&(frame, _)) = opened.iter().find(|it| it.1 == stage) {
                    self.frames.add_edge(frame, head.frame, head.trail);
                    continue;
                }
                head.frame = self.frames.push(gotos, head.frame, head.trail);
                opened.push((head.frame, stage));
                head.trail =
                    self.trails.add(EMPTY, Event::Leaf(kind), FORK + 1 + self.ahead as u32);
            }
            self.heads.push(head);
        }
    }
}
