//! Proves that ending a node gains no input, as before a dangling `else`, so that the tables can
//! shift without a fork.
//!
//! ```text
//! #[greedy] s: "if" s ["else" s] | "x";
//!
//!   if if x • else x      shift    (if (if x else x))      the inner node goes on
//!                         finish   (if (if x) else x)      the outer node takes the "else"
//! ```
//!
//! The proof is an exchange. In the second tree, the outer node takes `"else" s` from the very point
//! at which the inner node has ended. So the inner node could take those children instead, and the
//! outer one could end without them, which gives the first tree. That tree is preferred, so the
//! finish is useless, however long the chain of `"if"`s is.
//!
//! [`Dangling::use_of_ending`] checks what the exchange needs:
//!
//! 1. The inner node can take the token, and going on is preferred to ending.
//! 2. Each point that can take the token after the node has ended is the inner node's own point.
//! 3. The outer node, and each node between the two, can still end after the exchange. That is at a
//!    later token, so no test may bar it there and no penalty may count against it.
//!
//! If only the second fails, as it does with one more alternative `"try" s "else" s`, the finish is of
//! use to a `"try"` alone. There is a fork then, but the run time need not try each outer `"if"`.
//!
//! [`Use::Unknown`] is always safe, and costs a fork. Any other answer that is wrong loses a tree in
//! silence, which the property tests in `tests/properties/exact.rs` look for.

use super::penalty::may_penalise_end;
use crate::check::{RuleId, Symbol, TokenId};
use crate::states::{ALWAYS, Duty, Graph, Machines, Move, PointId};
use crate::table::{Penalty, kind};
use crate::util::{BitSet, Map};

/// What the proofs have worked out about the grammar so far.
#[derive(Default)]
pub struct Dangling {
    /// By rule: the points that can be next once a node of it has ended.
    next_points: Map<RuleId, Vec<PointId>>,
    /// By rule: the targets of the arcs on it.
    uses: Vec<Vec<PointId>>,
}

/// What ending a node before a token is good for. The later variants prove less.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    /// Each tree that the ending leads to has a better one in which the node goes on.
    None,
    /// That holds only for the trees in which a node at the same point takes the token.
    ForOthers,
    /// Nothing is proved.
    Unknown,
}

impl Dangling {
    /// What the move `each`, which has this penalty, is good for before `token`.
    pub fn use_of(
        &mut self,
        graph: &Graph,
        (each, penalty): (Move, Penalty),
        token: TokenId,
    ) -> Use {
        let endings =
            endings(graph, each).filter(|_| token != kind::END.into()).unwrap_or_default();
        let is_penalised = penalty != Penalty::NONE;
        let uses = endings.into_iter().map(|it| self.use_of_ending(graph, it, is_penalised, token));
        uses.max().unwrap_or(Use::Unknown)
    }

    /// The proof for one node, which stands at `point` and would end at `end`.
    fn use_of_ending(
        &mut self,
        graph: &Graph,
        [point, end]: [PointId; 2],
        is_penalised: bool,
        token: TokenId,
    ) -> Use {
        let machines = graph.machines;
        let passes_tests =
            |point: PointId| graph.grammar.tests.is_empty() || machines.points[point].always_ends();
        // The first condition, and the third for the outer node, which is to end as this one would.
        let prefers_going_on = is_penalised || ends_as_first_choice(machines, point, end);
        let outer_can_end = passes_tests(end) && !may_need_tail(graph, point);
        if !(machines.can_take(point, token) && prefers_going_on && outer_can_end) {
            return Use::Unknown;
        }
        let mut found = Use::None;
        for &next in self.next_points(graph, machines.rule_at(point)) {
            let takes = machines.can_take(next, token);
            let is_same = takes && is_the_same(machines, point, next);
            // The third condition. A penalty at this token outweighs any at a later one, but order
            // does not.
            let ends_later =
                (is_same || passes_tests(next)) && (is_penalised || !may_penalise_end(graph, next));
            if !ends_later && machines.can_end_from(next, graph.sets) {
                return Use::Unknown;
            } else if takes && !is_same {
                found = Use::ForOthers;
            }
        }
        found
    }

