//! Finds the trees of an input that no preference chooses between, and the node in which they part.
//!
//! It is the run time's comparison, on whole trees: penalties first, then order.
//!
//! ```text
//! (s "if" (s "if" (s "go") "else" (s "go")))
//! (s "if" (s "if" (s "go")) "else" (s "go"))      they part in the root, at its second child
//! ```

use std::cmp::Ordering;
use std::rc::Rc;

use super::cause::{self, Cause};
use super::leftmost;
use super::readings::{Enumerator, Tree};
use crate::check::{RuleId, Symbol, TokenId};
use crate::states::{Graph, Machines};

/// One input and two of its trees.
pub struct Ambiguity {
    pub input: Vec<TokenId>,
    /// All nodes and tokens, which `roots` and `parting` are indices into.
    pub trees: Rc<[Tree]>,
    pub roots: [usize; 2],
    /// The answer of every `#[when]`, `@newline` and `@space` for this input.
    pub answer: bool,
    /// The index of the start rule, and how many trees the penalties leave.
    pub start: usize,
    pub favoured: usize,
    pub parting: Parting,
    pub cause: Cause,
    /// How many causes this input shows in the same rule.
    pub causes_in_rule: usize,
}

/// The nodes in which two trees part. They start at the same token.
#[derive(Clone, Copy)]
pub struct Parting {
    /// The rule that would have to choose.
    pub rule: RuleId,
    pub nodes: [usize; 2],
    /// The first children that differ.
    pub children: [Option<usize>; 2],
}

/// One ambiguity for each cause that `input` shows.
pub fn ambiguities(enumerator: &mut Enumerator, input: &[TokenId]) -> Vec<Ambiguity> {
    let (graph, machines) = (enumerator.graph, enumerator.graph.machines);
    let answers = &[false, true]
        [..1 + usize::from(graph.grammar.guards.len() + graph.grammar.tests.len() > 0)];
    let mut found: Vec<Ambiguity> = Vec::new();
    for (start, &answer) in
        (0..graph.starts.len()).flat_map(|it| answers.iter().map(move |yes| (it, yes)))
    {
        let roots = enumerator.favoured(start, input, answer);
        let favoured = roots.len();
        let trees: Rc<[Tree]> = std::mem::take(&mut enumerator.trees).into();
        let Some(best) = best(graph, &trees, &roots) else { continue };
        for roots in roots.into_iter().map(|other| [best, other]) {
            let Err(parting) = compare(graph, &trees, roots) else { continue };
            let cause = Cause::new(machines, &trees, parting);
            if found.iter().all(|other| other.cause != cause) {
                let (input, trees) = (input.to_vec(), trees.clone());
                found.push(Ambiguity {
                    input,
                    trees,
                    roots,
                    start,
                    answer,
                    favoured,
                    parting,
                    cause,
                    causes_in_rule: 0,
                });
            }
        }
    }
    cause::keep_distinct(&mut found);
    let rules: Vec<_> = found.iter().map(|it| it.cause.rule).collect();
    for each in &mut found {
        each.causes_in_rule = rules.iter().filter(|&&it| it == each.cause.rule).count();
    }
    found
}

/// One of `roots` to which order prefers no other.
pub fn best(graph: &Graph, trees: &[Tree], roots: &[usize]) -> Option<usize> {
    let better = |best, other| match compare(graph, trees, [best, other]) {
        Ok(Ordering::Greater) => other,
        _ => best,
    };
    roots.iter().copied().reduce(better)
}

/// The preferred tree is the lesser.
pub fn compare(graph: &Graph, trees: &[Tree], roots: [usize; 2]) -> Result<Ordering, Parting> {
    match graph.machines.has_ranks {
        true => leftmost::compare(graph, trees, roots),
        false => from_the_root(graph.machines, trees, roots),
    }
}

/// The comparison of `#[ordered]`, in the outermost nodes that differ in their own children.
fn from_the_root(
    machines: &Machines,
    trees: &[Tree],
    roots: [usize; 2],
) -> Result<Ordering, Parting> {
    let mut todo = vec![roots];
    while let Some(nodes) = todo.pop() {
        let [one, other] = nodes.map(|node| &trees[node]);
        if nodes[0] == nodes[1] || matches!(one.symbol, Symbol::Token(_)) {
            continue;
        }
        let outside = |child: &usize| (trees[*child].symbol, trees[*child].end);
        let pairs = one.children.iter().zip(&other.children);
        let same = pairs.clone().take_while(|(one, other)| outside(one) == outside(other)).count();
        let rests = [&one.children[same..], &other.children[same..]];
        let children = rests.map(|rest| rest.first().copied());
        let parting = Parting { rule: machines.rule_at(one.dot), nodes, children };
        let orders = [one, other].map(|node| machines.dots[node.dot].order);
        let order = &machines.orders[orders[0]];
        let kinds = [one, other].map(|node| machines.dots[node.dot].accept);
        if orders[0] != orders[1] || kinds[0] != kinds[1] {
            return order.ranks_alternatives().then(|| orders[0].cmp(&orders[1])).ok_or(parting);
        } else if parting.children != [None, None] {
            let [one, other] = rests.map(|rest| Vec::from_iter(rest.iter().map(outside)));
            return order.compare([&one, &other]).ok_or(parting);
        }
        todo.extend(pairs.rev().map(|(&one, &other)| [one, other]));
    }
    Ok(Ordering::Equal)
}
