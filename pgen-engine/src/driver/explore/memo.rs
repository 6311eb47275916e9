//! Remembers what a long step has found, so that the next does not go down the same frames again.
//!
//! A *dead end* is a configuration from which the terminal cannot be taken. At each `else` of
//! `if a … else if b … else if c … else`, one reading ends all the open nodes to see whether
//! something under them takes an `else`. It stops where the one before it has been.
//!
//! A *route* lists the configurations that lead from one configuration to its best readings. In
//! `(a) + (b) + (c) + …` each `(…)` may be a cast of all that follows, and each `+` ends all those
//! casts. The best reading that comes of that is always the nearest, so a route leaves out the
//! rest.
//!
//! Dead ends in the driver's frames outlive their decision. The driver does not say which frames it
//! discards. But it pushes one at most for each terminal, and tells of all others, so after `n`
//! pushes all but its top `n` frames are the old ones.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::iter::successors;

use super::agenda::{Goal, Next, Stage, Task};
use super::graph::FrameId;
use super::step::Surroundings;
use super::trail::{EMPTY, Event};
use super::visits::Visit;
use super::{Explorer, Head};

/// A reading that makes fewer visits in a step is quicker to follow again than to remember.
const LONG: u32 = 24;
/// Only one dead end in so many is noted, which a reading comes to soon enough.
const SPACING: usize = 8;

/// A reading before the terminal, as far as its moves depend on it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Configuration {
    pub frame: FrameId,
    pub row: u16,
    pub goal: Goal,
}

/// An index into [`Memo::routes`].
pub(super) type RouteId = u32;

#[derive(Clone, Default)]
pub(super) struct Memo {
    /// A dead end has no route.
    known: BTreeMap<Configuration, Option<RouteId>>,
    routes: Vec<Vec<Configuration>>,
    /// How many frames the driver has pushed without taking a terminal, since the last decision.
    pub pushed: u64,
}

impl Memo {
    /// Forgets the frames that the driver may have replaced while it took this many terminals.
    pub fn catch_up(&mut self, height: usize, terminals: u64) {
        let pushed = terminals + core::mem::take(&mut self.pushed);
        self.forget_from((height as u64).saturating_sub(pushed) as FrameId);
    }

    /// Forgets `frame` and all above it, which include the starts of all routes.
    #[inline]
    pub fn forget_from(&mut self, frame: FrameId) {
        while self.known.last_key_value().is_some_and(|last| last.0.frame >= frame) {
            self.known.pop_last();
            self.routes.clear();
        }
    }

    /// Gives the frames from `floor` on their `new` numbers, and forgets those that have none.
    pub fn renumber(&mut self, floor: FrameId, new: impl Fn(FrameId) -> Option<FrameId>) {
        let new = |old: &Configuration| Some(Configuration { frame: new(old.frame)?, ..*old });
        let own = self.known.iter().rev().take_while(|it| it.0.frame >= floor);
        let own: Vec<_> = own.filter_map(|(old, &route)| Some((new(old)?, route))).collect();
        let routes = core::mem::take(&mut self.routes);
        self.forget_from(floor);
        for (start, route) in own {
            self.add(start, route.map(|it| routes[it as usize].iter().filter_map(new).collect()));
        }
    }

    fn add(&mut self, start: Configuration, route: Option<Vec<Configuration>>) {
        self.known.insert(start, route.is_some().then_some(self.routes.len() as RouteId));
        self.routes.extend(route);
    }

    pub fn len(&self) -> usize {
        self.known.len()
    }

    /// Whether a reading that is on `route`, if on any, is to go on from `here`. It takes the route
    /// that starts there.
    #[inline]
    pub fn allows(&self, here: Configuration, route: &mut Option<RouteId>) -> bool {
        match *route {
            _ if self.known.is_empty() => true,
            Some(route) => self.routes[route as usize].contains(&here),
            None => self.known.get(&here).is_none_or(|&known| {
                *route = known;
                known.is_some()
            }),
        }
    }
}

impl Visit {
    fn configuration(self) -> Option<Configuration> {
        let Stage::Before(goal) = self.stage else { return None };
        Some(Configuration { frame: self.head.frame, row: self.head.row, goal })
    }
}

impl Explorer {
    /// Notes the visits that lie below all the readings which have taken the terminal.
    pub(super) fn note_dead_ends(&mut self) {
        let agenda = &self.agenda;
        let frames = agenda.done.iter().map(|&it| agenda.visits[it].head.frame);
        if agenda.visits.all().len() < LONG as usize
            || agenda.has_asked
            || frames.clone().any(|frame| agenda.is_new(frame))
        {
            return;
        }
        let lowest = frames.min().unwrap_or(FrameId::MAX);
        let visits = agenda.visits.all().iter().filter_map(|visit| visit.configuration());
        let dead_ends = visits.filter(|it| it.frame < lowest).step_by(SPACING);
        dead_ends.for_each(|dead_end| self.memo.add(dead_end, None));
    }

    /// Where a route would have spared the last step its longest reading, if that came to nothing.
    #[inline]
    pub(super) fn start_of_route(&self) -> Option<Configuration> {
        let (agenda, visits) = (&self.agenda, &self.agenda.visits);
        let longest = visits.all().get(LONG as usize..)?.iter().max_by_key(|visit| visit.moves)?;
        if longest.moves < LONG || agenda.done.iter().any(|&it| visits[it].moves >= LONG) {
            return None;
        }
        let mut way = successors(Some(*longest), |visit| Some(visits[visit.from?]));
        let start = way.find(|visit| visit.moves <= LONG / 2)?.configuration()?;
        (start.frame >= self.graph.floor()).then_some(start)
    }

    /// Finds the route from `start`, by a step with one reading whose children are all forgotten.
    /// If its comparisons do not need those, they turn out the same for every reading.
    #[inline(never)]
    pub(super) fn note_route(&mut self, around: &Surroundings<'_>, start: Configuration) {
        let trail = self.trails.add(EMPTY, Event::Forgotten(EMPTY), around.position);
        let (head, doubts) =
            (Head { row: start.row, frame: start.frame, trail }, self.trails.doubts.len());
        let label = self.label;
        self.agenda.clear();
        self.agenda.tasks.push(Task::new(head, start.goal, Next::Arrive));
        debug_assert_eq!(start.goal.gap, around.terminals[0].gap);
        let is_complete = self.run_tasks(around).is_ok();
        self.label = label;
        let (agenda, visits) = (&self.agenda, &self.agenda.visits);
        let ways = agenda
            .done
            .iter()
            .flat_map(|&last| successors(Some(visits[last]), |visit| Some(visits[visit.from?])));
        let route: Vec<_> = ways.filter_map(Visit::configuration).take(LONG as usize).collect();
        let is_general = !(agenda.has_asked || agenda.has_forgotten)
            && agenda.opened.is_empty()
            && self.trails.doubts.len() == doubts;
        if is_complete && is_general && route.len() < LONG as usize {
            self.memo.add(start, Some(route));
        }
    }
}
