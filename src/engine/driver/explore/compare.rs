//! Chooses between two readings that have come to the same place.
//!
//! First come the penalties: at the first terminal where they differ, the lighter one wins. Then
//! comes `#[ordered]`, in the outermost node whose own children differ. Both look only at what the
//! two trails do not share, so the work follows the difference and not the input.
//!
//! A node is seen as a list of children, each a symbol and an end. Where two lists are alike, the
//! insides of their children are compared next.
//!
//! ```text
//! #[ordered] s: "i" s ["e" s] | "x";         i i x e x
//!
//!   "i"..1  s..5                             wins: its first differing child is longer
//!   "i"..1  s..3  "e"..4  s..5
//! ```

use alloc::vec::Vec;

use pgen_core::table::{NONE, Order, Penalty, Production, Tables};

use super::trail::{EMPTY, Entry, Event, TrailId, Trails};

/// Two readings of one frame, or of two that differ only in where they start.
#[derive(Clone, Copy)]
pub(super) struct Meeting {
    pub trails: [TrailId; 2],
    /// For two frames, the trails of the frame that they lie on.
    pub under: Option<[TrailId; 2]>,
    /// The list of the orders that the node which holds their children can end with.
    pub orders: Option<u32>,
    /// The last child's role, unless the trails have it.
    pub role: Option<u16>,
    /// The position.
    pub at: u32,
}

pub(super) struct Verdict {
    pub winner: usize,
    /// Set if the winner is no better than some other reading, and its trail has yet to say so.
    pub doubt: Option<Doubt>,
}

/// Where two trees part that nothing chooses between.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Doubt {
    /// The rule, and the symbols of the first children that differ. Each may be `NONE`.
    pub rule: u16,
    pub symbols: [u16; 2],
    /// How many nodes down from the trail that notes it they are.
    depth: u32,
}

/// A token or a node, with the nodes of one child around it that its role stands for.
#[derive(Clone, Copy)]
struct Child {
    entry: TrailId,
    role: u16,
    /// What its parent asks for, or `NONE` if that is not known.
    symbol: u16,
    end: u32,
}

/// It is kept for its memory.
#[derive(Clone, Default)]
pub(super) struct Comparer {
    /// The children that two nodes do not share, the last first.
    lists: [Vec<Child>; 2],
    /// The pairs of children that are yet to be compared, each with its depth, the next one last.
    pairs: Vec<([Child; 2], u32)>,
    /// For each side, the outermost doubt that has been passed on the way to the nodes at hand.
    doubts: [Option<Doubt>; 2],
    outer: Vec<TrailId>,
    /// For each side, the events that are yet to be looked at for penalties, in order.
    open: [Vec<TrailId>; 2],
    /// Each one's position and weight, as one number that is less for one that counts first.
    penalties: [Vec<u64>; 2],
    work: usize,
}

impl Comparer {
    /// The verdict, unless it depends on what comes later, and how much work it took.
    pub fn compare(
        &mut self,
        tables: &Tables,
        trails: &Trails,
        meeting: Meeting,
    ) -> (Option<Verdict>, usize) {
        self.work = 0;
        let verdict = match self.by_penalties(trails, meeting) {
            Some(winner) => Some(Verdict { winner, doubt: None }),
            None => self.by_order(tables, trails, meeting).map(|it| self.without_known_doubt(it)),
        };
        (verdict, self.work)
    }

    /// A doubt further down does not stand for a new one: a better child may yet take it away.
    fn without_known_doubt(&self, Verdict { winner, doubt }: Verdict) -> Verdict {
        let is_new = |doubt: &Doubt| self.doubts[winner].is_none_or(|own| doubt.depth < own.depth);
        Verdict { winner, doubt: doubt.filter(is_new) }
    }

    /// Goes back through both readings, the latest event first, and so comes to what they share
    /// on both sides at once.
    fn by_penalties(&mut self, trails: &Trails, meeting: Meeting) -> Option<usize> {
        let Comparer { open, penalties, work, .. } = self;
        let add = |open: &mut Vec<TrailId>, trail: TrailId| {
            if trails.has_penalty(trail) {
                open.insert(open.partition_point(|&other| other < trail), trail);
            }
        };
        for side in 0..2 {
            penalties[side].clear();
            add(&mut open[side], meeting.under.map_or(EMPTY, |under| under[side]));
            add(&mut open[side], meeting.trails[side]);
        }
        loop {
            *work += 1;
            let side = usize::from(open[1].last() > open[0].last());
            let Some(trail) = open[side].pop() else { break };
            if open[1 - side].pop_if(|other| *other == trail).is_some() {
                continue;
            }
            let Entry { event, before, end, .. } = trails.get(trail);
            add(&mut open[side], before);
            let penalty = match event {
                Event::Node(_, inner) | Event::Join(inner) => {
                    add(&mut open[side], inner);
                    continue;
                }
                Event::Choice(_, penalty) if penalty != Penalty::NONE => penalty,
                Event::Name => Penalty::IS_NAME,
                _ => continue,
            };
            // They come nearly in order, so this moves few of them.
            let (own, key) =
                (&mut penalties[side], u64::from(end) << 8 | u64::from(!penalty.weight));
            own.insert(own.partition_point(|&other| other > key), key);
        }
        let [one, other] = penalties.each_ref().map(|own| own.iter().rev().chain(&[u64::MAX]));
        one.zip(other)
            .find(|(one, other)| one != other)
            .map(|(one, other)| usize::from(other > one))
    }

