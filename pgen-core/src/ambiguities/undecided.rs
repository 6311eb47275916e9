//! Puts into words where a stated `#![lookahead]` is too little: an input that leads there, and
//! both ways to go on.
//!
//! ```text
//! #![lookahead = 1]  s: l "," "end";  l: "x" ("," "x")*;
//!
//!   "x" • ","      `l` goes on with ",", or `l` ends and "," comes after it
//! ```

use std::collections::VecDeque;

use super::explanation::{Explanation, Side};
use crate::check::{RuleId, Symbol, TokenId};
use crate::decisions::{Conflict, lookahead_needed, possible_tokens};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::Span;
use crate::states::example::Examples;
use crate::states::frames::Node;
use crate::states::graph::{Graph, Item, Move, StateId};
use crate::states::machines::{Duty, PointId};
use crate::states::overlap::Overlap;
use crate::states::shortest::Shortest;
use crate::util::{BitSet, Interner};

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
    mut conflicts: Vec<Conflict>,
) -> Vec<Diagnostic> {
    // One cause shows in many states and for many tokens. The nearest stands for them all.
    let examples = Examples::new(graph, shortest);
    conflicts.sort_by_key(|it| examples.distance(Node::State(it.state)).unwrap_or(usize::MAX));
    let mut causes = Interner::default();
    conflicts.retain(|conflict| {
        let endings = conflict.moves.into_iter().filter(|it| !matches!(it, Move::Shift { .. }));
        let mut rules: Vec<_> = endings.map(|each| graph.rule_of(each)).collect();
        rules.sort_unstable();
        rules.dedup();
        causes.insert(rules)
    });
    conflicts.truncate(limits::CONFLICTS);
    let needed = lookahead_needed(graph, &conflicts);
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
        Explanation { input, coming, sides, cures: self.cures(settled_by) }
    }

    fn cures(&self, settled_by: Option<usize>) -> Vec<String> {
        let lookahead = self.graph.grammar.lookahead;
        let more = settled_by.map(|tokens| format!("`#![lookahead = {tokens}]` settles it"));
        let none =
            format!("without `#![lookahead = {lookahead}]`, the parser reads as far as it takes");
        more.into_iter().chain([none]).collect()
    }

    fn overlap(&self, overlap: &Overlap) -> Option<Explanation> {
        let &Overlap { point, arcs, token } = overlap;
        let (graph, machine) = (self.graph, self.graph.machines.points[point].machine);
        let is_start = graph.machines.all[machine].start == point;
        let reaches =
            |item: &Item| item.point == point || is_start && graph.predicts(item.point, machine);
        let states =
            (0..graph.states.len()).filter(|&it| graph.states[it].items.iter().any(reaches));
        let (_, state) =
            states.filter_map(|it| Some((self.examples.distance(Node::State(it))?, it))).min()?;
        let input = self.examples.input_to(Node::State(state));
        let sides = arcs.map(|arc| self.taking(point, Some(arc), token));
        Some(Explanation { input, coming: vec![token], sides, cures: self.cures(None) })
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
        let at_root = machines.at(ending.taker).duty == Duty::Root;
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
        let is_root = machines.at(point).duty == Duty::Root;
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
