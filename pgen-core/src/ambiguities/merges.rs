//! Reports the rules that begin alike, which `#![lookahead = 1]` forbids unless a test parts them.
//!
//! ```text
//! #![lookahead = 1]  s: b | e ";";  b: "{" "}";  e: "{" "x" "}" | "x";      b or e, at "{"
//! ```

use super::barring::{self, before_arc};
use super::explanation::Explanation;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::states::overlap::{self, Overlap};
use crate::states::{Examples, Graph, Item, Node, PointId, Shortest, StateId, Unasked};
use crate::util::{Interner, in_order, sort_by_key};

/// One error for each point of `overlaps` at which the parser merges rules.
pub fn explain_overlaps(
    graph: &Graph,
    shortest: &Shortest,
    overlaps: &[Overlap],
) -> Vec<Diagnostic> {
    let (examples, mut states_left) = (Examples::new(graph, shortest), limits::TRIAL_STATES);

    let mut errors = Vec::new();
    for point in in_order(overlaps.iter().map(|it| it.point)) {
        let mut merges = merges_at(graph, point);
        sort_by_key(&mut merges, |it| examples.distance_of(it.0));
        let Some(&(state, Overlap { arcs, token, .. })) = merges.first() else { continue };
        let alike = merges.iter().filter(|it| it.1.arcs == arcs);
        let tokens = in_order(alike.map(|it| it.1.token));
        // The symbol that can start with the most other tokens loses the least by the test.
        let mut losers = arcs;
        let symbol = |arc: usize| graph.machines.points[point].arcs[arc].atom.symbol;
        sort_by_key(&mut losers, |&arc| {
            symbol(arc).rule().map_or(0, |rule| graph.sets.first(rule).count())
        });
        let rule = graph.machines.rule_at(point);
        let count = |graph: &Graph| {
            let points = overlap::find(graph.machines, graph.sets).into_iter().map(|it| it.point);
            let own = points.filter(|&it| graph.machines.rule_at(it) == rule);
            let merges = in_order(own).into_iter().flat_map(|it| merges_at(graph, it));
            let left = merges.filter(|it| tokens.contains(&it.1.token));
            in_order(left.map(|it| (it.1.point, it.1.arcs))).len()
        };
        let (spots, before) = (Vec::from_iter(before_arc(graph, point, losers[1])), count(graph));
        let bar = barring::find(graph, &spots, &tokens, &mut states_left, &|it| count(it) < before);
        let sides = arcs.map(|arc| examples.taking(point, Some(arc), token));
        let input = examples.input_to(Node::State(state));
        let explanation = Explanation { input, coming: vec![token], sides, advice: None, bar };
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
