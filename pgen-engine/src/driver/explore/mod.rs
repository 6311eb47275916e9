//! Decides at a fork, by following all its rivals until one reading is left.
//!
//! The [`Explorer`] runs ahead of the driver and changes nothing. It tells only which rival to take
//! at each fork on the way, and the driver then makes those moves as it makes any other. So trees,
//! sinks and actions never see a reading that loses.
//!
//! This is GLR. A reading is a [`Head`]: a row, and a frame of a stack that is a graph, whose
//! bottom is the driver's own stack. Readings that push the same frame at the same token share it,
//! so nested forks add up and do not multiply. Readings that come to the same place have the same
//! future, so only the preferred one goes on.
//!
//! ```text
//! s: pattern "=" value | value;            ( ( x • ) ) = 1
//!
//!   the driver's frames            heads after the first ")"
//!   [s] <- [( ...] <- [( ...] <-+- pattern: "(" pattern ")" •
//!                               +- value:   "(" value ")" •
//! ```
//!
//! A decision that stays open keeps its live readings and their choices, and little else. It ends
//! early if those agree on most of their choices, or if all of them nest too deep.
//!
//! | Module | Job |
//! |---|---|
//! | `step` | Takes all heads over one token. |
//! | `meet` | Joins the readings that come to one place. |
//! | `agenda`, `visits` | What those two keep in mind. |
//! | `prune` | Drops the heads that are sure to lose. |
//! | `penalties`, `order` | Which of two readings is preferred. |
//! | `ordered`, `leftmost` | The two sorts of order. |
//! | `graph`, `trail` | The readings' frames, and what each has done. |
//! | `first_children` | What order needs to know of the driver's frames. |
//! | `memo` | What long steps have found. |
//! | `linked` | Keeps all this out of a program that has no use for it. |

mod agenda;
mod first_children;
mod graph;
mod leftmost;
mod linked;
mod meet;
mod memo;
mod order;
mod ordered;
mod penalties;
mod prune;
mod step;
mod trail;
mod visits;

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use pgen_tables::{Cell, NONE, RowInfo, Tables, kind};

use super::{Site, Stop};
use crate::lexer::Terminal;
use agenda::Agenda;
use graph::{Base, Edge, EdgeId, FrameId, Graph};
pub(super) use linked::Explore;
pub(crate) use linked::Forking;
use memo::Memo;
pub(crate) use order::Doubt;
use step::{ACCEPTED, Surroundings};
use trail::{EMPTY, Event, FORK, TrailId, Trails};

/// The most moves that decisions may have in hand, and how many more each token pays for.
const MOST_CREDIT: i64 = 1 << 23;
const CREDIT_FOR_A_TOKEN: i64 = 256;
/// The share of that which ranking by threads gets before it is known that any reading lasts.
const FIRST_CREDIT: i64 = MOST_CREDIT / 32;
/// How many entries the trails gain before a collection, beyond half as many as the last one left.
const GARBAGE: usize = 512;
/// The reach of a decision's collections, until a comparison needs more. See [`Trails::collect`].
const REACH: u32 = 20;

/// The readings that are in one row and one frame.
#[derive(Clone, Copy)]
struct Head {
    row: u16,
    frame: FrameId,
    /// What they have done since that frame was pushed.
    trail: TrailId,
}

/// What a function says at the terminal with this index, if that can be known.
pub(super) type Ask<'a> = &'a mut dyn FnMut(u16, usize) -> Option<bool>;

/// The symbol of the last child in the driver's top frame, if that has any.
pub(super) fn last_child(tables: &Tables, info: RowInfo, last_kind: u16) -> Option<u16> {
    let asked = Some(tables.roles.get(info.role.into()).symbol).filter(|&it| it != NONE);
    (info.role != 0).then(|| asked.unwrap_or(last_kind))
}

