//! Drops the heads that are sure to lose, although they have not met a better one.
//!
//! A head stands for a reading along each way from its frame to the bottom. It is of no use if
//! another head in the same row has, for each of those ways, a way through frames with the same
//! gotos, and a better reading along it. The two then take the same inputs from here on.
//!
//! ```text
//! e: e "~" e ["^" e] | e "&" e | "x";         x ~₁ x & x ~₂ x & x ~₃ x & •
//!
//!   head in [~₃]     one "~" open: ₃      two: ₂ ₃      three: ₁ ₂ ₃
//!   head in [~₂]     one "~" open: ₂      two: ₁ ₂                      has each penalty sooner
//! ```
//!
//! The proof goes down both graphs in pairs of edges. An edge remembers the one that it has beaten,
//! so in a chain like this each proof ends at the one before it.

use alloc::vec::Vec;

use pgen_tables::Tables;

use super::Explorer;
use super::agenda::{Agenda, Stage};
use super::graph::{BOTTOM, EdgeId, FrameId};
use super::order::Comparison;
use super::step::Surroundings;
use super::trail::TrailId;

/// How many pairs of edges one proof may look at. This also bounds its recursion.
const PAIRS: u32 = 48;
/// A head is held against so many heads of its row, among so many of those before it.
const RIVALS: usize = 3;
const NEIGHBOURS: usize = 64;
/// In place of the position at which a penalty decides: none does, and order has.
const BY_ORDER: u32 = u32::MAX;

/// What lies on a frame.
#[derive(Clone, Copy)]
enum Above {
    /// No frame: the head is in this row.
    Row(u16),
    /// A frame with these gotos.
    Frame(u32),
}

impl Explorer {
    /// Marks those of the readings which have taken the terminal that others are sure to beat.
    #[inline]
    pub(super) fn prune(&mut self, around: &Surroundings<'_>) {
        for next in 1..self.agenda.done.len() {
            // Tables without forks do not say what lies under a frame.
            if self.rivals_of(next).next().is_some() && around.tables.forks.count() > 0 {
                self.hold_against_rivals(around, next);
            }
        }
    }

    /// The earlier heads that the one at `next` among those that are done is held against. A head
    /// that is beaten still counts, since what beats it beats all that it does.
    #[inline]
    fn rivals_of(&self, next: usize) -> impl Iterator<Item = u32> {
        let Agenda { visits, done, .. } = &self.agenda;
        let key = |id: u32| (visits[id].head.row, visits[id].stage);
        let neighbours = done[..next].iter().rev().take(NEIGHBOURS).copied();
        neighbours.filter(move |&id| key(id) == key(done[next])).take(RIVALS)
    }

    fn hold_against_rivals(&mut self, around: &Surroundings<'_>, next: usize) {
        let (id, rivals) = (self.agenda.done[next], Vec::from_iter(self.rivals_of(next)));
        if rivals.iter().any(|&rival| self.is_better(around, [rival, id])) {
            self.agenda.visits[id].is_beaten = true;
            return;
        }
        for rival in rivals {
            self.agenda.visits[rival].is_beaten |= self.is_better(around, [id, rival]);
        }
    }

    /// Whether the head of the first visit is sure to beat that of the second.
    fn is_better(&mut self, around: &Surroundings<'_>, pair: [u32; 2]) -> bool {
        let heads = pair.map(|id| self.agenda.visits[id].head);
        let above = match self.agenda.visits[pair[0]].stage {
            Stage::Opens(_, resume) => Above::Frame(around.tables.gotos_of(resume)),
            _ => Above::Row(heads[0].row),
        };
        let (frames, trails) = (heads.map(|it| it.frame), heads.map(|it| it.trail));
        frames[0] != frames[1]
            && self.covers(around, frames, trails, above, &mut { PAIRS }).is_some()
    }

