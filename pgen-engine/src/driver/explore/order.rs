//! Compares two readings by `#[ordered]`, in the outermost node whose own children differ.
//!
//! A node is seen as a list of children, each a symbol and an end. The comparison repeats three
//! steps, from the frame in which the readings have met downwards:
//!
//! 1. `list` reads both trails backwards until they are the same entry, so the work follows the
//!    difference and not the input.
//! 2. `drop_alike` drops the leading children that have the same symbol and end on both sides.
//! 3. If any child is left, `by_children` decides. If none is, the dropped pairs are opened from left
//!    to right, and the first that differs in its alternative or its children decides.
//!
//! ```text
//! top: s ".";  #[ordered] s: "i" s ["e" s] | "x";          i i x e x .
//!
//!   in top   A  s..5                          alike, so the two nodes are opened
//!            B  s..5
//!   in s     A  "i"..1  s..5                  A wins: its first differing child is longer
//!            B  "i"..1  s..3  "e"..4  s..5
//! ```
//!
//! If the node that decides is not ordered, either reading goes on and notes a [`Doubt`]. That is no
//! error yet, since a third reading may beat both.

use alloc::vec::Vec;

use pgen_tables::{NONE, Order, Production, Tables};

use super::trail::{EMPTY, Entry, Event, TrailId, Trails};

#[derive(Clone, Copy)]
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
    /// How many nodes down from the trail that notes it they are.
    depth: u32,
}

/// A token or a node, with the unit nodes around it that its role stands for.
#[derive(Clone, Copy)]
struct Child {
    entry: TrailId,
    role: u16,
    /// What its parent asks for, `NONE` if that is not known, or [`FORGOTTEN`].
    symbol: u16,
    end: u32,
}

/// The symbol of a [`Child`] that stands for children which the trails have forgotten.
const FORGOTTEN: u16 = NONE - 1;

/// The lists that a comparison needs, which are kept for their memory.
#[derive(Clone, Default)]
pub(super) struct Lists {
    /// The children that two nodes do not share, the last first.
    children: [Vec<Child>; 2],
    /// The pairs of children that are yet to be opened, each with its depth, the next one last.
    pairs: Vec<([Child; 2], u32)>,
    /// The trails that `list_last` goes back to after a [`Event::Join`].
    outer: Vec<TrailId>,
}

