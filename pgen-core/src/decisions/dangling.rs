//! Proves that ending a node gains no input, as before a dangling `else`.
//!
//! Say that the only way to take the token after the node has ended is in a node around it that
//! stands at the very same point. Then the inner node can take all that the outer would, and both
//! can end after it. So where the inner one is preferred the choice costs nothing at run time,
//! however long the chain is.
//!
//! ```text
//! s: "if" s • ["else" s] | "x";                        ending before "else" is of no use
//! s: "if" s • ["else" s] | "try" s "else" s | "x";     it is of use only to a "try"
//! ```
//!
//! In the second case there is a fork, but the run time need not try each outer `"if"`.

use super::Preferences;
use crate::check::{RuleId, Symbol, TokenId};
use crate::states::graph::{Graph, Move};
use crate::states::machines::{ALWAYS, Duty, Machines, PointId};
use crate::table::kind;
use crate::util::{BitSet, Map};

#[derive(Default)]
pub struct Dangling {
    /// By rule: the points that can be next once it has ended.
    next_points: Map<RuleId, Vec<PointId>>,
    /// By rule: the points that its arcs lead to.
    uses: Vec<Vec<PointId>>,
}

/// What ending a node before a token is good for, if the node could take that token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    /// Each tree that it leads to has a better one in which the node goes on.
    None,
    /// That holds for the trees in which a node at the same point takes the token.
    ForOthers,
    Unknown,
}

impl Dangling {
    pub fn use_of(
        &mut self,
        graph: &Graph,
        preferences: &mut Preferences,
        (each, is_penalised): (Move, bool),
        token: TokenId,
    ) -> Use {
        let machines = graph.machines;
        // Where the nodes stand now, and where they would end.
        let mut ways = Vec::new();
        match each {
            _ if token == kind::END.into() => {}
            Move::Shift { .. } => {}
            Move::Finish(item) => ways.push((item.point, item.point)),
            Move::Empty { resume, machine, .. } => {
                let empty = Symbol::Rule(machines.all[machine].rule);
                for item in &graph.resumes[resume].items {
                    let arcs = &machines.points[item.point].arcs;
                    match &arcs[..] {
                        [only] if only.atom.symbol == empty && only.condition == ALWAYS => {
                            ways.push((item.point, only.target))
                        }
                        _ => return Use::Unknown,
                    }
                }
                // The outer node gets its empty child at a later token, where no test may bar it.
                if !machines.points[machines.all[machine].start].always_ends()
                    || !machines.of_rule[machines.all[machine].rule].operators.is_empty()
                    || ways.iter().any(|&(_, end)| !machines.points[end].arcs.is_empty())
                    || graph.gotos[resume]
                        .keys()
                        .iter()
                        .any(|made| starts_with(machines, made.machine, empty))
                {
                    return Use::Unknown;
                }
            }
        }
        let is_sure =
            |point: PointId| graph.grammar.tests.is_empty() || machines.points[point].always_ends();
        let mut found = if ways.is_empty() { Use::Unknown } else { Use::None };
        for (point, end) in ways {
            let is_preferred = is_penalised || ends_as_first_choice(machines, point, end);
            let can_end = is_sure(end) && !may_need_tail(graph, point);
            if !(preferences.first_from(graph, point).contains(token) && can_end && is_preferred) {
                return Use::Unknown;
            }
            for &next in self.next_points(graph, machines.rule_at(point)) {
                let takes = preferences.first_from(graph, next).contains(token);
                let is_same = takes && is_the_same(machines, point, next);
                // What has to end with it must be able to at the later token too. Where only order
                // prefers that, it must cost nothing there.
                let ends_later = (is_same || is_sure(next))
                    && (is_penalised || !preferences.may_penalise_end(graph, next));
                if !ends_later && machines.can_end_from(next, graph.sets) {
                    return Use::Unknown;
                } else if takes && !is_same {
                    found = Use::ForOthers;
                }
            }
        }
        found
    }

    fn next_points(&mut self, graph: &Graph, rule: RuleId) -> &[PointId] {
        let (machines, uses) = (graph.machines, &mut self.uses);
        if uses.is_empty() {
            uses.resize(machines.of_rule.len(), Vec::new());
            for arc in machines.points.iter().flat_map(|point| &point.arcs) {
                if let Symbol::Rule(used) = arc.atom.symbol {
                    uses[used].push(arc.target);
                }
            }
        }
        self.next_points.get_or_insert_with(rule, |_| {
            let (mut points, mut todo, mut seen) = (Vec::new(), vec![rule], BitSet::default());
            while let Some(ended) = todo.pop() {
                for &point in if seen.insert(ended) { &uses[ended][..] } else { &[] } {
                    points.push(point);
                    let can_end = machines.can_end_from(point, graph.sets);
                    todo.extend(can_end.then(|| machines.rule_at(point)));
                }
            }
            points
        })
    }
}

/// An outer operator whose operand has exceeded its bound cannot end. The input then parses with
/// that operand cut short instead, unless `#[nonassoc]` forbids it. And in a greedy rule that
/// tree may be the worse, since another alternative can let the operand go on at no cost.
fn may_need_tail(graph: &Graph, point: PointId) -> bool {
    let (machines, rule) = (graph.machines, graph.machines.rule_at(point));
    let is_nonassoc =
        |&it: &usize| matches!(machines.all[it].duty, Duty::Operator { nonassoc: true, .. });
    let points = &machines.points[machines.points_of(machines.points[point].machine)];
    (graph.grammar.rules[rule].greedy || machines.of_rule[rule].operators.iter().any(is_nonassoc))
        && points.iter().flat_map(|it| &it.arcs).any(|arc| arc.may_exceed)
}

fn starts_with(machines: &Machines, machine: usize, symbol: Symbol) -> bool {
    machines.points[machines.all[machine].start].arcs.iter().any(|arc| arc.atom.symbol == symbol)
}

/// Whether an ordered node that ends at `end` is of an alternative that no way on from `point`
/// beats.
fn ends_as_first_choice(machines: &Machines, point: PointId, end: PointId) -> bool {
    let own = machines.points[end].order;
    machines.orders[own].is_ordered && machines.orders_from(point).iter().all(|&other| own <= other)
}

/// Whether `next` is `point`, or the same operator starting again in just the way that it goes on.
fn is_the_same(machines: &Machines, point: PointId, next: PointId) -> bool {
    let (own, other) = (&machines.points[point], &machines.points[next]);
    let ways =
        |point: PointId| machines.points[point].arcs.iter().map(|it| (it.atom.symbol, it.target));
    let machine = &machines.all[own.machine];
    next == point
        || own.machine == other.machine
            && matches!(machine.duty, Duty::Operator { .. })
            && machines.points[machine.start].arcs.iter().any(|arc| arc.target == next)
            && ways(point).eq(ways(next))
}
