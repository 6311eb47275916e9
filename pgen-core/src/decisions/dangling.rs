//! Proves that ending a node gains no input, as before a dangling `else`.
//!
//! Say that the only way to take the token after the node has ended is in a node around it that
//! stands at the very same point. Then the inner node can take all that the outer would, and both
//! can end after it. So where the inner one is preferred the choice costs nothing at run time,
//! however long the chain is.

use super::Preferences;
use crate::check::{RuleId, Symbol, TokenId};
use crate::states::graph::{Graph, Move};
use crate::states::machines::{Duty, Machines, PointId};
use crate::table::kind;
use crate::util::{BitSet, Map};

#[derive(Default)]
pub struct Dangling {
    /// By rule: the points that can be next once it has ended.
    next_points: Map<RuleId, Vec<PointId>>,
    /// By rule: the points that its arcs lead to.
    uses: Vec<Vec<PointId>>,
}

impl Dangling {
    /// Whether each tree that `each` leads to has a better one in which its node takes `token`.
    pub fn is_needless(
        &mut self,
        graph: &Graph,
        preferences: &mut Preferences,
        (each, is_penalised): (Move, bool),
        token: TokenId,
    ) -> bool {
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
                        [only] if only.atom.symbol == empty => ways.push((item.point, only.target)),
                        _ => return false,
                    }
                }
                if !machines.of_rule[machines.all[machine].rule].operators.is_empty()
                    || ways.iter().any(|&(_, end)| !machines.points[end].arcs.is_empty())
                    || graph.gotos[resume]
                        .keys()
                        .iter()
                        .any(|made| starts_with(machines, made.machine, empty))
                {
                    return false;
                }
            }
        }
        !ways.is_empty()
            && ways.into_iter().all(|(point, end)| {
                let mut takes = |point| preferences.first_from(graph, point).contains(token);
                // What has to end with it must be able to at the later token too.
                let is_sure = |point: PointId| {
                    graph.grammar.tests.is_empty() || machines.points[point].always_ends()
                };
                takes(point)
                    && is_sure(end)
                    && (is_penalised || ends_as_first_choice(machines, point, end))
                    && (self.next_points(graph, machines.rule_at(point)).iter()).all(|&next| {
                        match takes(next) {
                            true => is_the_same(machines, point, next),
                            false => is_sure(next) || !machines.can_end_from(next, graph.sets),
                        }
                    })
            })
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
