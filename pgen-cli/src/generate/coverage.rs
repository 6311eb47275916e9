//! Which arcs an input really takes.
//!
//! That is read off the parser's tree, not off the walk that made the input: with precedence or
//! greed the parser may group the same tokens in another way.

use pgen::__private::Dynamic;
use pgen::{Bytes, Element, Node};
use pgen_core::check::{Checked, RuleId, Symbol};

use super::graph::{ArcId, Graph};

/// The arcs that the tree under `root`, a node of `rule`, has taken. None may be collapsed.
pub fn arcs(
    grammar: &Checked,
    graph: &Graph,
    root: Node<'_, Dynamic, Bytes>,
    rule: RuleId,
) -> Vec<ArcId> {
    let (mut taken, mut todo) = (Vec::new(), vec![(root, rule)]);
    while let Some((node, rule)) = todo.pop() {
        let path = path(grammar, graph, node, rule).unwrap_or_default();
        for (&id, child) in path.iter().zip(node.children()) {
            if let (Symbol::Rule(rule), Element::Node(child)) = (graph.arcs[id].atom.symbol, child)
            {
                todo.push((child, rule));
            }
        }
        taken.extend(path);
    }
    taken
}

/// The arc for each child of `node`. Arcs that differ only in their label take the same child, so
/// all are followed, and the way is traced back from the one that ends well.
fn path(
    grammar: &Checked,
    graph: &Graph,
    node: Node<'_, Dynamic, Bytes>,
    rule: RuleId,
) -> Option<Vec<ArcId>> {
    let takes =
        |id: ArcId, child: Element<'_, Dynamic, Bytes>| match (graph.arcs[id].atom.symbol, child) {
            (Symbol::Token(token), Element::Token(child)) => token == usize::from(child.kind()),
            (Symbol::Rule(rule), Element::Node(child)) => grammar.rules[rule]
                .alternatives
                .iter()
                .any(|it| it.kind == usize::from(child.kind())),
            _ => false,
        };
    let (mut states, mut layers) = (vec![graph.starts[rule]], Vec::new());
    for child in node.children() {
        let arcs = states.iter().flat_map(|&state| graph.states[state].arcs.clone());
        let layer: Vec<_> = arcs.filter(|&id| takes(id, child)).collect();
        states = layer.iter().map(|&id| graph.arcs[id].to).collect();
        states.sort_unstable();
        states.dedup();
        layers.push(layer);
    }
    let kind = Some(node.kind().into());
    let mut state = states.into_iter().find(|&state| graph.states[state].accept == kind)?;
    let mut path = Vec::new();
    for layer in layers.into_iter().rev() {
        let id = layer.into_iter().find(|&id| graph.arcs[id].to == state)?;
        state = graph.arcs[id].from;
        path.push(id);
    }
    path.reverse();
    Some(path)
}
