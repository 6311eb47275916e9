//! The one definition of the tree that an input gets. It is that of `docs/conflicts.md`, on whole
//! trees:
//!
//! 1. Of all the derivations, keep those that precedence and `#[when]` allow.
//! 2. Of those, keep the ones with the least penalties, compared token by token.
//! 3. Drop each to which `#[ordered]` or `#[leftmost]` prefers another.

use std::cmp::{Ordering, Reverse};
use std::rc::Rc;

use crate::children::Wanted;
use crate::choices;
use crate::derivations::{Symbol, Tree};
use crate::input::Input;
use crate::model::{END, Grammar, NAME, SOFT};
use crate::operators::Bound;
use crate::ways::{Point, Reading};

/// What is held against a tree at one token, the lightest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Penalty {
    StaysEmpty,
    EndsEarly,
    ExceedsBound,
    IsName,
}

/// The trees that no other is preferred to. If there are several, the input is ambiguous.
pub fn preferred(grammar: &Grammar, input: Input<'_>, trees: &[Rc<Tree>]) -> Vec<Rc<Tree>> {
    let mut judged = Vec::new();
    for tree in trees.iter().filter(|tree| grammar.allows(tree)) {
        let reading = Reading::new(grammar, input, tree);
        if reading.points.iter().all(|point| obeys_function(&reading, point)) {
            judged.push((penalties(&reading), tree));
        }
    }
    let least = judged.iter().map(|it| &it.0).max();
    let best: Vec<_> = judged.iter().filter(|it| Some(&it.0) == least).map(|it| it.1).collect();
    let order = |one: &Tree, other: &Tree| match grammar.is_leftmost {
        true => choices::order(grammar, input, one, other),
        false => order(grammar, one, other),
    };
    let is_beaten =
        |tree: &Tree| best.iter().any(|other| order(other, tree) == Some(Ordering::Less));
    best.iter().filter(|tree| !is_beaten(tree)).map(|&tree| tree.clone()).collect()
}

/// A node that could go on with the alternative that a function says yes to does so.
fn obeys_function(reading: &Reading, point: &Point) -> bool {
    let says_yes = reading.input.says_yes(point.at);
    point.takes_function || !(says_yes && reading.could_go_on(point, Wanted::Function))
}

/// Each with its token, in an order in which the greater list is the better.
fn penalties(reading: &Reading) -> Vec<(usize, Reverse<Penalty>)> {
    let mut all = vec![(usize::MAX, Reverse(Penalty::StaysEmpty))];
    for (at, &leaf) in reading.leaves.iter().enumerate() {
        let is_name = leaf == NAME && reading.input.tokens[at] == SOFT;
        all.extend(is_name.then_some((at, Reverse(Penalty::IsName))));
    }
    for point in &reading.points {
        let at_end = reading.leaves.get(point.at) == Some(&END);
        let is_greedy = reading
            .could_go_on(point, if at_end { Wanted::Any } else { Wanted::Greedy })
            || reading.could_go_on_or_restart(point);
        let penalty = match point {
            Point { ends: true, children, .. } if is_greedy && children.is_empty() => {
                Penalty::StaysEmpty
            }
            Point { ends: true, .. } if is_greedy => Penalty::EndsEarly,
            Point { exceeds: true, bound: Bound { may_exceed: true, .. }, .. }
                if !reading.could_go_on(point, Wanted::Any) =>
            {
                Penalty::ExceedsBound
            }
            _ => continue,
        };
        all.push((point.at, Reverse(penalty)));
    }
    all.sort();
    all
}

/// The lesser is preferred. There is no answer if they part in a rule that is not ordered.
fn order(grammar: &Grammar, one: &Tree, other: &Tree) -> Option<Ordering> {
    let Symbol::Rule(rule) = one.symbol else { return Some(Ordering::Equal) };
    let own = &grammar.rules[rule];
    let first_operator =
        (0..own.alternatives.len()).find(|&it| grammar.operator(rule, it).is_some());
    let written = grammar.written(&own.alternatives[one.alternative].whole(rule), None);
    let key = |tree: &Tree| {
        let level = grammar.operator_of(tree).map(|it| Reverse((it.level, it.has_left_operand)));
        let place =
            (level.and(first_operator).unwrap_or(tree.alternative), level, tree.alternative);
        let child = |child: &Tree| {
            (Reverse(child.end + 1), written.iter().position(|it| it.1 == child.symbol))
        };
        let children = tree.children.iter().map(|it| child(&it.1)).chain([(Reverse(0), None)]);
        let labels = (tree.children.iter())
            .map(|(label, child)| written.iter().position(|&it| it == (*label, child.symbol)));
        (place, children.collect::<Vec<_>>(), labels.collect::<Vec<_>>())
    };
    let outside =
        |tree: &Tree| tree.children.iter().map(|it| (it.1.symbol, it.1.end)).collect::<Vec<_>>();
    if own.is_ordered && key(one) != key(other) {
        return Some(key(one).cmp(&key(other)));
    }
    let pairs = one.children.iter().zip(&other.children);
    let mut inner = pairs.map(|(one, other)| order(grammar, &one.1, &other.1));
    (outside(one) == outside(other))
        .then(|| inner.find(|it| *it != Some(Ordering::Equal)))?
        .unwrap_or(Some(Ordering::Equal))
}
