//! Which of an input's trees the manual says is taken, worked out on whole trees.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeSet;
use std::rc::Rc;

use crate::derivations::{Symbol, Tree};
use crate::model::{Expr, Grammar, NAME, SOFT};

/// The trees that no other is preferred to. There are several if they differ only in their labels,
/// or if nothing chooses.
pub fn preferred(grammar: &Grammar, input: &[char], trees: &[Rc<Tree>]) -> Vec<Rc<Tree>> {
    let judge = Judge { grammar, input };
    let proper: Vec<_> = trees.iter().filter(|tree| judge.keeps_precedence(tree)).collect();
    let penalties = |tree: &Tree| {
        let mut all = vec![(usize::MAX, Reverse(0))];
        judge.add_penalties(tree, &mut all);
        all.sort();
        all
    };
    let least = proper.iter().map(|tree| penalties(tree)).max();
    let best: Vec<_> = proper.into_iter().filter(|tree| Some(penalties(tree)) == least).collect();
    let is_beaten =
        |tree: &Tree| best.iter().any(|other| judge.order(other, tree) == Some(Ordering::Less));
    best.iter().filter(|tree| !is_beaten(tree)).map(|&tree| tree.clone()).collect()
}

struct Judge<'a> {
    grammar: &'a Grammar,
    input: &'a [char],
}

