//! Compares two readings that have the same penalties, by the order that their grammar has.
//!
//! Both orders walk down the two trees together, from the frame in which the readings have met, to
//! the first [`Point`] at which they part. They differ only in which point comes first:
//! [`super::ordered`] looks at all of a node's children before it looks inside any, and
//! [`super::leftmost`] goes from left to right. A node is seen as a list of children, and trails are
//! read backwards only until they are the same entry, so the work follows the difference and not the
//! input.
//!
//! If the rule at that point has no order, either reading goes on and notes a [`Doubt`]. That is no
//! error yet, since a third reading may beat both at an earlier point.

use alloc::vec::Vec;

use pgen_tables::{NONE, Production, Tables};

use super::leftmost::Pending;
use super::trail::{EMPTY, Entry, Event, TrailId, Trails};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    /// This side goes on. If it is no better than some other reading, and its trail has yet to say
    /// so, there is a doubt.
    Winner(usize, Option<Doubt>),
    /// The verdict depends on input that is yet to come.
    Later,
    /// The verdict depends on children that the trails have forgotten.
    Forgotten,
}

/// Where two trees part that nothing chooses between.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Doubt {
    /// The rule, and the symbols of the first children that differ. Each may be `NONE`.
    pub rule: u16,
    pub symbols: [u16; 2],
    point: Point,
}

/// Where a comparison decides. Of two points, the lesser comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Point {
    /// The position of the choice. `#[ordered]` does not go by that, and has 0.
    pub position: u32,
    /// How many nodes down from the trail it is, unless it may come before any other at its position.
    pub depth: Option<u32>,
}

/// A token or a node, with the unit nodes around it that its role stands for.
#[derive(Clone, Copy)]
pub(super) struct Child {
    pub entry: TrailId,
    pub role: u16,
    /// What its parent asks for, `NONE` if that is not known, or [`FORGOTTEN`].
    pub symbol: u16,
    pub end: u32,
    /// Where the threads are listed that waited for it, if the tables have threads. A first child
    /// has none, and nor has one that the driver had taken.
    pub takers: Option<u32>,
}

/// The symbol of a [`Child`] that stands for children which the trails have forgotten.
pub(super) const FORGOTTEN: u16 = NONE - 1;

/// What a node is made of: the children in a trail, or one that it is wrapped around.
#[derive(Clone, Copy)]
pub(super) struct Inside {
    pub kind: u16,
    /// An index into the orders or the threads.
    pub order: u16,
    pub trail: TrailId,
    /// The role of the last child, unless the trail has it.
    pub role: Option<u16>,
    pub wrapped: Option<Child>,
}

/// The lists that a comparison needs, which are kept for their memory.
#[derive(Clone, Default)]
pub(super) struct Lists {
    /// The children that two nodes do not share, the last first.
    pub children: [Vec<Child>; 2],
    /// The pairs of children that are yet to be opened, each with its depth, the next one last.
    pub pairs: Vec<([Child; 2], u32)>,
    /// The same for `#[leftmost]`.
    pub pending: Pending,
    /// The trails that `list_last` goes back to after a [`Event::Join`].
    outer: Vec<TrailId>,
}

pub(super) struct Comparison<'a> {
    pub tables: &'a Tables,
    pub trails: &'a Trails,
    pub lists: &'a mut Lists,
    pub work: &'a mut usize,
    /// For each side, the first of the doubts that have been passed on the way to the nodes at hand.
    doubts: [Option<Doubt>; 2],
    /// Whether a forgotten child that was passed may have held such a doubt.
    pub has_lost_doubt: bool,
}

impl Child {
    /// Children of which only the end is known.
    pub fn unknown(entry: TrailId, end: u32) -> Child {
        Child { entry, role: 0, symbol: NONE, end, takers: None }
    }
}

impl<'a> Comparison<'a> {
    pub fn new(
        tables: &'a Tables,
        trails: &'a Trails,
        lists: &'a mut Lists,
        work: &'a mut usize,
    ) -> Self {
        lists.pairs.clear();
        Comparison { tables, trails, lists, work, doubts: [None; 2], has_lost_doubt: false }
    }

    /// Compares two trails of one frame. `open` has the orders or the threads of the nodes that hold
    /// their children. `role` is the last child's, unless the trails have it.
    pub fn in_one_frame(
        mut self,
        trails: [TrailId; 2],
        role: Option<u16>,
        open: impl Iterator<Item = u16>,
    ) -> Verdict {
        let verdict = match self.tables.has_threads() {
            true => self.by_leftmost(trails, role, open),
            false => self.by_order(trails, role, open),
        };
        match verdict {
            _ if self.has_lost_doubt => Verdict::Forgotten,
            // A later doubt does not stand for a new one: a better reading may take it away.
            Verdict::Winner(side, doubt) => {
                let own = self.doubts[side];
                Verdict::Winner(side, doubt.filter(|it| own.is_none_or(|own| it.point < own.point)))
            }
            other => other,
        }
    }

    /// The verdict where `winner` is preferred at `point`. The loser may tie with a third reading
    /// before that. The winner is the same as the loser up to there, so it inherits that doubt.
    pub(super) fn win(&self, winner: usize, point: Point) -> Verdict {
        // Rules that start with each other make their first choices at one point, leftmost or not.
        let is_open =
            |it: &Doubt| it.point < point || it.point == point && self.tables.has_threads();
        Verdict::Winner(winner, self.doubts[1 - winner].filter(is_open))
    }

