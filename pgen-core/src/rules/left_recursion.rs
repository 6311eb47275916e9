//! Finds the rules that can start with each other, and refuses the left recursion that makes no
//! progress.

use super::dependencies_first;
use super::soundness::{Findings, Matchable, cycles};
use crate::check::{Checked, Expr, RuleId, Symbol};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// A rule that can come first in another.
struct LeftCorner {
    rule: RuleId,
    span: Span,
    /// Whether a rule that matched nothing may stand before it.
    hidden: bool,
    /// Whether all that follows it may match nothing.
    alone: bool,
}

/// Adds the left corners of `expr`, and says whether it can match nothing by way of a symbol.
fn left_corners(
    expr: &Expr,
    empty: &Matchable,
    (mut hidden, alone): (bool, bool),
    corners: &mut Vec<LeftCorner>,
) -> bool {
    match expr {
        Expr::Atom(atom, span) => {
            if let Symbol::Rule(rule) = atom.symbol {
                corners.push(LeftCorner { rule, span: *span, hidden, alone });
            }
            empty.expr(expr)
        }
        Expr::Sequence(parts) => {
            let last_needed = parts.iter().rposition(|part| !empty.expr(part));
            let mut by_symbol = false;
            for (index, part) in parts.iter().enumerate() {
                let alone = alone && last_needed.is_none_or(|last| last <= index);
                by_symbol |= left_corners(part, empty, (hidden, alone), corners);
                hidden |= by_symbol;
                if !empty.expr(part) {
                    return false;
                }
            }
            by_symbol
        }
        Expr::Choice(parts) => {
            let each = parts.iter().map(|part| left_corners(part, empty, (hidden, alone), corners));
            each.filter(|&by_symbol| by_symbol).count() > 0
        }
        Expr::Test(..) => false,
        Expr::Repeat(inner, ..) => left_corners(inner, empty, (hidden, alone), corners),
    }
}

/// The left corners of an alternative.
fn corners_of(body: &Expr, empty: &Matchable) -> Vec<LeftCorner> {
    let mut corners = Vec::new();
    left_corners(body, empty, (false, true), &mut corners);
    corners
}

/// The left corners of each rule.
fn graph(grammar: &Checked) -> Vec<Vec<LeftCorner>> {
    let (rules, empty) = (grammar.rules.iter(), Matchable::empty(grammar));
    rules.map(|rule| rule.bodies().flat_map(|it| corners_of(it, &empty)).collect()).collect()
}

fn edges(graph: &[Vec<LeftCorner>], keep: fn(&LeftCorner) -> bool) -> Vec<Vec<RuleId>> {
    let kept = |corners: &Vec<LeftCorner>| {
        corners.iter().filter(|it| keep(it)).map(|it| it.rule).collect()
    };
    graph.iter().map(kept).collect()
}

/// [`Sets::left_cycle`](super::Sets::left_cycle) and
/// [`Sets::is_left_recursive`](super::Sets::is_left_recursive).
pub fn left_cycles(grammar: &Checked) -> (Vec<usize>, Vec<Vec<bool>>) {
    let (cycles, empty) =
        (components(&edges(&graph(grammar), |_| true)), Matchable::empty(grammar));
    let leads_back =
        |id: RuleId, body| corners_of(body, &empty).iter().any(|it| cycles[it.rule] == cycles[id]);
    let rules = grammar.rules.iter().enumerate();
    let alternatives = rules.map(|(id, rule)| rule.bodies().map(|it| leads_back(id, it)).collect());
    (cycles.clone(), alternatives.collect())
}

/// The strongly connected components, by Kosaraju's algorithm.
pub(super) fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    let mut sources = vec![Vec::new(); edges.len()];
    for (source, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|&target| sources[target].push(source));
    }
    let mut components = vec![usize::MAX; edges.len()];
    for root in dependencies_first(edges).into_iter().rev() {
        let mut todo = vec![root];
        while let Some(node) = todo.pop() {
            if components[node] == usize::MAX {
                components[node] = root;
                todo.extend(&sources[node]);
            }
        }
    }
    components
}

pub fn find(grammar: &Checked) -> Findings {
    let graph = graph(grammar);
    let components = components(&edges(&graph, |_| true));
    let name = |rule: RuleId| &*grammar.rules[rule].name.text;
    let mut findings = Findings::new();
    for (rule, corners) in graph.iter().enumerate() {
        let leads_back = |it: &&LeftCorner| it.hidden && components[it.rule] == components[rule];
        let Some(corner) = corners.iter().find(leads_back) else { continue };
        let (own, first) = (name(rule), name(corner.rule));
        let path = if corner.rule == rule { String::new() } else { format!("{first} -> … -> ") };
        let message = format!(
            "hidden left recursion: what stands before `{first}` can be empty, so {own} -> {path}{own}"
        );
        let help = format!("start the alternative with `{first}`, and have a token follow it");
        findings.push((vec![rule], Diagnostic::error(corner.span, message).help(help)));
    }
    for cycle in cycles(&edges(&graph, |corner| corner.alone && !corner.hidden)) {
        let mut steps = cycle.iter().zip(cycle.iter().cycle().skip(1)).map(|(&from, &to)| {
            let corner = graph[from].iter().find(|corner| corner.rule == to && corner.alone);
            let text = format!("`{}` can be just `{}`", name(from), name(to));
            (corner.map_or(grammar.span, |corner| corner.span), text)
        });
        let path: Vec<_> = cycle.iter().chain(&cycle[..1]).map(|&rule| name(rule)).collect();
        let span = steps.next().map_or(grammar.span, |(span, _)| span);
        let message = format!(
            "left recursion without progress: all after `{}` can be empty, so {}",
            path[1],
            path.join(" -> ")
        );
        let help = format!("start the alternative with `{}`, and have a token follow it", path[1]);
        let mut error = Diagnostic::error(span, message).help(help);
        error.labels.extend(steps.take(4));
        findings.push((cycle, error));
    }
    findings
}
