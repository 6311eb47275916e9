//! Which of the open nodes that can take a token do so in one move, and so stay merged.
//!
//! Each group gets a move of its own, and the run time chooses between those.

use std::rc::Rc;

use super::{Graph, Item};
use crate::check::{RuleId, Symbol, TokenId};
use crate::states::machines::Arc;
use crate::states::prediction::{Goal, Prediction};
use crate::util::{in_order, sort_by_key};

impl Graph<'_> {
    /// All of `items` stay together, unless more than `depth` nodes would be undecided at once, or
    /// one of them must stand alone.
    pub(super) fn groups(&mut self, mut items: Vec<Item>, depth: u8) -> Vec<Vec<Item>> {
        items.dedup();
        let mut alone = Vec::new();
        for item in &items {
            alone.extend(self.stands_alone(item, &items).then(|| self.node_of(item)));
        }
        let origins = || items.iter().map(|item| item.origin);
        let (inmost, outmost) = (origins().min().unwrap_or(0), origins().max().unwrap_or(0));
        let is_too_deep = outmost - inmost >= depth;
        if !is_too_deep && alone.is_empty() {
            return vec![items];
        }
        let group = |item: &Item| {
            let own_node = Some(self.node_of(item)).filter(|it| alone.contains(it));
            (is_too_deep.then_some(item.origin), own_node)
        };
        sort_by_key(&mut items, group);
        items.chunk_by(|one, other| group(one) == group(other)).map(<[Item]>::to_vec).collect()
    }

    /// The predictions of the rules that take `token` in a move of their own, since the nodes of
    /// `group` wait for them and can stand inside them again.
    pub(super) fn recursion_apart(
        &mut self,
        group: &[Item],
        token: TokenId,
        failed: &[usize],
    ) -> Vec<Rc<Prediction>> {
        if self.precision.merges_recursion || group.iter().any(|it| it.origin != group[0].origin) {
            return Vec::new();
        }
        let (machines, sets) = (self.machines, self.sets);
        let awaited = group.iter().flat_map(|item| {
            let rules = machines.dots[item.dot].arcs.iter().filter_map(|it| it.atom.symbol.rule());
            rules.filter(|&it| sets.cycle[it] == sets.cycle[machines.rule_at(item.dot)])
        });
        let rules = in_order(awaited.filter(|&it| sets.first[it].contains(token)));
        rules.into_iter().map(|rule| self.prediction(Goal::Rules(vec![rule]), failed)).collect()
    }

    /// Whether `item` has an operand that another node among `items` could start too. Merged, they
    /// would share it, and it would be judged by the wider of their bounds.
    fn stands_alone(&mut self, item: &Item, items: &[Item]) -> bool {
        let (machines, node) = (self.machines, self.node_of(item));
        let (rule, own) = (node.0, &machines.of_rule[node.0]);
        let is_judged = |arc: &Arc| {
            arc.may_exceed
                || own.is_judged_by_bound && arc.bound < own.levels()
                || own.operators.iter().any(|&it| self.ends_before(arc, &machines.all[it]))
        };
        let arcs = machines.dots[item.dot].arcs.iter();
        items.iter().any(|other| self.node_of(other) != node)
            && arcs.filter(|arc| arc.atom.symbol == Symbol::Rule(rule)).any(is_judged)
            && items.iter().any(|other| self.node_of(other) != node && self.may_start(other, rule))
    }

    /// Whether a node of `rule` could start where `item` waits, whatever tests and functions say.
    fn may_start(&mut self, item: &Item, rule: RuleId) -> bool {
        let prediction = self.prediction_at(item.dot, &[]);
        prediction.rules.find(&rule).is_some() || !prediction.guarded.is_empty()
    }
}
