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
//! The proof goes down both graphs in pairs of edges. Edges and frames remember what has beaten
//! them, so in a chain like this each proof ends at the one before it.

use alloc::vec::Vec;
use core::iter::successors;

use pgen_tables::Tables;

use super::Explorer;
use super::agenda::{Agenda, Stage};
use super::graph::{BOTTOM, Edge, EdgeId, FrameId, Graph, NO_EDGE};
use super::leftmost::OpenFrame;
use super::order::Comparison;
use super::step::Surroundings;
use super::trail::{EMPTY, TrailId};
use super::visits::Visit;

/// How many pairs of edges a proof may yet look at, and how much deeper it may recurse.
struct Fuel {
    pairs: u32,
    depth: u32,
}

const FUEL: Fuel = Fuel { pairs: 2048, depth: 24 };
/// No proof is tried for a frame with more edges, nor along a longer chain of covering frames.
const EDGES: usize = 32;
const CHAIN: usize = 256;
/// A head's rivals are looked for among so many of the heads before it.
const NEIGHBOURS: usize = 48;
/// In place of the position at which a penalty decides: none does, and order has.
const BY_ORDER: u32 = u32::MAX;

/// What lies on a frame.
#[derive(Clone, Copy)]
enum Above {
    /// No frame: the head is in this row.
    Row(u16),
    /// A frame with these gotos, on either side.
    Frames([u32; 2]),
}

impl Explorer {
    /// Marks those of the readings which have taken the terminal that others are sure to beat.
    #[inline]
    pub(super) fn prune(&mut self, around: &Surroundings<'_>) {
        // Tables without forks do not say what lies under a frame.
        if self.agenda.done.len() == 1 || around.tables.forks.count() == 0 {
            return;
        }
        // Most heads are alone in their rows, which one bit for each few rows shows at once.
        let mut seen = 0_u128;
        for next in 0..self.agenda.done.len() {
            let bit = 1 << (self.agenda.visits[self.agenda.done[next]].head.row % 128);
            if seen & bit != 0 {
                self.hold_against_rivals(around, next);
            }
            seen |= bit;
        }
    }

    /// Holds the head at `next` among those that are done against the earlier ones of its row. A
    /// head that is beaten still counts, since what beats it beats all that it does.
    #[inline(never)]
    fn hold_against_rivals(&mut self, around: &Surroundings<'_>, next: usize) {
        let Agenda { visits, done, .. } = &self.agenda;
        let (id, mut rivals) = (done[next], Vec::new());
        let Visit { head, stage, .. } = visits[id];
        for &other in done[next.saturating_sub(NEIGHBOURS)..next].iter().rev() {
            if visits[other].head.row == head.row && visits[other].stage == stage {
                rivals.push(other);
            }
        }
        if rivals.iter().any(|&rival| self.is_better(around, [rival, id])) {
            self.agenda.visits[id].is_beaten = true;
            return;
        }
        for rival in rivals {
            self.agenda.visits[rival].is_beaten =
                self.agenda.visits[rival].is_beaten || self.is_better(around, [id, rival]);
        }
    }

    /// Whether the head of the first visit is sure to beat that of the second.
    fn is_better(&mut self, around: &Surroundings<'_>, pair: [u32; 2]) -> bool {
        let heads = pair.map(|id| self.agenda.visits[id].head);
        let above = match self.agenda.visits[pair[0]].stage {
            Stage::Opens(_, resume, _) => Above::Frames([around.tables.gotos_of(resume); 2]),
            _ => Above::Row(heads[0].row),
        };
        let (frames, trails) = (heads.map(|it| it.frame), heads.map(|it| it.trail));
        frames[0] != frames[1]
            && self.covers(around, frames, trails, above, &mut { FUEL }).is_some()
    }