    pub(super) fn has_passed_doubt(&self) -> bool {
        self.doubts.iter().any(Option::is_some)
    }

    /// The verdict where nothing chooses between two children in `rule`.
    pub(super) fn tie(&self, rule: u16, symbols: [u16; 2], point: Point) -> Verdict {
        let earlier = self.doubts[1].filter(|doubt| doubt.point < point);
        Verdict::Winner(0, earlier.or(Some(Doubt { rule, symbols, point })))
    }

    /// The verdict on two readings that are one and the same tree: the one that has noted more.
    pub(super) fn either(&self, trails: [TrailId; 2]) -> Verdict {
        let winner = usize::from(self.trails.has_doubt(trails[1]));
        Verdict::Winner(winner, self.doubts[1 - winner])
    }

    /// Lists the children of two nodes as [`Self::list`] does.
    pub(super) fn list_inside(&mut self, nodes: [Inside; 2], depth: u32) -> TrailId {
        let shared = self.list(nodes.map(|it| it.trail), nodes.map(|it| it.role), depth);
        for (list, node) in self.lists.children.iter_mut().zip(nodes) {
            list.extend(node.wrapped);
        }
        shared
    }

    /// Lists the children in two trails, back to where the trails are the same. Returns the rest.
    pub(super) fn list(
        &mut self,
        mut ends: [TrailId; 2],
        mut roles: [Option<u16>; 2],
        depth: u32,
    ) -> TrailId {
        self.lists.children.iter_mut().for_each(Vec::clear);
        while ends[0] != ends[1] {
            let side = usize::from(ends[1] > ends[0]);
            ends[side] = self.list_last(side, ends[side], &mut roles[side], depth);
        }
        // The last child that they share may have a different role in each.
        for (side, end) in ends.iter_mut().enumerate() {
            while *end != EMPTY && roles[side].is_some() {
                *end = self.list_last(side, *end, &mut roles[side], depth);
            }
        }
        ends[0]
    }

    /// Lists the children in the last entry of a trail, and returns the rest of the trail.
    fn list_last(
        &mut self,
        side: usize,
        mut entry: TrailId,
        role: &mut Option<u16>,
        depth: u32,
    ) -> TrailId {
        let (tables, mut takers) = (self.tables, None);
        loop {
            *self.work += 1;
            let Entry { event, mut before, end, .. } = self.trails.get(entry);
            match event {
                Event::Past => self.lists.children[side].push(Child::unknown(entry, end)),
                Event::Leaf(..) | Event::Node(..) => {
                    if let Event::Leaf(_, own @ 1..) = event {
                        takers = tables.takers.try_get(own.into());
                    }
                    let child = self.child(entry, role.take().unwrap_or(0));
                    self.lists.children[side].push(Child { takers, ..child });
                }
                Event::Forgotten(inner) => {
                    let (role, unknown) = (role.take().unwrap_or(0), Child::unknown(entry, end));
                    self.lists.children[side].push(Child { role, symbol: FORGOTTEN, ..unknown });
                    self.has_lost_doubt |= self.trails.has_doubt(inner);
                }
                Event::Join(resume, inner) => {
                    takers = tables.resume_orders.try_get(resume.into());
                    self.lists.outer.push(core::mem::replace(&mut before, inner));
                }
                Event::Role(own) => *role = Some(own),
                Event::Doubt(index) => {
                    let mut doubt = self.trails.doubts[index as usize];
                    doubt.point.depth = doubt.point.depth.map(|own| own + depth);
                    let earlier = self.doubts[side].filter(|it| it.point < doubt.point);
                    self.doubts[side] = earlier.or(Some(doubt));
                }
                Event::Choice(..) | Event::Name => {}
            }
            entry = before;
            while entry == EMPTY
                && let Some(outer) = self.lists.outer.pop()
            {
                entry = outer;
            }
            if self.lists.outer.is_empty() {
                return entry;
            }
        }
    }

    /// What `outer` is made of, unless it is a token or the driver had made it.
    pub(super) fn inside(&self, outer: Child) -> Option<Inside> {
        let unit_node = self.tables.unit_node(outer.role, self.stored_symbol(outer.entry));
        let (production, trail, wrapped) = match (unit_node, self.trails.get(outer.entry).event) {
            (Some(unit), _) => (unit.production, EMPTY, Some(self.child(outer.entry, unit.role))),
            (None, Event::Node(production, children)) => (production, children, None),
            (None, _) => return None,
        };
        let Production { kind, order, .. } = self.tables.productions.get(production.into());
        Some(Inside { kind, order, trail, role: None, wrapped })
    }

    fn child(&self, entry: TrailId, role: u16) -> Child {
        let asked = Some(self.tables.roles.get(role.into()).symbol).filter(|&it| it != NONE);
        let symbol = asked.unwrap_or_else(|| self.stored_symbol(entry));
        Child { entry, role, symbol, end: self.trails.get(entry).end, takers: None }
    }

    fn stored_symbol(&self, entry: TrailId) -> u16 {
        match self.trails.get(entry).event {
            Event::Leaf(symbol, _) => symbol,
            Event::Node(production, _) => self.tables.productions.get(production.into()).symbol,
            _ => NONE,
        }
    }
}