pub(super) struct Comparison<'a> {
    tables: &'a Tables,
    trails: &'a Trails,
    lists: &'a mut Lists,
    work: &'a mut usize,
    /// For each side, the outermost doubt that has been passed on the way to the nodes at hand.
    doubts: [Option<Doubt>; 2],
    /// Whether a forgotten child that was passed may have held such a doubt.
    has_lost_doubt: bool,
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

    /// Compares two trails of one frame. The node that holds their children ends with one of
    /// `orders`. `role` is the last child's, unless the trails have it.
    pub fn in_one_frame(
        mut self,
        trails: [TrailId; 2],
        role: Option<u16>,
        orders: impl Iterator<Item = u16>,
    ) -> Verdict {
        self.list(trails, role, 0);
        let verdict = match self.drop_alike(0) {
            true => self.agreed(orders),
            false => self.by_insides(trails),
        };
        match verdict {
            _ if self.has_lost_doubt || self.needs_forgotten() => Verdict::Forgotten,
            // A doubt further down does not stand for a new one: a better child may take it away.
            Verdict::Winner(side, doubt) => {
                let own = self.doubts[side];
                Verdict::Winner(side, doubt.filter(|it| own.is_none_or(|own| it.depth < own.depth)))
            }
            other => other,
        }
    }

    /// The side that is sure to win, of two trails of one frame on which lie frames with the same
    /// future. If each of those makes just one more child, both end together, at `open` or later.
    pub fn under_like_frames(
        mut self,
        trails: [TrailId; 2],
        open: Option<u32>,
        orders: impl Iterator<Item = u16>,
    ) -> Option<usize> {
        self.list(trails, None, 0);
        let last = Child { entry: EMPTY, role: 0, symbol: NONE, end: open.unwrap_or(u32::MAX) };
        self.lists.children.iter_mut().for_each(|list| list.insert(0, last));
        self.drop_alike(0);
        let [one, other] = self.lists.children.each_ref().map(|list| list.last().map(|it| it.end));
        let differ = one? != other? && one.max(other) != Some(u32::MAX);
        match self.agreed(orders) {
            Verdict::Winner(side, None) if differ && !self.has_lost_doubt => {
                (!self.needs_forgotten()).then_some(side)
            }
            _ => None,
        }
    }

    /// Opens the pairs of children that are alike from outside, until one differs.
    fn by_insides(&mut self, trails: [TrailId; 2]) -> Verdict {
        while let Some((pair, depth)) = self.lists.pairs.pop() {
            let [Some(one), Some(other)] = pair.map(|child| self.inside(child)) else { continue };
            let order = self.tables.orders.get(one.order.into());
            if (one.order, one.kind) != (other.order, other.kind) {
                let earlier = usize::from(other.order < one.order);
                return self.verdict((order.is_ordered == 1).then_some(earlier), order.rule, depth);
            }
            self.list([one.trail, other.trail], None, depth);
            for (list, wrapped) in self.lists.children.iter_mut().zip([one.wrapped, other.wrapped])
            {
                list.extend(wrapped);
            }
            if self.drop_alike(depth) {
                return self.verdict(self.by_children(order).flatten(), order.rule, depth);
            }
        }
        // The readings are one and the same tree, and the one that has noted more is kept.
        let winner = usize::from(self.trails.has_doubt(trails[1]));
        Verdict::Winner(winner, self.doubts[1 - winner])
    }

    /// Lists the children in two trails, back to where the trails are the same.
    fn list(&mut self, mut ends: [TrailId; 2], role: Option<u16>, depth: u32) {
        self.lists.children.iter_mut().for_each(Vec::clear);
        let mut roles = [role; 2];
        while ends[0] != ends[1] {
            let side = usize::from(ends[1] > ends[0]);
            ends[side] = self.list_last(side, ends[side], &mut roles[side], depth);
        }
        // The last child that they share may have a different role in each.
        for (side, mut end) in ends.into_iter().enumerate() {
            while end != EMPTY && roles[side].is_some() {
                end = self.list_last(side, end, &mut roles[side], depth);
            }
        }
    }

    /// Lists the children in the last entry of a trail, and returns the rest of the trail.
    fn list_last(
        &mut self,
        side: usize,
        mut entry: TrailId,
        role: &mut Option<u16>,
        depth: u32,
    ) -> TrailId {
        loop {
            *self.work += 1;
            let Entry { event, mut before, end, .. } = self.trails.get(entry);
            match event {
                Event::Past => {
                    self.lists.children[side].push(Child { entry, role: 0, symbol: NONE, end });
                }
                Event::Leaf(_) | Event::Node(..) => {
                    let child = self.child(entry, role.take().unwrap_or(0));
                    self.lists.children[side].push(child);
                }
                Event::Forgotten(inner) => {
                    let role = role.take().unwrap_or(0);
                    self.lists.children[side].push(Child { entry, role, symbol: FORGOTTEN, end });
                    self.has_lost_doubt |= self.trails.has_doubt(inner);
                }
                Event::Join(inner) => self.lists.outer.push(core::mem::replace(&mut before, inner)),
                Event::Role(own) => *role = Some(own),
                Event::Doubt(index) => {
                    let doubt = self.trails.doubts[index as usize];
                    let doubt = Doubt { depth: doubt.depth + depth, ..doubt };
                    let outer = self.doubts[side].filter(|it| it.depth < doubt.depth);
                    self.doubts[side] = outer.or(Some(doubt));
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

    /// Drops the first children as far as they are alike from outside, and says whether any are
    /// left. The dropped pairs are the next to be opened.
    fn drop_alike(&mut self, depth: u32) -> bool {
        let Lists { children: [one, other], pairs, .. } = self.lists;
        let first = pairs.len();
        while let (Some(&own), Some(&others)) = (one.last(), other.last())
            && (own.symbol, own.end) == (others.symbol, others.end)
            && (own.symbol != FORGOTTEN || (own.entry, own.role) == (others.entry, others.role))
        {
            pairs.extend((own.entry != others.entry).then_some(([own, others], depth + 1)));
            one.pop();
            other.pop();
        }
        pairs[first..].reverse();
        !(one.is_empty() && other.is_empty())
    }

    /// Whether a verdict on the children that are left would be a guess. It looks at the first of
    /// each side and at the one after it, whose entry also gives the first its role.
    fn needs_forgotten(&self) -> bool {
        let mut looked_at = self.lists.children.iter().flat_map(|list| list.iter().rev().take(2));
        looked_at.any(|child| child.symbol == FORGOTTEN)
    }

    /// The verdict of a node that is still open, if all that it may turn out to be agree.
    fn agreed(&self, orders: impl Iterator<Item = u16>) -> Verdict {
        let (mut agreed, mut rule) = (None, NONE);
        for order in orders.map(|order| self.tables.orders.get(order.into())) {
            let Some(own) = self.by_children(order) else { continue };
            if agreed.replace(own).is_some_and(|other| other != own) {
                return Verdict::Later;
            }
            rule = order.rule;
        }
        self.verdict(agreed.flatten(), rule, 0)
    }

    /// The side that `order` prefers, if any, unless that is an alternative without these children.
    fn by_children(&self, order: Order) -> Option<Option<usize>> {
        let symbols = (order.first as usize..)
            .take(order.count.into())
            .map(|it| self.tables.order_symbols.get(it));
        // A child's rank is where its symbol is written, with the ordered template that holds it.
        let rank = |child: Option<&Child>| {
            let mut ranks = symbols.clone().enumerate();
            ranks
                .find(|it| Some(it.1.symbol) == child.map(|child| child.symbol))
                .map(|it| (it.0, it.1.group))
        };
        let firsts = self.lists.children.each_ref().map(|list| list.last());
        let (ends, ranks) = (firsts.map(|it| it.map(|child| child.end)), firsts.map(rank));
        let is_unknown = |side: usize| firsts[side].is_none_or(|child| child.symbol == NONE);
        if order.is_ordered == 1 && (0..2).any(|side| ranks[side].is_none() && !is_unknown(side)) {
            return None;
        }
        let in_one_group = matches!(ranks, [Some(one), Some(other)] if one.1 == other.1);
        if ends[0] == ends[1] {
            return Some(in_one_group.then_some(usize::from(ranks[1] < ranks[0])));
        }
        // An ordered template also decides how much goes before one of its children.
        let shorter = usize::from(ends[1] < ends[0]);
        let follower = match is_unknown(shorter) {
            true => ranks[1 - shorter],
            false => rank(self.lists.children[shorter].iter().nth_back(1)),
        };
        Some((order.is_ordered == 1 || in_one_group || follower.is_some()).then_some(1 - shorter))
    }

    fn verdict(&self, winner: Option<usize>, rule: u16, depth: u32) -> Verdict {
        let Some(winner) = winner else {
            let firsts = self.lists.children.each_ref().map(|list| list.last());
            let symbols = firsts.map(|first| first.map_or(NONE, |it| it.symbol));
            return Verdict::Winner(0, Some(Doubt { rule, symbols, depth }));
        };
        // The loser may tie with a third reading in a node above this one. The winner is the same
        // as the loser up there, so it inherits that doubt.
        Verdict::Winner(winner, self.doubts[1 - winner].filter(|doubt| doubt.depth < depth))
    }

    fn inside(&self, outer: Child) -> Option<Inside> {
        let unit_node = self.tables.unit_node(outer.role, self.stored_symbol(outer.entry));
        let (production, trail, wrapped) = match (unit_node, self.trails.get(outer.entry).event) {
            (Some(unit), _) => (unit.production, EMPTY, Some(self.child(outer.entry, unit.role))),
            (None, Event::Node(production, children)) => (production, children, None),
            (None, _) => return None,
        };
        let Production { kind, order, .. } = self.tables.productions.get(production.into());
        Some(Inside { kind, order, trail, wrapped })
    }

    fn child(&self, entry: TrailId, role: u16) -> Child {
        let asked = Some(self.tables.roles.get(role.into()).symbol).filter(|&it| it != NONE);
        let symbol = asked.unwrap_or_else(|| self.stored_symbol(entry));
        Child { entry, role, symbol, end: self.trails.get(entry).end }
    }

    fn stored_symbol(&self, entry: TrailId) -> u16 {
        match self.trails.get(entry).event {
            Event::Leaf(symbol) => symbol,
            Event::Node(production, _) => self.tables.productions.get(production.into()).symbol,
            _ => NONE,
        }
    }
}

/// What a node is made of: the children in a trail, or one that it is wrapped around.
struct Inside {
    kind: u16,
    order: u16,
    trail: TrailId,
    wrapped: Option<Child>,
}