#[derive(Clone, Default)]
pub(super) struct Explorer {
    /// Set while it explores: the cell that it has started at, and the kind of the terminal there.
    fork: Option<(Cell, u16)>,
    /// How many terminals the heads have taken, and whether the last was the end of input.
    pub ahead: usize,
    has_ended: bool,
    /// Whether it still looks for the preferred reading. That is given up if it takes too much
    /// work, since an error's place is the same without it.
    is_ranked: bool,
    /// Set until it is known that the decision ends well: the moves that were unpaid at its start. Comparing
    /// threads costs the most, so that stops early, and starts again only if there is a reading to choose.
    probation: Option<i64>,
    heads: Vec<Head>,
    graph: Graph,
    trails: Trails,
    /// The length of the trails at which they are next collected, and with what reach.
    next_collection: usize,
    reach: u32,
    agenda: Agenda,
    memo: Memo,
    /// Whether one edge has been found sure to beat another, since the last collection.
    proofs: BTreeMap<[EdgeId; 2], bool>,
    /// What the functions have said at the terminal at hand. A probe may not know.
    answers: Vec<(u16, Option<bool>)>,
    /// The rivals to take, the next one last.
    pub choices: Vec<u16>,
    /// Set if those lead to one of two trees that nothing chooses between.
    pub doubt: Option<Doubt>,
    /// The `#[label]` of what the last terminal starts in some reading.
    label: u16,
    /// All its moves so far, and how many of them the terminals up to `paid_until` have paid for.
    pub work: usize,
    paid: i64,
    paid_until: u64,
}

impl Explore for Explorer {
    fn get(&self) -> &Explorer {
        self
    }

    fn get_mut(&mut self) -> &mut Explorer {
        self
    }

    fn copy(&self) -> Box<dyn Explore> {
        Box::new(self.clone())
    }

    fn start(&mut self, site: Site<'_>) {
        debug_assert!(!self.is_exploring() && self.choices.is_empty() && site.held.is_some());
        let taken = site.taken - core::mem::replace(&mut self.paid_until, site.taken);
        self.earn(taken);
        self.memo.catch_up(site.stack.height(), taken);
        self.graph.first_children.catch_up(site.taken);
        // Tables without forks have nothing to rank by, and only suppose answers to tests.
        (self.is_ranked, self.reach) = (site.tables.forks.count() > 0, REACH);
        self.probation = site.tables.has_threads().then(|| self.debt());
        self.restart(site);
    }

    fn advance(
        &mut self,
        site: Site<'_>,
        terminals: &[Terminal],
        is_supposing: bool,
    ) -> Result<(), Stop> {
        let base = Base { stack: site.stack, outer: None };
        while let Some(fork) = self.fork {
            let around = self.surroundings(site.tables, base, terminals, 0).ok_or(Stop::Hungry)?;
            let around = Surroundings { is_supposing, is_ranked: self.is_ranked, ..around };
            match self.step(&around) {
                Ok(()) if self.agenda.has_forgotten => self.reach = self.reach.saturating_mul(8),
                Err(stop @ Stop::TooComplex) if site.is_impatient && self.probation.is_some() => {
                    return Err(stop);
                }
                Err(Stop::TooComplex) if self.is_ranked => self.is_ranked = false,
                Err(Stop::TooComplex) if self.probation.is_some() => self.end_probation(),
                Err(stop) => return Err(stop),
                Ok(()) => {
                    self.take_terminal(&around);
                    if self.is_ranked || self.probation.is_none() || !self.has_one_reading() {
                        self.close_if_decided(site);
                        continue;
                    }
                    self.end_probation();
                }
            }
            self.restart(Site { held: Some(fork), ..site });
        }
        match self.doubt {
            _ if is_supposing => Ok(()),
            Some(_) => Err(Stop::Ambiguous),
            None => self.is_ranked.then_some(()).ok_or(Stop::Unranked),
        }
    }

    fn try_last(&mut self, site: Site<'_>, terminals: &[Terminal]) -> Option<bool> {
        let around =
            self.surroundings(site.tables, Base { stack: site.stack, outer: None }, terminals, 0);
        match self.step(&around.filter(|it| it.terminals.len() == 1)?) {
            Ok(()) => Some(true),
            Err(Stop::Failed) => Some(false),
            Err(_) => None,
        }
    }

