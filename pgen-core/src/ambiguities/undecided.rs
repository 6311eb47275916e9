//! Puts into words where a stated `#![lookahead]` is too little: an input that leads there, and
//! both ways to go on.
//!
//! ```text
//! #![lookahead = 1]  s: l "," "end";  l: "x" ("," "x")*;
//!
//!   "x" • ","      `l` goes on with ",", or `l` ends and "," comes after it
//! ```

use std::collections::{BTreeSet, VecDeque};

use super::barring::{self, Bar, Spot};
use super::explanation::{Explanation, Side};
use crate::check::{RuleId, Symbol, TokenId};
use crate::decisions::{Conflict, Decided, Decision, Examiner, Reading, possible_tokens};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::Span;
use crate::states::example::Examples;
use crate::states::frames::Node;
use crate::states::graph::{Graph, Item, Move, StateId, Unasked};
use crate::states::machines::{Duty, PointId};
use crate::states::overlap::{self, Overlap};
use crate::states::shortest::Shortest;
use crate::util::{BitSet, Interner, Map, TooLarge};

/// Reports the places where a grammar that asks for plain LL(1) has rules that begin alike.
pub fn explain_overlaps(
    graph: &Graph,
    shortest: &Shortest,
    overlaps: &[Overlap],
) -> Vec<Diagnostic> {
    let (explainer, mut states_left) = (Explainer::new(graph, shortest), limits::TRIAL_STATES);
    let mut points: Vec<_> = overlaps.iter().map(|it| it.point).collect();
    points.dedup();
    let mut errors = Vec::new();
    for point in points {
        let mut merges = merges_at(graph, point);
        merges.sort_by_key(|it| explainer.distance(it.0));
        let Some(&(state, Overlap { arcs, token, .. })) = merges.first() else { continue };
        let alike = merges.iter().filter(|it| it.1.arcs == arcs);
        let tokens = in_order(alike.map(|it| it.1.token));
        // The symbol that can start with the most other tokens loses the least by the test.
        let mut losers = arcs;
        losers.sort_by_key(|&arc| match graph.machines.points[point].arcs[arc].atom.symbol {
            Symbol::Token(_) => 0,
            Symbol::Rule(rule) => graph.sets.first(rule).count(),
        });
        let rule = graph.machines.rule_at(point);
        let count = |graph: &Graph| {
            let mut points: Vec<_> = (overlap::find(graph.machines, graph.sets).iter())
                .map(|it| it.point)
                .filter(|&it| graph.machines.rule_at(it) == rule)
                .collect();
            points.dedup();
            let merges = points.into_iter().flat_map(|it| merges_at(graph, it));
            let left = merges.filter(|it| tokens.contains(&it.1.token));
            in_order(left.map(|it| (it.1.point, it.1.arcs))).len()
        };
        let (spots, before) = (Vec::from_iter(before_arc(graph, point, losers[1])), count(graph));
        let bar = barring::find(graph, &spots, &tokens, &mut states_left, &|it| count(it) < before);
        let sides = arcs.map(|arc| explainer.taking(point, Some(arc), token));
        let input = explainer.examples.input_to(Node::State(state));
        let explanation = explanation(graph, (input, vec![token]), sides, None, bar);
        errors.push(explanation.into_diagnostic(graph.grammar));
        if errors.len() == limits::CONFLICTS {
            break;
        }
    }
    errors
}

/// The overlaps at `point` that no test rules out, each with a state in which it shows.
fn merges_at(graph: &Graph, point: PointId) -> Vec<(StateId, Overlap)> {
    let (own, mut merges) = (&graph.machines.points[point], Vec::new());
    let is_start = graph.machines.all[own.machine].start == point;
    let mut seen = Interner::default();
    for (state, kernel) in graph.states.iter().enumerate().take(graph.reachable) {
        let reaches = |item: &Item| {
            item.point == point
                || is_start && graph.predicts(item.point, &kernel.failed, own.machine)
        };
        if !kernel.items.iter().any(reaches) {
            continue;
        }
        for token in graph.moves[state].shiftable.iter() {
            if !seen.insert((&kernel.failed, token)) {
                continue;
            }
            let mut arcs = own.arcs.iter().enumerate().filter(|(_, arc)| {
                graph.sets.starts_with(arc.atom.symbol, token)
                    && graph.can_start(arc, token, &kernel.failed, Unasked::Yes)
            });
            if let Some((one, first)) = arcs.next()
                && let Some((other, _)) = arcs.find(|it| it.1.atom.symbol != first.atom.symbol)
            {
                merges.push((state, Overlap { point, arcs: [one, other], token }));
            }
        }
    }
    merges
}

