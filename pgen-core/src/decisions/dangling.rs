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
//! The proof is an exchange. In the second tree, the outer node takes `"else" s` from the very dot
//! at which the inner node has ended. So the inner node could take those children instead, and the
//! outer one could end without them, which gives the first tree. That tree is preferred, so the
//! finish is useless, however long the chain of `"if"`s is.
//!
//! [`Dangling::use_of_ending`] checks what the exchange needs:
//!
//! 1. The inner node can take the token, and going on is preferred to ending.
//! 2. Each dot that can take the token after the node has ended is the inner node's own dot.
//! 3. The outer node, and each node between the two, can still end after the exchange. That is at a
//!    later token, so no test may bar it there and no penalty may count against it.
//!
//! If only the second fails, as it does with one more alternative `"try" s "else" s`, the finish is
//! of use to a `"try"` alone. There is a fork then, but the run time need not try each outer
//! `"if"`.
//!
//! [`Use::Unknown`] is always safe, and costs a fork. Any other answer that is wrong loses a tree
//! in silence, which the property tests in `tests/properties/exact.rs` look for.

use super::penalty::may_penalise_end;
use crate::check::{RuleId, Symbol, TokenId};
use crate::states::{ALWAYS, DotId, Graph, MachineId, MachineKind, Machines, Move, StateId};
use crate::table::{Penalty, kind};
use crate::util::{BitSet, Map};

/// What the proofs have worked out about the grammar so far.
#[derive(Default)]
pub struct Dangling {
    /// By rule: the dots that can be next once a node of it has ended.
    next_dots: Map<RuleId, Vec<DotId>>,
    /// By rule: the targets of the arcs on it.
    uses: Vec<Vec<DotId>>,
}

/// What ending a node before a token is good for. The later variants prove less.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    /// Each tree that the ending leads to has a better one in which the node goes on.
    None,
    /// The ending is useless only for the trees in which a node at the same dot takes the token.
    ForOthers,
    /// Nothing is proved.
    Unknown,
}

impl Dangling {
    /// What the move `each` of `state`, which has this penalty, is good for before `token`.
    pub fn use_of(
        &mut self,
        graph: &Graph,
        state: StateId,
        (each, penalty): (Move, Penalty),
        token: TokenId,
    ) -> Use {
        if let Move::Finish(item) = each
            && let MachineKind::Exit { bound } = graph.machines.at(item.dot).kind
        {
            return self.use_of_exit(graph, state, (graph.rule_of(each), bound), token);
        }
        let endings =
            endings(graph, each).filter(|_| token != kind::END.into()).unwrap_or_default();
        let is_penalised = penalty != Penalty::NONE;
        let is_outranked = is_outranked(graph, each, token);
        let use_of = |[dot, end]: [DotId; 2]| match is_penalised
            || is_outranked
            || ends_as_first_choice(graph.machines, dot, end)
        {
            true => self.use_of_ending(graph, [dot, end], is_penalised, token),
            false => Use::Unknown,
        };
        endings.into_iter().map(use_of).max().unwrap_or(Use::Unknown)
    }

    /// The proof for a node of a leftmost rule that does without an operator below `bound`. If only
    /// that same operator can take the token further out, it can as well go to this node, and all
    /// that it had on its left then ends later.
    fn use_of_exit(
        &mut self,
        graph: &Graph,
        state: StateId,
        (rule, bound): (RuleId, usize),
        token: TokenId,
    ) -> Use {
        let (machines, own) = (graph.machines, &graph.machines.of_rule[rule]);
        let is_simple = |&machine: &MachineId| {
            let mut arcs = machines.dots[machines.dots_of(machine)].iter().flat_map(|it| &it.arcs);
            machines.all[machine].nonassoc_level.is_none() && arcs.all(|arc| !arc.may_exceed)
        };
        let is_at_hand = |next: DotId| {
            matches!(machines.at(next).kind, MachineKind::Operator { level } if level < bound)
                && graph.states[state].items.iter().any(|it| it.dot == next && it.is_unary)
        };
        let is_harmless = |&next: &DotId| {
            let ends_later = graph.grammar.tests.is_empty() && !may_penalise_end(graph, next);
            (is_at_hand(next) || !machines.can_take(next, token))
                && (ends_later || !machines.can_end_from(next, graph.sets))
        };
        let is_useless = graph.grammar.rules[rule].policy.is_leftmost()
            && token != kind::END.into()
            && graph.grammar.guards.is_empty()
            && !own.is_judged_by_bound
            && !graph.sets.shares_left_cycle(rule)
            && own.primaries.iter().chain(&own.operators).all(is_simple)
            && self.next_dots(graph, rule).iter().all(is_harmless);
        if is_useless { Use::None } else { Use::Unknown }
    }

