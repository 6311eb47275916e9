//! Puts conflicts into words: an input that shows one, both readings, and the cure.

use std::collections::{BTreeSet, VecDeque};

use super::actions::{Conflict, point_of};
use super::example::Examples;
use super::frames::Node;
use super::graph::{Graph, Move, StateId};
use super::machines::{PointId, Role};
use super::overlap::Overlap;
use super::prediction::{Goal, Prediction};
use super::shortest::Shortest;
use crate::check::{RuleId, Symbol, TokenId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::source::Span;

pub fn explain(
    graph: &Graph,
    shortest: &Shortest,
    overlaps: &[Overlap],
    conflicts: &[Conflict],
    diagnostics: &mut Diagnostics,
) {
    let explainer = Explainer { graph, examples: Examples::new(graph, shortest) };
    let overlaps: Vec<_> =
        overlaps.iter().filter_map(|it| explainer.overlap(it)).take(limits::CONFLICTS).collect();
    // Rules that may not be merged would show up again in the states that merge them.
    if !overlaps.is_empty() {
        return overlaps.into_iter().for_each(|error| diagnostics.push(error));
    }
    // One cause shows in many states and for many tokens. The nearest stands for them all.
    let mut conflicts: Vec<_> = conflicts.iter().collect();
    conflicts
        .sort_by_key(|conflict| explainer.examples.distance(conflict.state).unwrap_or(usize::MAX));
    let mut causes = BTreeSet::new();
    conflicts.retain(|conflict| {
        let mut points = conflict.moves.map(|each| match each {
            Move::Shift { .. } => None,
            _ => Some(graph.machines.rule_at(point_of(graph, each))),
        });
        points.sort_unstable();
        causes.insert(points)
    });
    for conflict in conflicts.into_iter().take(limits::CONFLICTS) {
        diagnostics.push(explainer.conflict(conflict));
    }
}

struct Explainer<'a, 'g> {
    graph: &'a Graph<'g>,
    examples: Examples<'a, 'g>,
}

/// One side of a conflict, in words.
struct Side {
    text: String,
    span: Span,
    /// An input after which this side is possible, if that takes more than reaching the state.
    input: Option<Vec<TokenId>>,
}

impl Explainer<'_, '_> {
    fn conflict(&self, conflict: &Conflict) -> Diagnostic {
        let &Conflict { state, token, moves, .. } = conflict;
        let sides = moves.map(|each| self.side(state, each, token));
        let needed = sides.iter().filter_map(|side| side.input.clone()).max_by_key(Vec::len);
        let input = needed.unwrap_or_else(|| self.examples.input_to(Node::State(state)));
        let coming = [&[token], &conflict.tie.tokens[..]].concat();
        let lookahead = self.graph.grammar.lookahead;
        let mut cures = Vec::new();
        if let Some(tokens) = conflict.settled_by {
            cures.push(format!(
                "`#![lookahead = {tokens}]` settles it; the limit now is {lookahead}"
            ));
        }
        if let Some(ending) = conflict.could_go_on {
            let name = self.rule_name(self.graph.machines.rule_at(point_of(self.graph, ending)));
            cures.push(format!("to let `{name}` go on wherever it can, mark it `#[greedy]`"));
        } else if conflict.tie.for_ever {
            cures.push(
                "both readings fit the same input: remove one, or make them differ".to_owned(),
            );
        } else if conflict.settled_by.is_none() {
            cures.push(
                "factor out what both start with, so that they use the same rule for it".to_owned(),
            );
        }
        cures.push("to choose in code, put `#[when(function)]` on an alternative".to_owned());
        self.diagnostic(&input, &coming, sides, &cures)
    }

    fn overlap(&self, overlap: &Overlap) -> Option<Diagnostic> {
        let &Overlap { point, arcs, token } = overlap;
        let (graph, machine) = (self.graph, self.graph.machines.points[point].machine);
        let reaches = |state: &StateId| {
            graph.states[*state].items.iter().any(|item| {
                item.point == point
                    || (graph.machines.all[machine].start == point
                        && self.predicts(item.point, machine))
            })
        };
        let mut states: Vec<_> =
            (0..graph.states.len()).filter(|&it| self.examples.distance(it).is_some()).collect();
        states.sort_by_key(|&state| self.examples.distance(state));
        let input = self.examples.input_to(Node::State(states.into_iter().find(reaches)?));
        let cures = [
            "`#![lookahead = 1]` asks for plain LL(1); without it, rules that begin alike are merged",
            "or factor out what both start with, so that one rule reads it",
        ];
        let sides = arcs.map(|arc| self.taking(point, Some(arc), token));
        Some(self.diagnostic(&input, &[token], sides, &cures.map(str::to_owned)))
    }

    fn predicts(&self, point: PointId, machine: usize) -> bool {
        let rules =
            self.graph.machines.points[point].arcs.iter().filter_map(|arc| match arc.atom.symbol {
                Symbol::Rule(rule) => Some(rule),
                Symbol::Token(_) => None,
            });
        let prediction = Prediction::new(
            &Goal::Rules(rules.collect()),
            self.graph.machines,
            &self.graph.grammar.rules,
        );
        prediction.machines.contains(&machine) || prediction.guarded.contains(&machine)
    }

    fn diagnostic(
        &self,
        input: &[TokenId],
        coming: &[TokenId],
        [one, other]: [Side; 2],
        cures: &[String],
    ) -> Diagnostic {
        /// Of a longer input, only the end is shown.
        const SHOWN: usize = 40;
        let spell = |tokens: &[TokenId]| {
            tokens
                .iter()
                .map(|&token| self.graph.grammar.token_name(token) + " ")
                .collect::<String>()
        };
        let cut = if input.len() > SHOWN { "… " } else { "" };
        let example = format!(
            "{cut}{}• {}",
            spell(&input[input.len().saturating_sub(SHOWN)..]),
            spell(coming)
        );
        let message = format!(
            "conflict on {}: this input can be read in two ways at the •\n    {}\n1. {}\n2. {}",
            self.graph.grammar.token_name(coming[0]),
            example.trim_end(),
            one.text,
            other.text,
        );
        Diagnostic::error(one.span, message)
            .label(other.span, format!("reading 2: {}", other.text))
            .help(cures.join("\n"))
    }

    fn side(&self, state: StateId, each: Move, token: TokenId) -> Side {
        let (graph, machines) = (self.graph, self.graph.machines);
        let point = point_of(graph, each);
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
        let path = outer.into_iter().chain(ending.ended.iter().rev().copied());
        let path = path.map(|rule| self.rule_name(rule)).collect::<Vec<_>>().join(" -> ");
        let (text, span) = match self.path_down(ending.taker, None, token).filter(|_| !at_root) {
            Some((down, span)) => (
                format!("`{name}` {ends} ({path}), and {token_name} comes after it ({down})"),
                span,
            ),
            None => (format!("`{name}` {ends} ({path}), and so does the input"), own_span),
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
        Side { text: format!("`{name}` goes on with {token_name} ({path})"), span, input: None }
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
        let mut seen = BTreeSet::from([point]);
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