/// Reports the `forks` of a grammar that has `stated` a lookahead.
pub fn explain(
    graph: &mut Graph,
    shortest: &Shortest,
    mut forks: Vec<&Decision>,
    stated: usize,
) -> Vec<Diagnostic> {
    if forks.is_empty() {
        return Vec::new();
    }
    let explainer = Explainer::new(graph, shortest);
    forks.sort_by_key(|it| explainer.distance(it.state));
    let Ok(conflicts) = conflicts(graph, &forks, stated) else {
        let message = format!("it takes too much work to check `#![lookahead = {stated}]`");
        return vec![Diagnostic::error(graph.grammar.span, message).help(without(stated))];
    };
    let (explainer, mut states_left) = (Explainer::new(graph, shortest), limits::TRIAL_STATES);
    let explain = |(cause, conflict, tokens): &(Cause, Conflict, Vec<TokenId>)| {
        let is_cured = |graph: &mut Graph| {
            let Ok(decided) = Decided::new(graph, limits::LOOKAHEAD_WORK) else { return false };
            let forks: Vec<_> = decided.forks().collect();
            by_cause(graph, &forks).is_ok_and(|left| left.get(cause).is_none())
        };
        let spots = explainer.spots(conflict.readings);
        let bar = barring::find(graph, &spots, tokens, &mut states_left, &is_cured);
        explainer.conflict(conflict, bar)
    };
    let explanations: Vec<_> = conflicts.iter().map(explain).collect();
    let finish = |mut explanation: Explanation| {
        // Lookahead knows only the top of the stack, so its tokens may be too many for this input.
        let Explanation { input, coming, .. } = &mut explanation;
        let possible = possible_tokens(graph, &[&input[..], coming].concat());
        coming.truncate(possible.saturating_sub(input.len()).max(1));
        explanation.into_diagnostic(graph.grammar)
    };
    explanations.into_iter().map(finish).collect()
}

/// What forks have in common if one mistake shows in many states and for many tokens: the rules that
/// could end, or else the soft keyword.
type Cause = (Vec<RuleId>, Option<TokenId>);

fn by_cause<'d>(
    graph: &mut Graph,
    forks: &[&'d Decision],
) -> Result<Map<Cause, Vec<&'d Decision>>, TooLarge> {
    let mut examiner = Examiner::new(graph);
    let all: Vec<_> = forks.iter().map(|it| examiner.readings(it)).collect::<Result<_, _>>()?;
    let mut causes: Map<Cause, Vec<_>> = Map::default();
    for (&fork, readings) in forks.iter().zip(all) {
        let endings = readings.iter().filter(|it| !matches!(it.first, Move::Shift { .. }));
        let cause = match readings.iter().any(|it| it.token != fork.token) {
            true => (Vec::new(), Some(fork.token)),
            false => (in_order(endings.map(|it| graph.rule_of(it.first))), None),
        };
        causes.get_or_default(cause).push(fork);
    }
    Ok(causes)
}

/// For each cause, the conflict of its first fork, and the tokens of them all.
fn conflicts(
    graph: &mut Graph,
    forks: &[&Decision],
    stated: usize,
) -> Result<Vec<(Cause, Conflict, Vec<TokenId>)>, TooLarge> {
    let causes = by_cause(graph, forks)?;
    let (mut examiner, mut conflicts) = (Examiner::new(graph), Vec::new());
    for (cause, forks) in causes.iter().take(limits::CONFLICTS) {
        let mut conflict = examiner.conflict(forks[0], stated)?;
        for fork in &forks[1..] {
            let Some(tokens) = conflict.settled_by else { break };
            conflict.settled_by =
                examiner.conflict(fork, stated)?.settled_by.map(|it| it.max(tokens));
        }
        conflicts.push((cause.clone(), conflict, in_order(forks.iter().map(|it| it.token))));
    }
    // The work that real conflicts have used up is no fault of the other decisions.
    if conflicts.iter().any(|it| !it.1.is_too_costly) {
        conflicts.retain(|it| !it.1.is_too_costly);
    }
    Ok(conflicts)
}

