//! Puts conflicts into words: an input that shows one, both readings, and the cure.

use std::collections::VecDeque;

use super::actions::{Conflict, lookahead_needed};
use super::example::Examples;
use super::explanation::{Explanation, Side};
use super::frames::Node;
use super::graph::{Graph, Item, Move, StateId};
use super::lookahead::possible_tokens;
use super::machines::{Arc, Point, PointId, Role};
use super::overlap::Overlap;
use super::shortest::Shortest;
use crate::check::{RuleId, Symbol, TokenId};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::Span;
use crate::util::{BitSet, Interner, sort};

/// Reports the places where a grammar that asks for plain LL(1) has rules that begin alike.
pub fn explain_overlaps(
    graph: &Graph,
    shortest: &Shortest,
    overlaps: &[Overlap],
) -> Vec<Diagnostic> {
    let explainer = Explainer::new(graph, shortest);
    overlaps
        .iter()
        .filter_map(|it| explainer.overlap(it))
        .take(limits::CONFLICTS)
        .map(|it| it.into_diagnostic(graph.grammar))
        .collect()
}

pub fn explain(
    graph: &mut Graph,
    shortest: &Shortest,
    soft: &[(TokenId, TokenId)],
    mut conflicts: Vec<Conflict>,
) -> Vec<Diagnostic> {
    // One cause shows in many states and for many tokens. The nearest stands for them all.
    let examples = Examples::new(graph, shortest);
    sort::by_key(&mut conflicts, |it| examples.distance(it.state).unwrap_or(usize::MAX));
    // An operator that is written twice also clashes with itself over what it is the operand of.
    sort::by_key(&mut conflicts, |conflict| !is_operator_twice(graph, conflict));
    let mut causes = Interner::default();
    conflicts.retain(|conflict| {
        let endings = conflict.moves.into_iter().filter(|it| !matches!(it, Move::Shift { .. }));
        let mut rules: Vec<_> = endings.map(|each| graph.rule_of(each)).collect();
        sort::ascending(&mut rules);
        rules.dedup();
        causes.insert(rules)
    });
    conflicts.truncate(limits::CONFLICTS);
    let needed = lookahead_needed(graph, soft, &conflicts);
    let explainer = Explainer::new(graph, shortest);
    let explain = |(conflict, tokens)| explainer.conflict(conflict, tokens);
    let explanations: Vec<_> = conflicts.iter().zip(needed).map(explain).collect();
    let finish = |mut explanation: Explanation| {
        // Lookahead knows only the top of the stack, so its tokens may be too many for this input.
        let Explanation { input, coming, .. } = &mut explanation;
        let possible = possible_tokens(graph, &[&input[..], coming].concat());
        coming.truncate(possible.saturating_sub(input.len()).max(1));
        explanation.into_diagnostic(graph.grammar)
    };
    explanations.into_iter().map(finish).collect()
}

/// Whether two operators of one rule end in the same place, with nothing to tell them apart.
fn is_operator_twice(graph: &Graph, conflict: &Conflict) -> bool {
    let [Move::Finish(one), Move::Finish(other)] = conflict.moves else { return false };
    let is_operator = |item| matches!(graph.role(item), Role::Operator { .. });
    let node = |item: Item| (graph.machines.rule_at(item.point), item.origin);
    conflict.tie.for_ever && is_operator(one) && is_operator(other) && node(one) == node(other)
}

struct Explainer<'a, 'g> {
    graph: &'a Graph<'g>,
    examples: Examples<'a, 'g>,
}

impl<'a, 'g> Explainer<'a, 'g> {
    fn new(graph: &'a Graph<'g>, shortest: &Shortest) -> Self {
        Explainer { graph, examples: Examples::new(graph, shortest) }
    }

    /// `settled_by` is a `#![lookahead]` that would settle it.
    fn conflict(&self, conflict: &Conflict, settled_by: Option<usize>) -> Explanation {
        let &Conflict { state, token, moves, .. } = conflict;
        let sides = moves.map(|each| self.side(state, each, token));
        let needed = sides.iter().filter_map(|side| side.input.clone()).max_by_key(Vec::len);
        let input = needed.unwrap_or_else(|| self.examples.input_to(Node::State(state)));
        let coming = [&[token], &conflict.tie.tokens[..]].concat();
        Explanation { input, coming, sides, cures: self.cures(conflict, settled_by) }
    }

