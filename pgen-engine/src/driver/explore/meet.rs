//! Joins the readings that come to the same place, or push the same frame, during a step.
//!
//! A place is a row, a frame and a [`Stage`]. The first reading there is noted as a visit and goes
//! on. A later one is compared with it, and either stops or takes over the visit.
//!
//! ```text
//! s: "i" s ["e" s] | "x";       i i x e x •      both ways end the outer s in the bottom frame
//! ```

use pgen_tables::{Cell, Step};

use super::agenda::{Next, Stage, Task};
use super::order::{Comparison, Verdict};
use super::step::Surroundings;
use super::trail::{EMPTY, Event, TrailId};
use super::visits::{Visit, hash};
use super::{Explorer, Head};

impl Explorer {
    /// Brings `task` to a place, and says whether it goes on. One that is better than the reading
    /// which came first does, and will beat that again wherever that has got to.
    #[inline(always)]
    pub(super) fn visit(
        &mut self,
        around: &Surroundings<'_>,
        task: &mut Task,
        stage: Stage,
    ) -> bool {
        let (head, from) = (task.head, task.since.map(|(visit, _)| visit));
        let moves = from.map_or(0, |from| self.agenda.visits[from].moves + 1);
        let hash = hash(head.row, head.frame);
        let mut next = self.agenda.visits.last(hash);
        while let Some(index) = next {
            let old = self.agenda.visits[index];
            self.work += 1;
            if (old.head.row, old.head.frame, old.stage) == (head.row, head.frame, stage)
                && let Some(trail) = self.meet(around, old.head.trail, head, stage)
            {
                if trail != old.head.trail {
                    (task.head.trail, task.since) = (trail, Some((index, trail)));
                    let visit = &mut self.agenda.visits[index];
                    (visit.head, visit.from, visit.moves) = (task.head, from, moves);
                }
                return trail != old.head.trail;
            }
            next = old.next;
        }
        let index = self.agenda.visits.add(hash, head, stage, from, moves);
        if matches!(stage, Stage::Shifted | Stage::Opens(..)) {
            self.agenda.done.push(index);
        }
        task.since = Some((index, head.trail));
        true
    }

    /// The trail that goes on where `new` meets `old`, unless both have to.
    #[inline(never)]
    fn meet(
        &mut self,
        around: &Surroundings<'_>,
        old: TrailId,
        new: Head,
        stage: Stage,
    ) -> Option<TrailId> {
        if !around.is_ranked {
            return Some(old);
        }
        let (tables, agenda, trails) = (around.tables, &mut self.agenda, [old, new.trail]);
        if let Some((winner, _)) = agenda.penalties.compare(&self.trails, &[trails], &mut self.work)
        {
            return Some(trails[winner]);
        }
        let under = |resume| (Some(tables.lists_under(tables.gotos_of(resume))), None);
        let (orders, role) = match stage {
            Stage::Opens(_, resume, _) => under(resume),
            Stage::Empties(cell, _) => under(tables.step(cell).resume),
            _ => {
                let info = tables.row_infos.try_get(new.row.into());
                (info.map(|it| it.orders), info.map(|it| it.role))
            }
        };
        let comparison = Comparison::new(tables, &self.trails, &mut agenda.lists, &mut self.work);
        match comparison.in_one_frame(
            trails,
            role,
            orders.into_iter().flat_map(|it| tables.list_at(it)),
        ) {
            Verdict::Winner(winner, None) => Some(trails[winner]),
            Verdict::Winner(winner, Some(doubt)) => {
                let event = Event::Doubt(self.trails.doubts.len() as u32);
                self.trails.doubts.push(doubt);
                Some(self.trails.add(trails[winner], event, around.position))
            }
            Verdict::Later => None,
            Verdict::Forgotten => {
                agenda.has_forgotten = true;
                Some(old)
            }
        }
    }

    /// Gives the reading of `task` the empty node that `cell` makes. All that get it in this step
    /// share one frame, so a latecomer has only to follow the tasks that have left that frame.
    #[inline(never)]
    pub(super) fn push_empty(&mut self, around: &Surroundings<'_>, task: Task, cell: Cell) {
        let (tables, at, stage) = (around.tables, around.position, Stage::Empties(cell, task.goal));
        let step = tables.step(cell);
        self.work += (self.agenda.opened.len() + self.agenda.leavers.len()) / 8;
        if let Some(frame) = self.agenda.frame_for(stage) {
            self.graph.add_edge(frame, task.head);
            for leaver in self.agenda.leavers.iter().filter(|it| it.head.frame == frame) {
                let join = Event::Join(step.resume % Step::NESTS, leaver.head.trail);
                let trail = self.trails.add(task.head.trail, join, at);
                let head = Head { frame: task.head.frame, trail, ..leaver.head };
                self.agenda.tasks.push(Task { head, ..*leaver });
            }
            return;
        }
        let frame = self.push_frame(around, step.resume, task.head, stage);
        let goto = tables.goto(tables.gotos_of(step.resume), cell.next);
        let trail = self.trails.add(EMPTY, Event::Node(step.detail, EMPTY), at);
        let new = Task::new(Head { row: goto.next, frame, trail }, task.goal, Next::Arrive);
        self.agenda.tasks.push(Task { discard: goto.discard, ..new });
    }

    /// Makes heads of the readings that have taken the terminal. Those that push the same frame for
    /// it become one.
    #[inline]
    pub(super) fn gather_heads(&mut self, around: &Surroundings<'_>) {
        self.heads.clear();
        for index in 0..self.agenda.done.len() {
            let Visit { mut head, stage, is_beaten, .. } =
                self.agenda.visits[self.agenda.done[index]];
            if is_beaten {
                continue;
            } else if let Stage::Opens(kind, resume, _) = stage {
                self.work += self.agenda.opened.len();
                if let Some(frame) = self.agenda.frame_for(stage) {
                    self.graph.add_edge(frame, head);
                    continue;
                }
                head.frame = self.push_frame(around, resume, head, stage);
                head.trail = self.trails.add(EMPTY, Event::Leaf(kind, 0), around.position + 1);
            }
            self.heads.push(head);
        }
        self.agenda.opened.iter().for_each(|&(frame, _)| self.graph.close(frame, around.base));
    }

    #[inline]
    fn push_frame(
        &mut self,
        around: &Surroundings<'_>,
        resume: u16,
        on: Head,
        stage: Stage,
    ) -> u32 {
        let frame = self.graph.push(around.tables.gotos_of(resume), resume >= Step::NESTS, on);
        self.agenda.opened.push((frame, stage));
        frame
    }
}