impl Judge<'_> {
    /// For an operator: its level, and whether it starts with its own rule.
    fn level(&self, rule: usize, alternative: usize) -> Option<(usize, bool)> {
        let all = &self.grammar.rules[rule].alternatives;
        let level = all[..alternative].iter().filter(|it| it.operand.is_some()).count();
        let is_prefix = all.iter().any(|it| it.operand.is_some())
            && self.symbols(&all[alternative].body).last() == Some(&Symbol::Rule(rule));
        (all[alternative].operand.is_some() || is_prefix)
            .then_some((level, all[alternative].operand.is_some()))
    }

    fn level_of(&self, tree: &Tree) -> Option<(usize, bool)> {
        let Symbol::Rule(rule) = tree.symbol else { return None };
        self.level(rule, tree.alternative)
    }

    /// The operand at the right end of an operator, and the operator's level.
    fn last_operand<'t>(&self, tree: &'t Tree) -> Option<(&'t Tree, usize)> {
        let (level, _) = self.level_of(tree)?;
        Some((&*tree.children.last().filter(|last| last.1.symbol == tree.symbol)?.1, level))
    }

    fn keeps_precedence(&self, tree: &Tree) -> bool {
        if let Some((operand, bound)) = self.last_operand(tree) {
            let is_operator = |it: &&Tree| self.level_of(it).is_some_and(|it| it.1);
            let left_edge =
                std::iter::successors(Some(operand), |it| Some(&*it.children.first()?.1));
            if left_edge.take_while(is_operator).any(|it| self.level_of(it).unwrap().0 >= bound) {
                return false;
            }
        }
        if let Some((level, true)) = self.level_of(tree) {
            let mut right_edge =
                std::iter::successors(self.last_operand(&tree.children[0].1), |it| {
                    self.last_operand(it.0)
                });
            if right_edge.any(|(_, bound)| level < bound) {
                return false;
            }
        }
        tree.children.iter().all(|child| self.keeps_precedence(&child.1))
    }

    fn add_penalties(&self, tree: &Tree, all: &mut Vec<(usize, Reverse<u8>)>) {
        let next = self.input.get(tree.end).copied();
        match tree.symbol {
            Symbol::Token(token) => {
                all.extend(
                    (token == NAME && self.input[tree.start] == SOFT)
                        .then_some((tree.start, Reverse(4))),
                );
            }
            Symbol::Rule(rule) if self.grammar.rules[rule].is_greedy => {
                let children: Vec<_> = tree.children.iter().map(|it| it.1.symbol).collect();
                let mut alternatives = self.grammar.rules[rule].alternatives.iter();
                let could_go_on =
                    |next| alternatives.any(|it| self.could_go_on(&it.body, &children, next));
                let weight = if children.is_empty() { 1 } else { 2 };
                all.extend(next.is_some_and(could_go_on).then_some((tree.end, Reverse(weight))));
            }
            Symbol::Rule(_) => {}
        }
        tree.children.iter().for_each(|child| self.add_penalties(&child.1, all));
    }

    /// Whether `expr` can have these children and then one that starts with `next`.
    fn could_go_on(&self, expr: &Expr, children: &[Symbol], next: char) -> bool {
        self.walk(expr, 0, (children, next), &mut Vec::new()).contains(&usize::MAX)
    }

    /// How many children `expr` can have matched at its end, or `usize::MAX` once it has taken `next`.
    fn walk(
        &self,
        expr: &Expr,
        at: usize,
        goal: (&[Symbol], char),
        open: &mut Vec<usize>,
    ) -> BTreeSet<usize> {
        let (children, next) = goal;
        let symbol =
            |symbol| (children.get(at) == Some(&symbol)).then_some(at + 1).into_iter().collect();
        let mut then = |from: &BTreeSet<usize>, expr| {
            from.iter().flat_map(|&at| self.walk(expr, at, goal, open)).collect()
        };
        match expr {
            _ if at == usize::MAX => [at].into(),
            Expr::Token(token) if at == children.len() => {
                (*token == next).then_some(usize::MAX).into_iter().collect()
            }
            Expr::Rule(rule) if at == children.len() => {
                // Going round a cycle once more finds no new first token, but may find it empty.
                if open.iter().filter(|&it| it == rule).count() > 1 {
                    return BTreeSet::new();
                }
                open.push(*rule);
                let bodies =
                    self.grammar.rules[*rule].alternatives.iter().map(|it| it.whole(*rule));
                let ends = bodies.flat_map(|body| self.walk(&body, at, goal, open)).collect();
                open.pop();
                ends
            }
            Expr::Token(token) => symbol(Symbol::Token(*token)),
            Expr::Rule(rule) => symbol(Symbol::Rule(*rule)),
            Expr::Test(..) => [at].into(),
            Expr::Labelled(_, inner) => self.walk(inner, at, goal, open),
            Expr::Sequence(parts) => parts.iter().fold([at].into(), |from, part| then(&from, part)),
            Expr::Choice(parts) => parts.iter().flat_map(|part| then(&[at].into(), part)).collect(),
            Expr::Repeat(inner, repeat) => {
                let mut ends: BTreeSet<usize> = then(&[at].into(), inner);
                for _ in 0..if *repeat == '?' { 0 } else { children.len() } {
                    ends.extend(then(&ends, inner));
                }
                ends.extend((*repeat != '+').then_some(at));
                ends
            }
            Expr::Inline(_) | Expr::List(_) => {
                self.walk(&self.grammar.expanded(expr), at, goal, open)
            }
        }
    }

    /// The lesser is preferred. There is no answer if they part in a rule that is not ordered.
    fn order(&self, one: &Tree, other: &Tree) -> Option<Ordering> {
        let Symbol::Rule(rule) = one.symbol else { return Some(Ordering::Equal) };
        let own = &self.grammar.rules[rule];
        let first_operator = (0..own.alternatives.len()).find(|&it| self.level(rule, it).is_some());
        let written = self.symbols(&own.alternatives[one.alternative].whole(rule));
        let key = |tree: &Tree| {
            let level = self.level_of(tree);
            let place = (
                level.and(first_operator).unwrap_or(tree.alternative),
                level.map(Reverse),
                tree.alternative,
            );
            let child = |child: &Tree| {
                (Reverse(child.end + 1), written.iter().position(|&it| it == child.symbol))
            };
            let children = tree.children.iter().map(|it| child(&it.1)).chain([(Reverse(0), None)]);
            (place, children.collect::<Vec<_>>())
        };
        let outside = |tree: &Tree| {
            tree.children.iter().map(|it| (it.1.symbol, it.1.end)).collect::<Vec<_>>()
        };
        if own.is_ordered && key(one) != key(other) {
            return Some(key(one).cmp(&key(other)));
        }
        let inner = one
            .children
            .iter()
            .zip(&other.children)
            .map(|(one, other)| self.order(&one.1, &other.1));
        (outside(one) == outside(other))
            .then(|| inner.into_iter().find(|it| *it != Some(Ordering::Equal)))?
            .unwrap_or(Some(Ordering::Equal))
    }

    /// In the order in which they are written.
    fn symbols(&self, expr: &Expr) -> Vec<Symbol> {
        match expr {
            Expr::Token(token) => vec![Symbol::Token(*token)],
            Expr::Rule(rule) => vec![Symbol::Rule(*rule)],
            Expr::Test(..) => Vec::new(),
            Expr::Labelled(_, inner) | Expr::Repeat(inner, _) => self.symbols(inner),
            Expr::Sequence(parts) | Expr::Choice(parts) => {
                parts.iter().flat_map(|it| self.symbols(it)).collect()
            }
            Expr::Inline(_) | Expr::List(_) => self.symbols(&self.grammar.expanded(expr)),
        }
    }
}
