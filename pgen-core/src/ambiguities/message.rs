//! Lays an ambiguity out as an error.
//!
//! ```text
//! conflict in `value`: this input has two trees
//!     "f" "(" "x" ")"
//! 1. (value (call "f" "(" "x" ")"))
//! 2. (value (cast "f" "(" "x" ")"))
//! ```

use super::compare::Ambiguity;
use super::fixes::Cure;
use super::readings::Tree;
use crate::check::{Symbol, Tested};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::states::Graph;

/// Of trees that are longer than this, only the nodes that differ are shown.
const SHOWN_CHARACTERS: usize = 160;

pub fn error(graph: &Graph, ambiguity: &Ambiguity, cures: &[Cure]) -> Diagnostic {
    let Ambiguity { input, trees, roots, parting, cause, .. } = ambiguity;
    let (grammar, rule) = (graph.grammar, &graph.grammar.rules[cause.rule]);
    let mut whole = roots.map(|root| sexp(graph, trees, root));
    let mut shown = whole.clone();
    if shown.iter().any(|tree| tree.len() > SHOWN_CHARACTERS) {
        let marks = if *roots == parting.nodes { "" } else { " … " };
        shown = parting
            .nodes
            .map(|node| format!("{marks}{}{marks}", sexp(graph, trees, node)).trim().to_owned());
    }
    let mut places = [0, 1].map(|side| place(graph, ambiguity, side).unwrap_or(rule.name.span));
    if shown[0] == shown[1] {
        for side in [0, 1] {
            let before = rule.alternatives.iter().filter(|it| it.span.start <= places[side].start);
            // An operator's place may be in an inline rule, which says nothing of its alternative.
            let own = graph.machines.at(trees[parting.nodes[side]].dot).alternative;
            shown[side] += &format!(", by alternative {}", own.map_or(before.count(), |it| it + 1));
        }
    }
    if places[1] < places[0] {
        shown.reverse();
        whole.reverse();
        places.reverse();
    }
    let names: Vec<_> = input.iter().map(|&token| grammar.token_name(token)).collect();
    let input = if names.is_empty() { "(no tokens)".to_owned() } else { names.join(" ") };
    let has_gaps = grammar.tests.iter().any(|test| !matches!(test.what, Tested::Tokens(_)));
    let input = if has_gaps && ambiguity.answer { input + "  (each on a new line)" } else { input };
    let (name, [one, other]) = (&rule.name.text, shown);
    let message = format!(
        "conflict in `{name}`: this input has two trees\n    {input}\n1. {one}\n2. {other}"
    );
    Diagnostic::error(places[0], message)
        .label(places[1], "tree 2 parts from tree 1 here")
        .help(Vec::from_iter(cures.iter().map(|it| advice(it, &whole))).join("\nor "))
}

/// A cure with the tree that it gives, which may be one of the conflict's `trees`.
fn advice(Cure { advice, tree }: &Cure, trees: &[String; 2]) -> String {
    match tree.as_ref().map(|tree| (tree, trees.each_ref().map(|it| it == tree))) {
        Some((_, [true, false])) => format!("{advice}; that gives tree 1"),
        Some((_, [false, true])) => format!("{advice}; that gives tree 2"),
        Some((tree, [false, false])) if tree.len() <= SHOWN_CHARACTERS => {
            format!("{advice}; that gives {tree}")
        }
        _ => advice.clone(),
    }
}

/// Where the first child that differs is written, or else the last of all.
fn place(graph: &Graph, ambiguity: &Ambiguity, side: usize) -> Option<Span> {
    let Ambiguity { trees, parting, .. } = ambiguity;
    let node = &trees[parting.nodes[side]];
    let differs = node.children.iter().position(|&child| Some(child) == parting.children[side]);
    let symbols = node.symbols(trees);
    graph.machines.span_of_child(node.dot, &symbols, differs.or(symbols.len().checked_sub(1))?)
}

/// As the run time prints a tree, with the names of tokens for their texts.
pub fn sexp(graph: &Graph, trees: &[Tree], top: usize) -> String {
    let (mut text, mut todo) = (String::new(), vec![Some(top)]);
    while let Some(next) = todo.pop() {
        let Some(tree) = next.map(|tree| &trees[tree]) else {
            text.push(')');
            continue;
        };
        text += if text.is_empty() { "" } else { " " };
        match (tree.symbol, graph.machines.dots[tree.dot].accept) {
            (Symbol::Rule(_), Some(kind)) => {
                text += &format!("({}", graph.grammar.kinds[kind].text);
                todo.push(None);
                todo.extend(tree.children.iter().rev().copied().map(Some));
            }
            (symbol, _) => text += &graph.grammar.symbol_name(symbol),
        }
    }
    text
}
