//! What `#[greedy]` and operators hold against a move.
//!
//! That is a [`Penalty`], which depends only on the state, the move and the token.
//!
//! ```text
//! #[greedy] l: "a"+ •             ending before "a"       ENDS_EARLY
//! #[greedy] o: • ["a"]            nothing before "a"      STAYS_EMPTY
//! e: e "~" e • ["^" e] | e "&" e  "&" in that operand     EXCEEDS_BOUND
//! ```

use crate::check::{RuleId, Symbol, TokenId};
use crate::states::graph::{Graph, Item, Move, StateId, Unasked};
use crate::states::machines::{Arc, Duty, PointId};
use crate::table::{Penalty, kind};
use crate::util::{BitSet, Map};

#[derive(Default)]
pub struct Preferences {
    first_from: Map<PointId, BitSet>,
}

impl Preferences {
    /// The tokens that a node can go on with from `point`.
    pub fn first_from(&mut self, graph: &Graph, point: PointId) -> &BitSet {
        self.first_from.get_or_insert_with(point, |_| graph.machines.first_from(point, graph.sets))
    }

    pub fn penalty(
        &mut self,
        graph: &Graph,
        state: StateId,
        each: Move,
        token: TokenId,
    ) -> Penalty {
        let machines = graph.machines;
        // Taking an ENDMARKER that the grammar offers never harms, so for that every arc is greedy.
        let at_end = token == kind::END.into();
        let goes_on = match each {
            Move::Finish(ending) => graph.states[state].items.iter().any(|item| {
                let is_own = machines.points[item.point].machine == graph.made_by(ending).machine;
                let restarts = is_own && self.could_restart(graph, ending.point, token);
                graph.node_of(item) == graph.node_of(&ending)
                    && (!item.is_loose || restarts)
                    && self.takes(graph, state, item.point, token, at_end || restarts)
            }),
            _ if self.only_exceeds(graph, state, token) => return Penalty::EXCEEDS_BOUND,
            // An operator does not count: the empty node would be its operand.
            Move::Empty { .. } => (machines.of_rule[graph.rule_of(each)].primaries.iter())
                .any(|&it| self.takes(graph, state, machines.all[it].start, token, at_end)),
            Move::Shift { .. } => false,
        };
        match each {
            _ if !goes_on => Penalty::NONE,
            Move::Finish(_) => Penalty::ENDS_EARLY,
            _ => Penalty::STAYS_EMPTY,
        }
    }

    /// Whether a node at `point` could get a penalty for ending, before some token.
    pub fn may_penalise_end(&mut self, graph: &Graph, point: PointId) -> bool {
        let (machines, rules) = (graph.machines, &graph.grammar.rules);
        let own = &machines.of_rule[machines.rule_at(point)];
        let is_greedy = rules[machines.rule_at(point)].greedy;
        let may_stay_empty = |rule: RuleId| rules[rule].greedy && graph.sets.nullable[rule];
        let may_be_empty =
            |arc: &Arc| matches!(arc.atom.symbol, Symbol::Rule(it) if graph.sets.nullable[it]);
        let ways_on = self.first_from(graph, point).clone();
        is_greedy && own.primaries.len() + own.operators.len() > 1
            || ways_on.iter().any(|token| {
                is_greedy || token == kind::END.into() || self.could_restart(graph, point, token)
            })
            || machines.points[point].arcs.iter().any(may_be_empty)
                && (0..rules.len()).any(may_stay_empty)
    }

    /// Whether a node at `point` could take `token` by a greedy arc, or by `any`, given the tests that
    /// have failed in `state` and that no further function says yes.
    fn takes(
        &mut self,
        graph: &Graph,
        state: StateId,
        point: PointId,
        token: TokenId,
        any: bool,
    ) -> bool {
        let (machines, kernel) = (graph.machines, &graph.states[state]);
        let machine = machines.at(point);
        let has_started = |item: &Item| {
            item.point == point && !(item.fresh && graph.duty(*item) != Duty::Primary)
        };
        let is_open = machine.guard.is_none()
            || kernel.opened.contains(&machines.points[point].machine)
            || kernel.items.iter().any(has_started);
        is_open
            && (any || graph.grammar.rules[machine.rule].greedy)
            && self.first_from(graph, point).contains(token)
            && machines.points[point].arcs.iter().any(|arc| {
                (any || arc.atom.is_greedy)
                    && graph.can_start(arc, token, &kernel.failed, Unasked::No)
            })
    }

    /// An operator that could go on, as in `e ("," e)+`, does so rather than start again.
    fn could_restart(&mut self, graph: &Graph, point: PointId, token: TokenId) -> bool {
        let machine = graph.machines.at(point);
        let mut after_operand = graph.machines.points[machine.start].arcs.iter();
        matches!(machine.duty, Duty::Operator { .. })
            && after_operand.any(|arc| self.first_from(graph, arc.target).contains(token))
    }

    /// Whether an operator that exceeds a bound could take `token`, and none that keeps to it.
    fn only_exceeds(&mut self, graph: &Graph, state: StateId, token: TokenId) -> bool {
        let items = &graph.states[state].items;
        let mut takes = |exceeds: bool| {
            let mut own = items.iter().filter(|item| item.exceeds == exceeds);
            own.any(|item| self.takes(graph, state, item.point, token, true))
        };
        takes(true) && !takes(false)
    }
}
