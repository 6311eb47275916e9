//! What `#[greedy]` and operators hold against a move.
//!
//! That is a [`Penalty`], which depends only on the state, the move and the token.
//!
//! ```text
//! #[greedy] l: "a"+ •             ending before "a"       ENDS_EARLY
//! #[greedy] o: • ["a"]            nothing before "a"      STAYS_EMPTY
//! e: e "~" e • ["^" e] | e "&" e  "&" in that operand     EXCEEDS_BOUND
//! ```

use crate::check::{RuleId, TokenId};
use crate::states::{Arc, DotId, Graph, Item, MachineKind, Move, StateId, Unasked};
use crate::table::{Penalty, kind};

/// What is held against the move `each` of `state`, if `token` comes next.
pub fn penalty(graph: &Graph, state: StateId, each: Move, token: TokenId) -> Penalty {
    let machines = graph.machines;
    // Taking an ENDMARKER that the grammar offers never harms, so for that every arc is greedy.
    let at_end = token == kind::END.into();
    let goes_on = match each {
        Move::Finish(ending) => graph.states[state].items.iter().any(|item| {
            let is_own = machines.dots[item.dot].machine == graph.lhs_of(ending).machine;
            let restarts = is_own && could_restart(graph, ending.dot, token);
            graph.node_of(item) == graph.node_of(&ending)
                && (!item.is_loose || restarts)
                && takes(graph, state, item.dot, token, at_end || restarts)
        }),
        _ if only_exceeds(graph, state, token) => return Penalty::EXCEEDS_BOUND,
        // An operator does not count: the empty node would be its operand.
        Move::Empty { .. } => (machines.of_rule[graph.rule_of(each)].primaries.iter())
            .any(|&it| takes(graph, state, machines.all[it].start, token, at_end)),
        Move::Shift { .. } => false,
    };
    match each {
        _ if !goes_on => Penalty::NONE,
        Move::Finish(_) => Penalty::ENDS_EARLY,
        _ => Penalty::STAYS_EMPTY,
    }
}

/// Whether a node at `dot` could get a penalty for ending, before some token.
pub fn may_penalise_end(graph: &Graph, dot: DotId) -> bool {
    let (machines, rules) = (graph.machines, &graph.grammar.rules);
    let own = &machines.of_rule[machines.rule_at(dot)];
    let is_greedy = rules[machines.rule_at(dot)].policy.penalises_ending();
    let may_stay_empty =
        |rule: RuleId| rules[rule].policy.penalises_ending() && graph.sets.nullable[rule];
    let may_be_empty = |arc: &Arc| graph.sets.is_nullable(arc.atom.symbol);
    let ways_on = &machines.dots[dot].first;
    // The penalty can come of another item of the same node, with ways on of its own.
    let machine = machines.at(dot);
    machine.has_twins && (is_greedy || machine.is_operator() || machine.takes_end)
        || is_greedy && own.primaries.len() + own.operators.len() > 1
        || ways_on
            .iter()
            .any(|token| is_greedy || token == kind::END.into() || could_restart(graph, dot, token))
        || machines.dots[dot].arcs.iter().any(may_be_empty) && (0..rules.len()).any(may_stay_empty)
}

/// Whether a node at `dot` could take `token` by a greedy arc, or by `any`, given the tests that
/// have failed in `state` and that no further function says yes.
fn takes(graph: &Graph, state: StateId, dot: DotId, token: TokenId, any: bool) -> bool {
    let (machines, kernel) = (graph.machines, &graph.states[state]);
    let machine = machines.at(dot);
    let policy = &graph.grammar.rules[machine.rule].policy;
    let has_started = |item: &Item| {
        item.dot == dot
            && !(item.is_unary && graph.machines.at(item.dot).kind != MachineKind::Primary)
    };
    let is_open = machine.guard.is_none()
        || kernel.opened.contains(&machines.dots[dot].machine)
        || kernel.items.iter().any(has_started);
    is_open
        && graph.machines.can_take(dot, token)
        && machines.dots[dot].arcs.iter().any(|arc| {
            (any || policy.penalises_ending_before(arc.atom))
                && graph.can_start(arc, token, &kernel.failed, Unasked::No)
        })
}

/// An operator that could go on, as in `e ("," e)+`, does so rather than start again. A leftmost
/// rule has its own order for that.
fn could_restart(graph: &Graph, dot: DotId, token: TokenId) -> bool {
    let machine = graph.machines.at(dot);
    let mut after_operand = graph.machines.dots[machine.start].arcs.iter();
    machine.is_operator()
        && !graph.grammar.rules[machine.rule].policy.is_leftmost()
        && after_operand.any(|arc| graph.machines.can_take(arc.target, token))
}

/// Whether an operator that exceeds a bound could take `token`, and none that keeps to it.
fn only_exceeds(graph: &Graph, state: StateId, token: TokenId) -> bool {
    let items = &graph.states[state].items;
    let takes = |exceeds: bool| {
        let mut own = items.iter().filter(|item| item.exceeds == exceeds);
        own.any(|item| takes(graph, state, item.dot, token, true))
    };
    takes(true) && !takes(false)
}