    fn probe(
        &mut self,
        outer: Option<&Explorer>,
        site: Site<'_>,
        rest: &[Terminal],
        ask: Ask<'_>,
    ) -> Result<u16, Stop> {
        self.restart(site);
        if let Some(outer) = outer {
            (self.fork, self.ahead, self.label) = (outer.fork, outer.ahead, outer.label);
            self.heads = outer.heads.iter().map(|&head| Head { trail: EMPTY, ..head }).collect();
            self.graph.reset(outer.graph.end() as usize);
        }
        let (base, first) =
            (Base { stack: site.stack, outer: outer.map(|it| &it.graph) }, self.ahead);
        while let Some(around) = self.surroundings(site.tables, base, rest, first)
            && self.heads.iter().all(|head| head.row != ACCEPTED)
        {
            match self.step(&around) {
                Ok(()) => self.take_terminal(&around),
                Err(Stop::Asks(question)) => {
                    self.answers
                        .push((question, ask(question, rest.len() - around.terminals.len())));
                }
                Err(stop) => return Err(stop),
            }
        }
        Ok(if self.has_ended { NONE } else { self.label })
    }

    fn settle(&mut self) {
        let extent =
            |head: &&Head| self.graph.own(head.frame).map_or((0, head.frame), Edge::extent);
        let Some(&head) = self.heads.iter().min_by_key(extent) else { return };
        let mut doubt = None;
        for trail in self.graph.trails_of(head) {
            doubt = self.trails.for_each_choice(trail, |it, _| self.choices.push(it)).or(doubt);
        }
        self.stop();
        self.doubt = doubt;
    }
}

impl Explorer {
    pub fn is_exploring(&self) -> bool {
        self.fork.is_some()
    }

    /// Goes back to where the driver stands, with one head.
    fn restart(&mut self, site: Site<'_>) {
        (self.fork, self.ahead, self.has_ended, self.label) = (site.held, 0, false, NONE);
        self.answers.clear();
        self.graph.reset(site.stack.height());
        self.proofs.clear();
        self.memo.forget_from(self.graph.floor());
        self.trails.reset(self.graph.first_children.symbols());
        self.next_collection = self.trails.len() + GARBAGE;
        let (frame, mut trail) = (self.graph.floor() - 1, EMPTY);
        if let Some(info) = site.tables.row_infos.try_get(site.row.into()) {
            if info.is_fresh == 0 {
                trail = self.graph.first_children.trail_of(frame);
            }
            if let Some(last) = last_child(site.tables, info, site.last_kind) {
                trail = self.trails.add(trail, Event::Leaf(last, 0), FORK);
            }
        }
        self.heads.clear();
        self.heads.push(Head { row: site.row, frame, trail });
    }

    /// Takes note that the driver makes an empty node after the only child of its top frame.
    pub fn note_first_child(&mut self, taken: u64, height: usize, symbol: u16) {
        self.graph.first_children.add(taken, height as FrameId - 1, symbol);
    }