    fn by_order(&mut self, tables: &Tables, trails: &Trails, meeting: Meeting) -> Option<Verdict> {
        self.pairs.clear();
        self.doubts = [None; 2];
        let list = meeting.orders.into_iter().flat_map(|start| start as usize..);
        let orders = list.map(|index| tables.order_lists.get(index)).take_while(|&it| it != NONE);
        if let Some(under) = meeting.under {
            // Each frame will make one more child, and both of those end at the same place.
            let open = Child { entry: EMPTY, role: 0, symbol: NONE, end: meeting.at };
            self.list(tables, trails, under, None, 0);
            self.lists.iter_mut().for_each(|list| list.insert(0, open));
            meeting.orders?;
            self.drop_same(0).then_some(())?;
            let ends = self.lists.each_ref().map(|list| list.last().map(|child| child.end));
            let is_known = ends[0] != ends[1] && ends.iter().all(Option::is_some);
            return self.agreed(tables, orders, 0).filter(|it| is_known && it.doubt.is_none());
        }
        self.list(tables, trails, meeting.trails, meeting.role, 0);
        if self.drop_same(0) {
            return self.agreed(tables, orders, 0);
        }
        while let Some((pair, depth)) = self.pairs.pop() {
            let [Some(one), Some(other)] = pair.map(|child| inside(tables, trails, child)) else {
                continue;
            };
            let order = tables.orders.get(one.order.into());
            if (one.order, one.kind) != (other.order, other.kind) {
                self.lists.iter_mut().for_each(Vec::clear);
                let winner =
                    (order.is_ordered == 1).then_some(usize::from(other.order < one.order));
                return Some(self.verdict(winner, order.rule, depth));
            }
            self.list(tables, trails, [one.trail, other.trail], None, depth);
            for (list, wrapped) in self.lists.iter_mut().zip([one.wrapped, other.wrapped]) {
                list.extend(wrapped);
            }
            if self.drop_same(depth) {
                return Some(self.verdict(
                    self.by_children(tables, order).flatten(),
                    order.rule,
                    depth,
                ));
            }
        }
        // They are one and the same tree.
        let winner = usize::from(trails.has_doubt(meeting.trails[1]));
        Some(Verdict { winner, doubt: self.doubts[1 - winner] })
    }

    /// Lists the children in two trails, back to where they are the same.
    fn list(
        &mut self,
        tables: &Tables,
        trails: &Trails,
        mut ends: [TrailId; 2],
        role: Option<u16>,
        depth: u32,
    ) {
        self.lists.iter_mut().for_each(Vec::clear);
        let mut roles = [role; 2];
        while ends[0] != ends[1] {
            let side = usize::from(ends[1] > ends[0]);
            ends[side] = self.list_one(tables, trails, (side, ends[side]), &mut roles[side], depth);
        }
        // The last child that they share may have a different role in each.
        for (side, mut end) in ends.into_iter().enumerate() {
            while end != EMPTY && roles[side].is_some() {
                end = self.list_one(tables, trails, (side, end), &mut roles[side], depth);
            }
        }
    }

    /// Lists the children in the last event of a trail, and returns the rest of that.
    fn list_one(
        &mut self,
        tables: &Tables,
        trails: &Trails,
        (side, last): (usize, TrailId),
        role: &mut Option<u16>,
        depth: u32,
    ) -> TrailId {
        let mut entry = last;
        loop {
            self.work += 1;
            let Entry { event, mut before, end, .. } = trails.get(entry);
            match event {
                Event::Past => self.lists[side].push(Child { entry, role: 0, symbol: NONE, end }),
                Event::Leaf(_) | Event::Node(..) => {
                    self.lists[side].push(child(tables, trails, entry, role.take().unwrap_or(0)));
                }
                Event::Join(inner) => self.outer.push(core::mem::replace(&mut before, inner)),
                Event::Place(own) => *role = Some(own),
                Event::Doubt(index) => {
                    let doubt = trails.doubts[index as usize];
                    let doubt = Doubt { depth: doubt.depth + depth, ..doubt };
                    let outer = self.doubts[side].filter(|it| it.depth < doubt.depth);
                    self.doubts[side] = outer.or(Some(doubt));
                }
                Event::Choice(..) | Event::Name => {}
            }
            entry = before;
            while entry == EMPTY
                && let Some(outer) = self.outer.pop()
            {
                entry = outer;
            }
            if self.outer.is_empty() {
                return entry;
            }
        }
    }