fn in_order<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    BTreeSet::from_iter(items).into_iter().collect()
}

fn before_arc(graph: &Graph, point: PointId, arc: usize) -> Option<(RuleId, Spot)> {
    let machines = graph.machines;
    let symbol = machines.points[point].arcs[arc].atom.symbol;
    Some((machines.rule_at(point), Spot::Before(machines.place_of_arc(point, arc)?, symbol)))
}

fn without(stated: usize) -> String {
    format!("without `#![lookahead = {stated}]`, the parser reads as far as it takes")
}

/// `advice` comes before the other cures.
fn explanation(
    graph: &Graph,
    (input, coming): (Vec<TokenId>, Vec<TokenId>),
    sides: [Side; 2],
    advice: Option<String>,
    bar: Option<Bar>,
) -> Explanation {
    let (barred, test) = bar.map(|it| (it.advice, (it.span, it.test))).unzip();
    let cures = advice.into_iter().chain(barred).chain(graph.grammar.lookahead.map(without));
    Explanation { input, coming, sides, cures: cures.collect(), test }
}

struct Explainer<'a, 'g> {
    graph: &'a Graph<'g>,
    examples: Examples<'a, 'g>,
}

impl<'a, 'g> Explainer<'a, 'g> {
    fn new(graph: &'a Graph<'g>, shortest: &Shortest) -> Self {
        Explainer { graph, examples: Examples::new(graph, shortest) }
    }

    fn distance(&self, state: StateId) -> usize {
        self.examples.distance(Node::State(state)).unwrap_or(usize::MAX)
    }

    fn conflict(&self, conflict: &Conflict, bar: Option<Bar>) -> Explanation {
        let sides = conflict.readings.map(|it| self.side(it.state, it.first, it.token));
        let needed = sides.iter().filter_map(|side| side.input.clone()).max_by_key(Vec::len);
        let state = Node::State(conflict.readings[0].state);
        let input = needed.unwrap_or_else(|| self.examples.input_to(state));
        let advice = match conflict.is_too_costly {
            true => Some("it takes too much work to look that far ahead here".to_owned()),
            false => conflict.settled_by.map(|it| format!("`#![lookahead = {it}]` settles it")),
        };
        explanation(self.graph, (input, conflict.coming.clone()), sides, advice, bar)
    }

    /// Where a test could bar the reading that a parser which commits would drop: a soft keyword as
    /// a name, or else a node that ends.
    fn spots(&self, [one, other]: [Reading; 2]) -> Vec<(RuleId, Spot)> {
        let (graph, Reading { state, token, first }) = (self.graph, other);
        if token == one.token && !matches!(first, Move::Shift { .. }) {
            return barring::exits(graph, graph.rule_of(first), token);
        }
        // The arcs that lead to the token, the outermost first.
        let mut points = Interner::default();
        let taker = self.examples.ending(state, first, token).map(|it| it.taker);
        for point in graph.states[state].items.iter().map(|it| it.point).chain(taker) {
            points.insert(point);
        }
        let (mut spots, mut done) = (Vec::new(), 0);
        while let Some(&point) = points.get(done) {
            for (index, arc) in graph.machines.points[point].arcs.iter().enumerate() {
                if !graph.sets.starts_with(arc.atom.symbol, token) {
                    continue;
                } else if token == one.token || !graph.sets.starts_with(arc.atom.symbol, one.token)
                {
                    spots.extend(before_arc(graph, point, index));
                } else if let Symbol::Rule(rule) = arc.atom.symbol {
                    for &machine in &graph.machines.of_rule[rule].primaries {
                        points.insert(graph.machines.all[machine].start);
                    }
                }
            }
            done += 1;
        }
        spots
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
