//! Tells whether two ambiguities come of one mistake.
//!
//! A mistake shows in many inputs, and the longer ones only draw more nodes into it. So a cause is
//! the sorts of node that differ between the two trees, and one that has all of another's is no
//! news.
//!
//! ```text
//! v: call | cast;      f ( x )   and   f ( f ( x ) )      both come of {call, cast} in v
//! ```

use super::compare::{Ambiguity, Parting};
use super::readings::Tree;
use crate::check::{RuleId, Symbol};
use crate::states::{DotId, Machines};
use crate::util::{Interner, in_order, sort_by_key};

#[derive(PartialEq)]
pub struct Cause {
    /// The rule in which the trees part.
    pub rule: RuleId,
    /// In order. A rule can have several mistakes, so its own nodes also say where they end.
    nodes: Vec<(RuleId, Option<DotId>)>,
}

impl Cause {
    /// The cause of the difference between the nodes in which two trees part.
    pub fn new(machines: &Machines, trees: &[Tree], parting: Parting) -> Cause {
        let Parting { rule, nodes: tops, .. } = parting;
        let [one, other] = tops.map(|top| {
            let (mut nodes, mut todo) = (Interner::default(), trees[top].children.clone());
            while let Some(tree) = todo.pop().map(|index| &trees[index]) {
                // Precedence keeps these apart, so they are only ever drawn in.
                let symbols = tree.symbols(trees);
                let operands = symbols.iter().rev().skip(1).filter(|&&it| it == tree.symbol);
                let is_bystander = machines.at(tree.dot).is_operator() && operands.count() < 2;
                if matches!(tree.symbol, Symbol::Rule(_)) && !is_bystander {
                    nodes.insert((tree.dot, tree.start, tree.end));
                }
                todo.extend(&tree.children);
            }
            nodes
        });
        let differing = one.iter().filter(|it| other.find(it).is_none());
        let differing = differing.chain(other.iter().filter(|it| one.find(it).is_none()));
        let sort_of =
            |dot: DotId| (machines.rule_at(dot), (machines.rule_at(dot) == rule).then_some(dot));
        let mut nodes = in_order(differing.map(|it| sort_of(it.0)));
        if nodes.is_empty() {
            nodes = in_order(tops.map(|top| sort_of(trees[top].dot)));
        }
        Cause { rule, nodes }
    }

    fn includes(&self, other: &Cause) -> bool {
        self.rule == other.rule && other.nodes.iter().all(|node| self.nodes.contains(node))
    }
}

/// Keeps the shortest input for each cause.
pub fn keep_distinct(found: &mut Vec<Ambiguity>) {
    sort_by_key(found, |it| (it.input.len(), it.cause.nodes.len()));
    for each in std::mem::take(found) {
        let is_same = |kept: &Cause| each.cause.includes(kept) || kept.includes(&each.cause);
        if !found.iter().any(|kept| is_same(&kept.cause)) {
            found.push(each);
        }
    }
}