    /// If each way down from the second frame loses to one from the first, the last position at
    /// which any of them does. `trails` are the frames' own, and `path` has those above them.
    fn covers(
        &mut self,
        around: &Surroundings<'_>,
        frames: [FrameId; 2],
        trails: [TrailId; 2],
        above: Above,
        fuel: &mut Fuel,
    ) -> Option<u32> {
        let [one, other] = frames.map(|frame| self.graph.edge(frame, around.base));
        // The frames that this step has pushed have no height yet, and can wait for the next. An
        // older frame seldom has all the ways that a newer one has gained.
        if frames.contains(&BOTTOM)
            || frames.iter().any(|&frame| self.agenda.is_new(frame))
            || one.is_linear && one.height != other.height
            || !other.is_linear && frames[0] < frames[1]
            || !have_one_future(around.tables, [one.gotos, other.gotos], above)
        {
            return None;
        }
        let position = (self.covers_by_way_of(around, frames, trails[1], above, fuel))
            .or_else(|| self.covers_edges(around, frames, trails, above, fuel))?;
        if frames[0] > frames[1]
            && one.gotos == other.gotos
            && let Some(loser) = self.graph.own_mut(frames[1])
        {
            loser.covered_by = [loser.covered_by[0].min(frames[0]), frames[0]];
        }
        Some(position)
    }

    /// The same by transitivity. If `winner` covers a frame that covers `loser`, its readings have
    /// no worse penalties before that frame starts, so they win wherever that one's win by then.
    fn covers_by_way_of(
        &mut self,
        around: &Surroundings<'_>,
        [winner, loser]: [FrameId; 2],
        losers_trail: TrailId,
        above: Above,
        fuel: &mut Fuel,
    ) -> Option<u32> {
        let between = Some(self.graph.own(loser)?.covered_by[0]).filter(|&it| it < winner)?;
        let chain = successors(Some(loser), |&frame| {
            let [oldest, latest] = self.graph.own(frame)?.covered_by;
            Some(if latest <= winner { latest } else { oldest })
        });
        chain.take(CHAIN).find(|&frame| frame >= winner).filter(|&frame| frame == winner)?;
        // What lies on `winner` starts later still, so it has no say.
        let losers_path = self.agenda.path.iter().map(|trails| [EMPTY, trails[1]]).collect();
        let path = core::mem::replace(&mut self.agenda.path, losers_path);
        let position =
            self.covers_edges(around, [between, loser], [EMPTY, losers_trail], above, fuel);
        self.agenda.path = path;
        let start = self.trails.get(self.graph.own(between)?.trail).end;
        position.filter(|&position| position < start || !around.is_ranked)
    }

    /// The same by finding an edge of the first frame that beats each of the second.
    fn covers_edges(
        &mut self,
        around: &Surroundings<'_>,
        frames: [FrameId; 2],
        trails: [TrailId; 2],
        above: Above,
        fuel: &mut Fuel,
    ) -> Option<u32> {
        let edges = |graph: &Graph, frame| {
            Vec::from_iter(
                successors(Some(frame), |&id| graph.edge(id, around.base).next()).take(EDGES + 1),
            )
        };
        let [winners, losers] = frames.map(|frame| edges(&self.graph, frame));
        if losers.len() > EDGES || fuel.depth == 0 {
            return None;
        }
        self.agenda.path.push(trails);
        fuel.depth -= 1;
        let latest = losers.into_iter().try_fold(0, |latest: u32, loser| {
            let Edge { beaten_by, is_sure, .. } = self.graph.edge(loser, around.base);
            let position = match winners.contains(&beaten_by) {
                true if is_sure => 0,
                true if !self.has_penalty_above() => BY_ORDER,
                _ => winners.iter().find_map(|&winner| {
                    let position = self.beats(around, [winner, loser], above, fuel)?;
                    self.note_winner(around, frames[1], [winner, loser], position);
                    Some(position)
                })?,
            };
            Some(latest.max(position))
        });
        fuel.depth += 1;
        self.agenda.path.pop();
        latest
    }

    fn has_penalty_above(&self) -> bool {
        self.agenda.path.as_flattened().iter().any(|&it| self.trails.has_penalty(it))
    }

