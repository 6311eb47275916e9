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
        let node = |item: &Item| (self.machines.rule_at(item.point), item.origin);
        let alone: Vec<_> = items.iter().filter(|it| self.stands_alone(it)).map(node).collect();
        if !is_too_deep && alone.is_empty() {
            return vec![items];
        }
        let group = |item: &Item| {
            (is_too_deep.then_some(item.origin), Some(node(item)).filter(|it| alone.contains(it)))
        };
        items.sort_by_key(group);
        items.chunk_by(|one, other| group(one) == group(other)).map(<[Item]>::to_vec).collect()
    }

    /// Whether a penalty depends on the bound of the operand that `item` waits for. A shared operand
    /// has the widest bound of all that wait for it, so merging would overrule order. Where there
    /// is no order the operand stays shared, since some grammars compile only by what that settles.
    fn stands_alone(&self, item: &Item) -> bool {
        let (machines, rule) = (self.machines, self.machines.rule_at(item.point));
        let is_judged = |arc: &Arc| {
            arc.may_exceed || self.grammar.rules[rule].greedy && machines.is_last_operand(arc)
        };
        self.has_order
            && !self.grammar.is_bounded
            && machines.points[item.point].arcs.iter().any(is_judged)
    }
}