    /// The proof for one node, which stands at `dot` and would end at `end`.
    fn use_of_ending(
        &mut self,
        graph: &Graph,
        [dot, end]: [DotId; 2],
        is_penalised: bool,
        token: TokenId,
    ) -> Use {
        let machines = graph.machines;
        let passes_tests =
            |dot: DotId| graph.grammar.tests.is_empty() || machines.dots[dot].always_ends();
        // The first condition, and the third for the outer node, which is to end as this one would.
        let outer_can_end = passes_tests(end) && !may_need_tail(graph, dot);
        if !(machines.can_take(dot, token) && outer_can_end) {
            return Use::Unknown;
        }
        let mut found = Use::None;
        for &next in self.next_dots(graph, machines.rule_at(dot)) {
            let takes = machines.can_take(next, token);
            let is_same = takes && is_the_same(machines, dot, next);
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

    /// The dots after each use of `rule`, and after the uses of the rules that can end with it.
    fn next_dots(&mut self, graph: &Graph, rule: RuleId) -> &[DotId] {
        let (machines, uses) = (graph.machines, &mut self.uses);
        if uses.is_empty() {
            uses.resize(machines.of_rule.len(), Vec::new());
            for arc in machines.dots.iter().flat_map(|dot| &dot.arcs) {
                arc.atom.symbol.rule().into_iter().for_each(|used| uses[used].push(arc.target));
            }
        }
        self.next_dots.get_or_insert_with(rule, |_| {
            let (mut dots, mut todo, mut seen) = (Vec::new(), vec![rule], BitSet::default());
            while let Some(ended) = todo.pop() {
                for &dot in if seen.insert(ended) { &uses[ended][..] } else { &[] } {
                    dots.push(dot);
                    let can_end = machines.can_end_from(dot, graph.sets);
                    todo.extend(can_end.then(|| machines.rule_at(dot)));
                }
            }
            dots
        })
    }
}

/// The nodes that `each` ends: where each stands, and where it would end. There are none if the
/// move does anything else as well.
///
/// An empty node counts as an ending of its parents if it is all that they have left, as in
/// `s: "if" s tail; tail: ["else" s];`.
fn endings(graph: &Graph, each: Move) -> Option<Vec<[DotId; 2]>> {
    let (resume, machine) = match each {
        Move::Shift { .. } => return None,
        Move::Finish(item) => return Some(vec![[item.dot; 2]]),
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
    let ending = |dot: DotId| {
        let [only] = machines.dots[dot].arcs[..] else { return None };
        let is_last = machines.dots[only.target].arcs.is_empty();
        (is_on_rule(only.atom.symbol) && only.condition == ALWAYS && is_last)
            .then_some([dot, only.target])
    };
    graph.resumes[resume].items.iter().map(|item| ending(item.dot)).collect()
}

/// Whether an outer operator at `dot` may be unable to give its tail away.
///
/// An operator whose operand has exceeded its bound cannot end. The input then parses with that
/// operand cut short instead, unless `#[nonassoc]` forbids it. And in a greedy rule that tree may
/// be the worse, since another alternative can let the operand go on at no cost.
fn may_need_tail(graph: &Graph, dot: DotId) -> bool {
    let (machines, rule) = (graph.machines, graph.machines.rule_at(dot));
    let is_nonassoc = |&it: &usize| machines.all[it].nonassoc_level.is_some();
    let has_nonassoc = machines.of_rule[rule].operators.iter().any(is_nonassoc);
    let dots = &machines.dots[machines.dots_of(machines.dots[dot].machine)];
    (graph.grammar.rules[rule].policy.penalises_ending() || has_nonassoc)
        && dots.iter().flat_map(|it| &it.arcs).any(|arc| arc.may_exceed)
}

/// Whether a node that ends at `end` is of an alternative that no way on from `dot` outranks. The
/// outer node then loses no rank by ending there, and its child grows.
fn ends_as_first_choice(machines: &Machines, dot: DotId, end: DotId) -> bool {
    let own = machines.dots[end].order;
    machines.orders[own].ranks_alternatives()
        && machines.orders_from(dot).iter().all(|&other| own <= other)
}

/// Whether `each` ends a node of a leftmost rule, which first tries all its ways to take `token`.
fn is_outranked(graph: &Graph, each: Move, token: TokenId) -> bool {
    let (machines, end, rule) = (graph.machines, graph.dot_of(each), graph.rule_of(each));
    let starts = machines.of_rule[rule].primaries.iter().map(|&it| machines.all[it].start);
    let dots = if matches!(each, Move::Empty { .. }) { starts.collect() } else { vec![end] };
    let mut arcs = dots.into_iter().flat_map(|dot: DotId| &machines.dots[dot].arcs);
    graph.grammar.rules[rule].policy.is_leftmost()
        && arcs.all(|arc| {
            let symbol = arc.atom.symbol;
            arc.rank < machines.dots[end].end_rank
                || !graph.sets.starts_with(symbol, token) && !graph.sets.is_nullable(symbol)
        })
}

/// Whether `next` is `dot`, or the same operator starting again in just the way that it goes on,
/// as in `e ("," e)+`.
fn is_the_same(machines: &Machines, dot: DotId, next: DotId) -> bool {
    let machine = machines.dots[dot].machine;
    let restarts = machines.all[machine].is_operator()
        && machines.start(machine).arcs.iter().any(|arc| arc.target == next);
    next == dot || restarts && machines.dots[dot].ways_on() == machines.dots[next].ways_on()
}