    /// What a step looks at that is only to find out whether the next terminal can come, if there
    /// is one. The heads had taken `first` terminals before the first of these.
    #[inline]
    fn surroundings<'a>(
        &self,
        tables: &'a Tables,
        base: Base<'a>,
        terminals: &'a [Terminal],
        first: usize,
    ) -> Option<Surroundings<'a>> {
        // The end of input is there for as many ENDMARKERs as want it.
        let next = (self.ahead - first).min(terminals.len() - usize::from(self.has_ended));
        let (terminals, position) = (&terminals[next..], FORK + self.ahead as u32);
        let around = Surroundings {
            tables,
            base,
            terminals,
            position,
            is_supposing: true,
            is_ranked: false,
        };
        (!terminals.is_empty()).then_some(around)
    }

    /// Makes the result of a step the new heads.
    #[inline(always)]
    fn take_terminal(&mut self, around: &Surroundings<'_>) {
        self.prune(around);
        self.gather_heads(around);
        if let Some(start) = self.start_of_route() {
            self.note_route(&Surroundings { position: around.position + 1, ..*around }, start);
        }
        self.earn((!self.has_ended).into());
        self.answers.clear();
        (self.ahead, self.has_ended) = (self.ahead + 1, around.terminals[0].kind == kind::END);
    }

    fn has_one_reading(&self) -> bool {
        matches!(self.heads[..], [only] if self.graph.own(only.frame).is_none_or(|it| it.is_linear))
    }

    /// Has ranking start again with all the credit that the decision had.
    #[cold]
    fn end_probation(&mut self) {
        self.paid = self.work as i64 - self.probation.take().unwrap_or(0);
        self.is_ranked = true;
    }

    fn close_if_decided(&mut self, site: Site<'_>) {
        let mut frames = self.heads.iter().map(|head| self.graph.own(head.frame));
        if self.has_one_reading() {
            self.settle();
        } else if frames.all(|it| it.is_some_and(|it| it.depth > site.max_depth)) {
            // The driver finds the place, since it has the same limit along any reading.
            self.settle();
            (self.is_ranked, self.doubt) = (true, None);
        } else if self.trails.len() >= self.next_collection {
            self.collect(site.tables);
            if self.is_ranked && self.trails.doubts.is_empty() {
                self.release_agreed_choices();
            }
        }
    }

    /// Drops all that no head leads to.
    #[cold]
    fn collect(&mut self, tables: &Tables) {
        self.proofs.clear();
        self.memo.renumber(self.graph.floor(), self.graph.collect(&mut self.heads));
        let heads = self.heads.iter_mut().map(|head| &mut head.trail);
        let mut roots: Vec<_> = heads.chain(self.graph.trails_mut()).collect();
        self.trails.collect(&mut roots, self.reach, tables.has_threads());
        self.next_collection = self.trails.len() * 3 / 2 + GARBAGE;
    }

    /// Ends the decision if all readings agree on most of the way. Forks that overlap could
    /// otherwise keep it open for ever. The driver starts a new one at the first that is left.
    fn release_agreed_choices(&mut self) {
        let mut own = Vec::new();
        for trail in self.graph.trails_of(self.heads[0]) {
            self.trails.for_each_choice(trail, |rival, position| own.push((rival, position)));
        }
        // The trails have just been collected, so a choice that this reading lacks is another's.
        let mut positions = own.iter().rev().map(|choice| choice.1);
        let open = self.trails.positions_of_choices().find(|&it| positions.next() != Some(it));
        if let Some(open) = open.filter(|&it| (it - FORK) as usize > self.ahead / 4 * 3) {
            self.choices.extend(own.iter().filter(|it| it.1 < open).map(|it| it.0));
            self.stop();
        }
    }

    pub fn answer(&mut self, question: u16, yes: bool) {
        self.answers.push((question, Some(yes)));
    }

    /// Takes note of a frame that the driver has pushed with no terminal of the input.
    pub fn count_frame(&mut self) {
        self.memo.pushed += 1;
    }

    /// Takes note that none of the driver's frames is what it was.
    pub fn forget_frames(&mut self) {
        self.memo.pushed = u32::MAX.into();
    }

    /// What it costs to clone this.
    pub fn size(&self) -> usize {
        self.trails.len() + self.memo.len()
    }

    /// Empties all that a clone would copy for nothing.
    fn stop(&mut self) {
        (self.fork, self.doubt) = (None, None);
        self.heads.clear();
        self.memo.forget_from(self.graph.floor());
        self.graph.reset(self.graph.floor() as usize);
        self.trails.clear();
        self.agenda.clear();
    }

    fn earn(&mut self, terminals: u64) {
        self.paid = (self.paid + CREDIT_FOR_A_TOKEN * terminals as i64).min(self.work as i64);
    }

    /// The search for an error's place, once ranking has been given up, gets half as much again.
    fn is_overdrawn(&self) -> bool {
        let credit = match self.probation {
            _ if !self.is_ranked => MOST_CREDIT + MOST_CREDIT / 2,
            Some(debt) => MOST_CREDIT.min(debt + FIRST_CREDIT),
            None => MOST_CREDIT,
        };
        self.debt() > credit
    }

    /// The moves that no terminal has paid for.
    fn debt(&self) -> i64 {
        self.work as i64 - self.paid
    }
}