    fn cures(&self, conflict: &Conflict, settled_by: Option<usize>) -> Vec<String> {
        let best = if let Some(tokens) = settled_by {
            let lookahead = self.graph.grammar.lookahead;
            format!("`#![lookahead = {tokens}]` settles it; the limit now is {lookahead}")
        } else if is_operator_twice(self.graph, conflict) {
            "the same operator is in two alternatives: remove it from one".to_owned()
        } else if let Some(ending) = conflict.could_go_on {
            let name = self.rule_name(self.graph.rule_of(ending));
            format!("to let `{name}` go on wherever it can, mark it `#[greedy]`")
        } else if let Some(name) = self.empty_option(conflict) {
            format!("`{name}` can be empty, so it need not be optional too: drop the `?` or `[ ]`")
        } else if conflict.tie.for_ever {
            "both readings fit the same input: remove one, or make them differ".to_owned()
        } else {
            "factor out what both start with, so that they use the same rule for it".to_owned()
        };
        vec![best, "or, to choose in code, put `#[when(function)]` on an alternative".to_owned()]
    }

    /// The rule in `[rule]`, if the conflict is between leaving it out and its being empty.
    fn empty_option(&self, conflict: &Conflict) -> Option<&str> {
        let (graph, points) = (self.graph, &self.graph.machines.points);
        let empties = conflict.moves.into_iter().filter(|it| matches!(it, Move::Empty { .. }));
        // What can come after the rule can also come without it.
        let is_skippable = |before: &Point, after: &Point| {
            let is_offered = |arc: &Arc| {
                before.arcs.iter().any(|it| (it.atom, it.target) == (arc.atom, arc.target))
            };
            after.arcs.iter().all(is_offered)
                && after.accept.is_none_or(|it| before.accept == Some(it))
        };
        let is_optional = |&rule: &RuleId| {
            points.iter().any(|point| {
                let mut arcs = point.arcs.iter().filter(|it| it.atom.symbol == Symbol::Rule(rule));
                arcs.any(|arc| is_skippable(point, &points[arc.target]))
            })
        };
        empties.map(|each| graph.rule_of(each)).find(is_optional).map(|rule| self.rule_name(rule))
    }

    fn overlap(&self, overlap: &Overlap) -> Option<Explanation> {
        let &Overlap { point, arcs, token } = overlap;
        let (graph, machine) = (self.graph, self.graph.machines.points[point].machine);
        let is_start = graph.machines.all[machine].start == point;
        let reaches =
            |item: &Item| item.point == point || is_start && graph.predicts(item.point, machine);
        let states =
            (0..graph.states.len()).filter(|&it| graph.states[it].items.iter().any(reaches));
        let (_, state) = states.filter_map(|it| Some((self.examples.distance(it)?, it))).min()?;
        let input = self.examples.input_to(Node::State(state));
        let cures = [
            "`#![lookahead = 1]` asks for plain LL(1); without it, rules that begin alike are merged",
            "or factor out what both start with, so that one rule reads it",
        ];
        let sides = arcs.map(|arc| self.taking(point, Some(arc), token));
        Some(Explanation {
            input,
            coming: vec![token],
            sides,
            cures: cures.map(str::to_owned).into(),
        })
    }

