//! Reports the rules that begin alike, which `#![lookahead = 1]` forbids unless a test parts them.
//!
//! ```text
//! #![lookahead = 1]  s: b | e ";";  b: "{" "}";  e: "{" "x" "}" | "x";      b or e, at "{"
//! ```

use super::explanation::Explanation;
use super::test_fixes::{self, before_arc};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::states::first_conflicts::{self, FirstConflict};
use crate::states::{DotId, Examples, Graph, Item, Node, Shortest, StateId, Unasked};
use crate::util::{Interner, in_order, sort_by_key};

/// One error for each dot of `first_conflicts` at which the parser merges rules.
pub fn explain_first_conflicts(
    graph: &Graph,
    shortest: &Shortest,
    first_conflicts: &[FirstConflict],
) -> Vec<Diagnostic> {
    let (examples, mut states_left) = (Examples::new(graph, shortest), limits::TRIAL_STATES);

    let mut errors = Vec::new();
    for dot in in_order(first_conflicts.iter().map(|it| it.dot)) {
        let mut merges = merges_at(graph, dot);
        sort_by_key(&mut merges, |it| examples.distance_of(it.0));
        let Some(&(state, FirstConflict { arcs, token, .. })) = merges.first() else { continue };
        let alike = merges.iter().filter(|it| it.1.arcs == arcs);
        let tokens = in_order(alike.map(|it| it.1.token));
        // The symbol that can start with the most other tokens loses the least by the test.
        let mut losers = arcs;
        let symbol = |arc: usize| graph.machines.dots[dot].arcs[arc].atom.symbol;
        sort_by_key(&mut losers, |&arc| {
            symbol(arc).rule().map_or(0, |rule| graph.sets.first(rule).count())
        });
        let rule = graph.machines.rule_at(dot);
        let count = |graph: &Graph| {
            let dots =
                first_conflicts::find(graph.machines, graph.sets).into_iter().map(|it| it.dot);
            let own = dots.filter(|&it| graph.machines.rule_at(it) == rule);
            let merges = in_order(own).into_iter().flat_map(|it| merges_at(graph, it));
            let left = merges.filter(|it| tokens.contains(&it.1.token));
            in_order(left.map(|it| (it.1.dot, it.1.arcs))).len()
        };
        let (sites, before) = (Vec::from_iter(before_arc(graph, dot, losers[1])), count(graph));
        let fix =
            test_fixes::find(graph, &sites, &tokens, &mut states_left, &|it| count(it) < before);
        let sides = arcs.map(|arc| examples.taking(dot, Some(arc), token));
        let input = examples.input_to(Node::State(state));
        let explanation = Explanation { input, coming: vec![token], sides, advice: None, fix };
        errors.push(explanation.into_diagnostic(graph.grammar));
        if errors.len() == limits::CONFLICTS {
            break;
        }
    }
    errors
}

/// The conflicts at `dot` that no test rules out, each with a state in which it shows.
fn merges_at(graph: &Graph, dot: DotId) -> Vec<(StateId, FirstConflict)> {
    let (own, mut merges) = (&graph.machines.dots[dot], Vec::new());
    let is_start = graph.machines.all[own.machine].start == dot;
    let mut seen = Interner::default();
    for (state, kernel) in graph.states.iter().enumerate().take(graph.reachable) {
        let reaches = |item: &Item| {
            item.dot == dot || is_start && graph.predicts(item.dot, &kernel.failed, own.machine)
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
                merges.push((state, FirstConflict { dot, arcs: [one, other], token }));
            }
        }
    }
    merges
}
