//! What `#[greedy]` and operators hold against a move.
//!
//! That is a [`Penalty`], which depends only on the state, the move and the token.
//!
//! ```text
//! #[greedy] l: "a"+ •             ending before "a"       ENDS_EARLY
//! #[greedy] o: • ["a"]            nothing before "a"      STAYS_EMPTY
//! e: e "~" e • ["^" e] | e "&" e  "&" in that operand     EXCEEDS_BOUND
//! ```

use crate::check::{Checked, RuleId, Symbol, TokenId};
use crate::diagnostic::Diagnostic;
use crate::states::graph::{Graph, Item, Move, StateId};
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

    /// The tokens that the alternative which was opened last in `state` can start with.
    pub fn first_of_opened(&mut self, graph: &Graph, state: StateId) -> BitSet {
        let kernel = &graph.states[state];
        let points = match kernel.opened.last().map(|&machine| &graph.machines.all[machine]) {
            Some(machine) if machine.duty == Duty::Primary => vec![machine.start],
            _ => kernel.items.iter().map(|item| item.point).collect(),
        };
        let mut tokens = BitSet::default();
        points.into_iter().for_each(|point| _ = tokens.union(self.first_from(graph, point)));
        tokens
    }

    pub fn penalty(
        &mut self,
        graph: &Graph,
        state: StateId,
        each: Move,
        token: TokenId,
    ) -> Penalty {
        if !matches!(each, Move::Finish(_)) && self.only_exceeds(graph, state, token) {
            return Penalty::EXCEEDS_BOUND;
        }
        // Taking an ENDMARKER that the grammar offers never harms, so for that every rule is
        // greedy.
        let is_greedy = is_greedy(graph.grammar, graph.rule_of(each)) || token == kind::END.into();
        let penalty = match each {
            Move::Empty { .. } if is_greedy => Penalty::STAYS_EMPTY,
            Move::Finish(item) if is_greedy || self.could_restart(graph, item.point, token) => {
                Penalty::ENDS_EARLY
            }
            _ => return Penalty::NONE,
        };
        if self.ways_on(graph, state, each, token).is_empty() { Penalty::NONE } else { penalty }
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

    /// The warning for a rule that goes on with `token` only because of a template which has no
    /// part in that.
    pub fn borrowed_greed(
        &mut self,
        graph: &Graph,
        state: StateId,
        each: Move,
        token: TokenId,
    ) -> Option<Diagnostic> {
        let (machines, rule) = (graph.machines, &graph.grammar.rules[graph.rule_of(each)]);
        let (lender, _) = rule.greedy_parts.first().filter(|_| token != kind::END.into())?;
        let mut places = Vec::new();
        for point in self.ways_on(graph, state, each, token) {
            for (index, arc) in machines.points[point].arcs.iter().enumerate() {
                let is_empty =
                    matches!(arc.atom.symbol, Symbol::Rule(it) if graph.sets.nullable[it]);
                if is_empty || graph.sets.starts_with(arc.atom.symbol, token) {
                    places.extend(machines.place_of_arc(point, index));
                }
            }
        }
        let mut is_inside = false;
        for (_, part) in &rule.greedy_parts {
            part.for_each_atom(&mut |_, span| is_inside |= places.contains(&span));
        }
        let (host, lender) = (&rule.name.text, &lender.text);
        let message = format!(
            "the `#[greedy]` of `{lender}` also makes `{host}` go on here, outside `{lender}`"
        );
        let warning = Diagnostic::warning("borrowed_greedy", *places.first()?, message);
        (!is_inside).then(|| warning.help(format!("if that is meant, mark `{host}` `#[greedy]`")))
    }

    /// The points from which the node that `each` ends could go on with `token` instead.
    fn ways_on(
        &mut self,
        graph: &Graph,
        state: StateId,
        each: Move,
        token: TokenId,
    ) -> Vec<PointId> {
        let machines = graph.machines;
        let mut points: Vec<_> = match each {
            Move::Shift { .. } => Vec::new(),
            // An operator does not count: the empty node would be its operand.
            Move::Empty { .. } => {
                let primaries = machines.of_rule[graph.rule_of(each)].primaries.iter();
                primaries.map(|&machine| machines.all[machine].start).collect()
            }
            Move::Finish(ending) => {
                let (items, node) = (graph.states[state].items.iter(), graph.node_of(&ending));
                let own = items.filter(|item| graph.node_of(item) == node && !item.exceeds);
                own.map(|item| item.point).collect()
            }
        };
        points.retain(|&point| self.takes(graph, state, point, token));
        points
    }

    /// Whether a node at `point` could take `token`, given the tests that have failed in `state`
    /// and that no function says yes. Tests behind an empty child have not been asked, and count
    /// as holding.
    fn takes(&mut self, graph: &Graph, state: StateId, point: PointId, token: TokenId) -> bool {
        let (machines, kernel) = (graph.machines, &graph.states[state]);
        let could_if_all_held = self.first_from(graph, point).contains(token);
        if !could_if_all_held
            || graph.grammar.is_bounded
            || kernel.failed.is_empty() && graph.grammar.guards.is_empty()
        {
            return could_if_all_held;
        }
        let machine = machines.points[point].machine;
        let has_started = |item: &Item| {
            item.point == point && !(item.fresh && graph.duty(*item) != Duty::Primary)
        };
        if machines.all[machine].guard.is_some()
            && !kernel.opened.contains(&machine)
            && !kernel.items.iter().any(has_started)
        {
            return false;
        }
        let (mut todo, mut seen) = (vec![point], BitSet::default());
        while let Some(point) = todo.pop() {
            let arcs = machines.points[point].arcs.iter();
            for arc in arcs.filter(|arc| machines.holds(arc.condition, &kernel.failed)) {
                let Symbol::Rule(rule) = arc.atom.symbol else {
                    if arc.atom.symbol == Symbol::Token(token) {
                        return true;
                    }
                    continue;
                };
                let own = &machines.of_rule[rule];
                let operators = own.operators.iter().map(|&it| machines.all[it].start);
                if graph.sets.nullable[rule]
                    && operators
                        .chain([arc.target])
                        .any(|it| self.first_from(graph, it).contains(token))
                {
                    return true;
                } else if seen.insert(rule) {
                    let primaries = own.primaries.iter().map(|&it| &machines.all[it]);
                    todo.extend(primaries.filter(|it| it.guard.is_none()).map(|it| it.start));
                }
            }
        }
        false
    }

    /// An operator that could go on, as in `e ("," e)+`, does so rather than start again.
    fn could_restart(&mut self, graph: &Graph, point: PointId, token: TokenId) -> bool {
        let machine = graph.machines.at(point);
        let mut after_operand = graph.machines.points[machine.start].arcs.iter();
        matches!(machine.duty, Duty::Operator { .. })
            && after_operand.any(|arc| self.first_from(graph, arc.target).contains(token))
    }

    fn only_exceeds(&mut self, graph: &Graph, state: StateId, token: TokenId) -> bool {
        let items = &graph.states[state].items;
        let mut takes = |exceeds: bool| {
            let mut own = items.iter().filter(|item| item.exceeds == exceeds);
            own.any(|item| self.takes(graph, state, item.point, token))
        };
        takes(true) && !takes(false)
    }
}

/// Tables cannot compare whole trees, so where they decide alone, order can only make a rule go on.
fn is_greedy(grammar: &Checked, rule: RuleId) -> bool {
    let rule = &grammar.rules[rule];
    rule.greedy || rule.ordered && grammar.is_bounded
}