    fn side(&self, state: StateId, each: Move, token: TokenId) -> Side {
        let (graph, machines) = (self.graph, self.graph.machines);
        let point = graph.point_of(each);
        let rule = machines.rule_at(point);
        if let Move::Shift { exit, .. } = each {
            let mut items =
                graph.states[state].items.iter().filter(|item| item.origin >= exit.discard);
            let taker =
                items.find(|item| machines.first_from(item.point, graph.sets).contains(token));
            return self.taking(taker.map_or(point, |item| item.point), None, token);
        }
        let (name, token_name) = (self.rule_name(rule), graph.grammar.token_name(token));
        let ends = if matches!(each, Move::Empty { .. }) { "is empty" } else { "ends" };
        let own_span = machines.place_before(point).unwrap_or(graph.grammar.rules[rule].name.span);
        let Some(ending) = self.examples.ending(state, each, token) else {
            return Side {
                text: format!("`{name}` {ends} before {token_name}"),
                span: own_span,
                input: None,
            };
        };
        let at_root = machines.at(ending.taker).role == Role::Root;
        let outer = (!at_root).then(|| machines.rule_at(ending.taker));
        let mut path: Vec<_> =
            outer.into_iter().chain(ending.ended.iter().rev().copied()).collect();
        // An operator, its operand and the operand's own operators are all one rule to a reader.
        let is_nested = path.len() > 1 && path.iter().all(|&each| each == rule);
        path.dedup();
        let path = path.iter().map(|&rule| self.rule_name(rule)).collect::<Vec<_>>().join(" -> ");
        let kind = machines.points[point].accept.filter(|&kind| kind != rule);
        let as_kind =
            kind.map_or(String::new(), |it| format!(" as `{}`", graph.grammar.kinds[it].text));
        let event = match is_nested {
            true => format!("the inner `{name}` {ends}{as_kind}"),
            false => format!("`{name}` {ends}{as_kind} ({path})"),
        };
        let (text, span) = match self.path_down(ending.taker, None, token).filter(|_| !at_root) {
            Some((down, span)) => {
                (format!("{event}, and {token_name} comes after it ({down})"), span)
            }
            None => (format!("{event}, and the input ends there"), own_span),
        };
        // Two nodes that end before the same token differ in where they end, not in that token.
        let others_end = graph.moves[state].shifts_on(token).next().is_none();
        Side { text, span: if others_end { own_span } else { span }, input: Some(ending.input) }
    }

    fn taking(&self, point: PointId, arc: Option<usize>, token: TokenId) -> Side {
        let rule = self.graph.machines.rule_at(point);
        let (name, token_name) = (self.rule_name(rule), self.graph.grammar.token_name(token));
        let fallback = (name.to_owned(), self.graph.grammar.rules[rule].name.span);
        let (path, span) = self.path_down(point, arc, token).unwrap_or(fallback);
        let text = match arc.map(|arc| self.graph.machines.points[point].arcs[arc].atom.symbol) {
            Some(Symbol::Rule(inner)) => format!("`{}` starts", self.rule_name(inner)),
            _ => format!("`{name}` goes on"),
        };
        Side { text: format!("{text} with {token_name} ({path})"), span, input: None }
    }

    /// The rules that lead from `point`, by way of `arc` if given, down to `token`, and where the
    /// first symbol on that way is written.
    fn path_down(
        &self,
        point: PointId,
        arc: Option<usize>,
        token: TokenId,
    ) -> Option<(String, Span)> {
        let (graph, machines) = (self.graph, self.graph.machines);
        let is_root = machines.at(point).role == Role::Root;
        let outer =
            if is_root { Vec::new() } else { vec![self.rule_name(machines.rule_at(point))] };
        let mut queue = VecDeque::from([(point, outer, None)]);
        let mut seen = BitSet::default();
        seen.insert(point);
        while let Some((at, path, first)) = queue.pop_front() {
            for (index, each) in machines.points[at].arcs.iter().enumerate() {
                if at == point && arc.is_some_and(|arc| arc != index) {
                    continue;
                }
                let own = first.or((!is_root || at != point).then_some((at, index)));
                match each.atom.symbol {
                    Symbol::Token(found) if found == token => {
                        let span =
                            own.and_then(|(point, arc)| machines.place_of_arc(point, arc))?;
                        return Some((
                            format!("{} -> {}", path.join(" -> "), graph.grammar.token_name(token)),
                            span,
                        ));
                    }
                    Symbol::Token(_) => {}
                    Symbol::Rule(rule) => {
                        let starts = machines.of_rule[rule]
                            .primaries
                            .iter()
                            .map(|&machine| machines.all[machine].start);
                        for start in starts.filter(|&start| seen.insert(start)) {
                            queue.push_back((
                                start,
                                [&path[..], &[self.rule_name(rule)]].concat(),
                                own,
                            ));
                        }
                        if graph.sets.nullable[rule] && seen.insert(each.target) {
                            queue.push_back((each.target, path.clone(), first));
                        }
                    }
                }
            }
        }
        None
    }

    fn rule_name(&self, rule: RuleId) -> &str {
        &self.graph.grammar.rules[rule].name.text
    }
}