    /// Drops the first children as far as they are alike from outside, and says whether any are
    /// left. If not, their insides are to be compared next.
    fn drop_same(&mut self, depth: u32) -> bool {
        let ([one, other], first) = (&mut self.lists, self.pairs.len());
        while let (Some(&own), Some(&others)) = (one.last(), other.last())
            && (own.symbol, own.end) == (others.symbol, others.end)
        {
            self.pairs.extend((own.entry != others.entry).then_some(([own, others], depth + 1)));
            one.pop();
            other.pop();
        }
        self.pairs[first..].reverse();
        !(one.is_empty() && other.is_empty())
    }

    /// The verdict of a node that is still open, if all that it may turn out to be agree.
    fn agreed(
        &self,
        tables: &Tables,
        orders: impl Iterator<Item = u16>,
        depth: u32,
    ) -> Option<Verdict> {
        let (mut agreed, mut rule) = (None, NONE);
        for order in orders.map(|order| tables.orders.get(order.into())) {
            let Some(own) = self.by_children(tables, order) else { continue };
            if agreed.replace(own).is_some_and(|other| other != own) {
                return None;
            }
            rule = order.rule;
        }
        Some(self.verdict(agreed.flatten(), rule, depth))
    }

    /// The side that `order` prefers, if any, unless that is an alternative without these children.
    fn by_children(&self, tables: &Tables, order: Order) -> Option<Option<usize>> {
        let symbols = (order.first as usize..)
            .take(order.count.into())
            .map(|it| tables.order_symbols.get(it));
        let place = |child: Option<&Child>| {
            let mut places = symbols.clone().enumerate();
            places
                .find(|it| Some(it.1.symbol) == child.map(|child| child.symbol))
                .map(|it| (it.0, it.1.group))
        };
        let firsts = self.lists.each_ref().map(|list| list.last());
        let (ends, places) = (firsts.map(|it| it.map(|child| child.end)), firsts.map(place));
        let is_unknown = |side: usize| firsts[side].is_none_or(|child| child.symbol == NONE);
        if order.is_ordered == 1 && (0..2).any(|side| places[side].is_none() && !is_unknown(side)) {
            return None;
        }
        let in_one_group = matches!(places, [Some(one), Some(other)] if one.1 == other.1);
        if ends[0] == ends[1] {
            return Some(in_one_group.then_some(usize::from(places[1] < places[0])));
        }
        let shorter = usize::from(ends[1] < ends[0]);
        let follower = match is_unknown(shorter) {
            true => places[1 - shorter],
            false => place(self.lists[shorter].iter().nth_back(1)),
        };
        Some((order.is_ordered == 1 || in_one_group || follower.is_some()).then_some(1 - shorter))
    }

    fn verdict(&self, winner: Option<usize>, rule: u16, depth: u32) -> Verdict {
        let Some(winner) = winner else {
            let symbols =
                self.lists.each_ref().map(|list| list.last().map_or(NONE, |it| it.symbol));
            return Verdict { winner: 0, doubt: Some(Doubt { rule, symbols, depth }) };
        };
        // What the loser is no better than, further up, the winner is no better than either.
        Verdict { winner, doubt: self.doubts[1 - winner].filter(|doubt| doubt.depth < depth) }
    }
}

/// What a node is made of: the children in a trail, or one that it is wrapped around.
struct Inside {
    kind: u16,
    order: u16,
    trail: TrailId,
    wrapped: Option<Child>,
}

fn inside(tables: &Tables, trails: &Trails, outer: Child) -> Option<Inside> {
    let (production, trail, wrapped) = match tables
        .unit_node(outer.role, stored_symbol(tables, trails, outer.entry))
    {
        Some(unit_node) => {
            (unit_node.production, EMPTY, Some(child(tables, trails, outer.entry, unit_node.role)))
        }
        None => match trails.get(outer.entry).event {
            Event::Node(production, children) => (production, children, None),
            _ => return None,
        },
    };
    let Production { kind, order, .. } = tables.productions.get(production.into());
    Some(Inside { kind, order, trail, wrapped })
}

fn child(tables: &Tables, trails: &Trails, entry: TrailId, role: u16) -> Child {
    let asked = Some(tables.roles.get(role.into()).symbol).filter(|&symbol| symbol != NONE);
    let symbol = asked.unwrap_or_else(|| stored_symbol(tables, trails, entry));
    Child { entry, role, symbol, end: trails.get(entry).end }
}

fn stored_symbol(tables: &Tables, trails: &Trails, entry: TrailId) -> u16 {
    match trails.get(entry).event {
        Event::Leaf(symbol) => symbol,
        Event::Node(production, _) => tables.productions.get(production.into()).symbol,
        _ => NONE,
    }
}
