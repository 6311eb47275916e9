//! Which of the open nodes that can take a token do so in one move, and so stay merged.
//!
//! Each group gets a move of its own, and the run time chooses between those.

use super::{Graph, Item};
use crate::states::machines::Arc;

impl Graph<'_> {
    /// All of `items` stay together, unless more than `depth` nodes would be undecided at once, or
    /// one of them must stand alone.
    pub(super) fn groups(&self, mut items: Vec<Item>, depth: u8) -> Vec<Vec<Item>> {
        items.dedup();
        let origins = || items.iter().map(|item| item.origin);
        let (inmost, outmost) = (origins().min().unwrap_or(0), origins().max().unwrap_or(0));
        let is_too_deep = outmost - inmost >= depth;
        let alone: Vec<_> =
            items.iter().filter(|it| self.stands_alone(it)).map(|it| self.node_of(it)).collect();
        if !is_too_deep && alone.is_empty() {
            return vec![items];
        }
        let group = |item: &Item| {
            (
                is_too_deep.then_some(item.origin),
                Some(self.node_of(item)).filter(|it| alone.contains(it)),
            )
        };
        items.sort_by_key(group);
        items.chunk_by(|one, other| group(one) == group(other)).map(<[Item]>::to_vec).collect()
    }

    /// Whether `item` must have its operand to itself. A shared operand has the widest bound of all
    /// that wait for it, so merging would overrule order. Where there is no order it stays shared,
    /// with a warning, since some grammars compile only by what that settles.
    fn stands_alone(&self, item: &Item) -> bool {
        self.has_order
            && !self.grammar.is_bounded
            && self.machines.points[item.point].arcs.iter().any(|arc| self.is_judged_by_bound(arc))
    }

    /// Whether `arc` is for an operand whose penalties depend on its bound.
    pub(super) fn is_judged_by_bound(&self, arc: &Arc) -> bool {
        let is_greedy = self.grammar.rules[self.machines.rule_at(arc.target)].greedy;
        arc.may_exceed || is_greedy && self.machines.is_last_operand(arc)
    }
}