    /// If each way down from the second frame loses to one from the first, the last position at
    /// which any of them does. `trails` are the frames' own, and `path` has those above them.
    fn covers(
        &mut self,
        around: &Surroundings<'_>,
        frames: [FrameId; 2],
        trails: [TrailId; 2],
        above: Above,
        fuel: &mut u32,
    ) -> Option<u32> {
        let [one, other] = frames.map(|frame| self.graph.edge(frame, around.base));
        // The frames that this step has pushed have no height yet, and can wait for the next.
        if frames.contains(&BOTTOM)
            || frames.iter().any(|&frame| self.agenda.is_new(frame))
            || one.is_linear && one.height != other.height
            || !have_one_future(around.tables, [one.gotos, other.gotos], above)
        {
            return None;
        }
        self.agenda.path.push(trails);
        let (mut pair, mut latest) = (frames, 0);
        let result = loop {
            let position = self.beats(around, pair, above, fuel);
            let [winners, losers] = pair.map(|edge| self.graph.edge(edge, around.base).next());
            latest = latest.max(position.unwrap_or(0));
            pair = match (position, winners, losers) {
                (Some(_), _, Some(loser)) => [frames[0], loser],
                (Some(_), _, None) => break Some(latest),
                (None, Some(winner), _) if *fuel > 0 => [winner, pair[1]],
                (None, ..) => break None,
            };
        };
        self.agenda.path.pop();
        result
    }

    /// The same for the ways that start with these edges.
    fn beats(
        &mut self,
        around: &Surroundings<'_>,
        pair: [EdgeId; 2],
        above: Above,
        fuel: &mut u32,
    ) -> Option<u32> {
        (*fuel, self.work) = (fuel.checked_sub(1)?, self.work + 1);
        let (tables, edges) = (around.tables, pair.map(|edge| self.graph.edge(edge, around.base)));
        let (parents, trails) = (edges.map(|it| it.parent), edges.map(|it| it.trail));
        if parents[0] == parents[1] {
            if !around.is_ranked {
                return Some(0);
            }
            let (agenda, work) = (&mut self.agenda, &mut self.work);
            agenda.path.push(trails);
            let verdict = agenda.penalties.compare(&self.trails, &agenda.path, work);
            agenda.path.pop();
            if let Some((winner, position)) = verdict {
                return (winner == 0).then_some(position);
            }
            let makes_one_child = match above {
                Above::Row(row) => tables.row_infos.try_get(row.into())?.is_innermost == 1,
                Above::Frame(gotos) => tables.columns_under(gotos).next().is_some(),
            };
            let open = makes_one_child.then_some(around.position);
            let orders =
                edges.iter().flat_map(|edge| tables.list_at(tables.lists_under(edge.gotos)));
            let comparison = Comparison::new(tables, &self.trails, &mut agenda.lists, work);
            return (comparison.under_like_frames(trails, open, orders)? == 0).then_some(BY_ORDER);
        }
        let is_plain =
            !self.agenda.path.as_flattened().iter().any(|&it| self.trails.has_penalty(it));
        match edges[0].beats(pair[1]) {
            Some(true) => return Some(0),
            Some(false) if is_plain => return Some(BY_ORDER),
            _ => {}
        }
        let position = self.covers(around, parents, trails, Above::Frame(edges[0].gotos), fuel)?;
        // A penalty before the ends of both trails counts for more than any that is above them.
        let is_sure =
            !around.is_ranked || trails.iter().all(|&it| position < self.trails.get(it).end);
        if is_sure || is_plain {
            self.graph.note_beats(pair[0], pair[1], is_sure);
        }
        Some(position)
    }
}

/// Whether two frames lead to the same, given what lies on them. Frames that were pushed for
/// different tokens may differ only in the gotos of nodes that can no longer end in them.
fn have_one_future(tables: &Tables, gotos: [u32; 2], above: Above) -> bool {
    let is_one_exit = |column: u16| {
        let [one, other] = gotos.map(|it| tables.gotos.try_get(it as usize + usize::from(column)));
        one == other && one.is_some_and(|goto| goto.discard > 0)
    };
    gotos[0] == gotos[1]
        || matches!(above, Above::Frame(above) if {
            let mut columns = tables.columns_under(above).peekable();
            columns.peek().is_some() && columns.all(is_one_exit)
        })
}
