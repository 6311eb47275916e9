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

use pgen_tables::{NONE, Order};

use super::order::{Child, Comparison, FORGOTTEN, Point, Verdict};
use super::trail::{EMPTY, TrailId};

impl Comparison<'_> {
    /// Compares two trails whose children are those of a node that ends with one of `orders`.
    pub(super) fn by_order(
        &mut self,
        trails: [TrailId; 2],
        role: Option<u16>,
        orders: impl Iterator<Item = u16>,
    ) -> Verdict {
        self.list(trails, [role; 2], 0);
        let verdict = match self.drop_alike(0) {
            true => self.agreed(orders),
            false => self.by_insides(trails),
        };
        if self.needs_forgotten() { Verdict::Forgotten } else { verdict }
    }

    /// The side that is sure to win, of two trails of one frame on which lie frames with the same
    /// future. If each of those makes just one more child, both end together, at `open` or later.
    pub fn under_like_frames(
        mut self,
        trails: [TrailId; 2],
        open: Option<u32>,
        orders: impl Iterator<Item = u16>,
    ) -> Option<usize> {
        self.list(trails, [None; 2], 0);
        let last = Child::unknown(EMPTY, open.unwrap_or(u32::MAX));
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
                return self.in_node((order.is_ordered == 1).then_some(earlier), order.rule, depth);
            }
            self.list_inside([one, other], depth);
            if self.drop_alike(depth) {
                return self.in_node(self.by_children(order).flatten(), order.rule, depth);
            }
        }
        self.either(trails)
    }

    /// Drops the first children as far as they are alike from outside, and says whether any are
    /// left. The dropped pairs are the next to be opened.
    fn drop_alike(&mut self, depth: u32) -> bool {
        let ([one, other], pairs) = (&mut self.lists.children, &mut self.lists.pairs);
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
        self.in_node(agreed.flatten(), rule, 0)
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

    /// The verdict of a node of `rule`, this many nodes down, whose first children left differ.
    fn in_node(&self, winner: Option<usize>, rule: u16, depth: u32) -> Verdict {
        let firsts = self.lists.children.each_ref().map(|list| list.last());
        let symbols = firsts.map(|first| first.map_or(NONE, |it| it.symbol));
        let point = Point { position: 0, depth: Some(depth) };
        match winner {
            Some(winner) => self.win(winner, point),
            None => self.tie(rule, symbols, point),
        }
    }
}