    /// The points after each use of `rule`, and after the uses of the rules that can end with it.
    fn next_points(&mut self, graph: &Graph, rule: RuleId) -> &[PointId] {
        let (machines, uses) = (graph.machines, &mut self.uses);
        if uses.is_empty() {
            uses.resize(machines.of_rule.len(), Vec::new());
            for arc in machines.points.iter().flat_map(|point| &point.arcs) {
                arc.atom.symbol.rule().into_iter().for_each(|used| uses[used].push(arc.target));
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

/// The nodes that `each` ends: where each stands, and where it would end. There are none if the
/// move does anything else as well.
///
/// An empty node counts as an ending of its parents if it is all that they have left, as in
/// `s: "if" s tail; tail: ["else" s];`.
fn endings(graph: &Graph, each: Move) -> Option<Vec<[PointId; 2]>> {
    let (resume, machine) = match each {
        Move::Shift { .. } => return None,
        Move::Finish(item) => return Some(vec![[item.point; 2]]),
        Move::Empty { resume, machine, .. } => (resume, machine),
    };
    let (machines, rule) = (graph.machines, graph.rule_of(each));
    let is_on_rule = |symbol: Symbol| symbol == Symbol::Rule(rule);
    let mut inner_arcs =
        graph.gotos[resume].iter().flat_map(|it| &machines.start(it.0.machine).arcs);
    let may_be_first_child = !machines.of_rule[rule].operators.is_empty()
        || inner_arcs.any(|arc| is_on_rule(arc.atom.symbol));
    // The outer node gets its empty child at a later token, where no test may bar it.
    if may_be_first_child || !machines.start(machine).always_ends() {
        return None;
    }
    let ending = |point: PointId| {
        let [only] = machines.points[point].arcs[..] else { return None };
        let is_last = machines.points[only.target].arcs.is_empty();
        (is_on_rule(only.atom.symbol) && only.condition == ALWAYS && is_last)
            .then_some([point, only.target])
    };
    graph.resumes[resume].items.iter().map(|item| ending(item.point)).collect()
}

/// Whether an outer operator at `point` may be unable to give its tail away.
///
/// One whose operand has exceeded its bound cannot end. The input then parses with that operand cut
/// short instead, unless `#[nonassoc]` forbids it. And in a greedy rule that tree may be the worse,
/// since another alternative can let the operand go on at no cost.
fn may_need_tail(graph: &Graph, point: PointId) -> bool {
    let (machines, rule) = (graph.machines, graph.machines.rule_at(point));
    let is_nonassoc = |&it: &usize| machines.all[it].nonassoc_level.is_some();
    let has_nonassoc = machines.of_rule[rule].operators.iter().any(is_nonassoc);
    let points = &machines.points[machines.points_of(machines.points[point].machine)];
    (graph.grammar.rules[rule].policy.penalises_ending() || has_nonassoc)
        && points.iter().flat_map(|it| &it.arcs).any(|arc| arc.may_exceed)
}

/// Whether a node that ends at `end` is of an alternative that no way on from `point` outranks. The
/// outer node then loses no rank by ending there, and its child grows.
fn ends_as_first_choice(machines: &Machines, point: PointId, end: PointId) -> bool {
    let own = machines.points[end].order;
    machines.orders[own].ranks_alternatives()
        && machines.orders_from(point).iter().all(|&other| own <= other)
}

/// Whether `next` is `point`, or the same operator starting again in just the way that it goes on,
/// as in `e ("," e)+`.
fn is_the_same(machines: &Machines, point: PointId, next: PointId) -> bool {
    let machine = machines.points[point].machine;
    let restarts = matches!(machines.all[machine].duty, Duty::Operator { .. })
        && machines.start(machine).arcs.iter().any(|arc| arc.target == next);
    next == point || restarts && machines.points[point].ways_on() == machines.points[next].ways_on()
}