    /// The same for the ways that start with these edges.
    fn beats(
        &mut self,
        around: &Surroundings<'_>,
        pair: [EdgeId; 2],
        above: Above,
        fuel: &mut Fuel,
    ) -> Option<u32> {
        (fuel.pairs, self.work) = (fuel.pairs.checked_sub(1)?, self.work + 1);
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
            if tables.has_threads() {
                let frames = open_frames(tables, *agenda.path.last()?, above)?;
                let threads = tables.lists_under(edges[0].gotos);
                let comparison = Comparison::new(tables, &self.trails, &mut agenda.lists, work);
                let is_better = edges[0].gotos == edges[1].gotos
                    && comparison.leftmost_under(trails, threads, frames)? == 0;
                return is_better.then_some(BY_ORDER);
            }
            let makes_one_child = match above {
                Above::Row(row) => tables.row_infos.try_get(row.into())?.is_innermost == 1,
                Above::Frames([gotos, _]) => tables.columns_under(gotos).next().is_some(),
            };
            let open = makes_one_child.then_some(around.position);
            let orders =
                edges.iter().flat_map(|edge| tables.list_at(tables.lists_under(edge.gotos)));
            let comparison = Comparison::new(tables, &self.trails, &mut agenda.lists, work);
            return (comparison.under_like_frames(trails, open, orders)? == 0).then_some(BY_ORDER);
        }
        if let Some(&known) = self.proofs.get(&pair) {
            return known.then_some(0);
        }
        let position =
            self.covers(around, parents, trails, Above::Frames(edges.map(|it| it.gotos)), fuel);
        let Some(position) = position else {
            self.proofs.extend((fuel.pairs > 0).then_some((pair, false)));
            return None;
        };
        if self.is_sure(around, trails, position) {
            self.proofs.insert(pair, true);
        }
        Some(position)
    }

    /// Whether a win at `position` holds whatever lies above these trails. A penalty before the
    /// ends of both counts for more than any up there.
    fn is_sure(&self, around: &Surroundings<'_>, trails: [TrailId; 2], position: u32) -> bool {
        !around.is_ranked || trails.iter().all(|&it| position < self.trails.get(it).end)
    }

    /// Lets an edge of `frame` remember what has beaten it. Once the frame is covered, its edges
    /// keep the winners of that proof, which `covers_by_way_of` goes over again.
    fn note_winner(
        &mut self,
        around: &Surroundings<'_>,
        frame: FrameId,
        pair: [EdgeId; 2],
        position: u32,
    ) {
        let edges = pair.map(|edge| self.graph.edge(edge, around.base));
        let is_sure = self.is_sure(around, edges.map(|it| it.trail), position);
        // Order in the frame right below depends on what lies above, and further down it does not.
        let holds = is_sure || edges[0].parent != edges[1].parent && !self.has_penalty_above();
        if holds
            && self.graph.own(frame).is_some_and(|it| it.covered_by[0] == NO_EDGE)
            && let Some(loser) = self.graph.own_mut(pair[1])
        {
            (loser.beaten_by, loser.is_sure) = (pair[0], is_sure);
        }
    }
}

/// The two frames that have these `trails`, given what lies on them.
fn open_frames(tables: &Tables, trails: [TrailId; 2], above: Above) -> Option<[OpenFrame; 2]> {
    let (threads, role) = match above {
        Above::Row(row) => {
            tables.row_infos.try_get(row.into()).map(|it| ([it.orders; 2], Some(it.role)))?
        }
        Above::Frames(gotos) => (gotos.map(|it| tables.lists_under(it)), None),
    };
    // A proof by way of a third frame leaves one trail out.
    let frame = |side: usize| OpenFrame { trail: trails[side], role, threads: threads[side] };
    (!trails.contains(&EMPTY)).then(|| [0, 1].map(frame))
}

/// Whether two frames lead to the same, given what lies on them. Frames that were pushed for
/// different tokens may differ only in the gotos of nodes that can no longer end in them.
fn have_one_future(tables: &Tables, gotos: [u32; 2], above: Above) -> bool {
    let is_one_exit = |column: u16| {
        let [one, other] = gotos.map(|it| tables.gotos.try_get(it as usize + usize::from(column)));
        one == other && one.is_some_and(|goto| goto.discard > 0)
    };
    gotos[0] == gotos[1]
        || matches!(above, Above::Frames([above, _]) if {
            let mut columns = tables.columns_under(above).peekable();
            columns.peek().is_some() && columns.all(is_one_exit)
        })
}
