//! What the manual says of operators, worked out on whole trees.

use std::rc::Rc;

use crate::derivations::{Symbol, Tree};
use crate::model::{Alternative, Expr, Grammar, Grouping, NAME};

/// An alternative that starts with its own rule, or ends with it in a rule that has such a one.
#[derive(Clone, Copy)]
pub struct Operator {
    /// How many levels with an operator that starts with the rule come before it.
    pub level: usize,
    pub has_left_operand: bool,
    pub grouping: Grouping,
    /// Whether it is `#[nonassoc]`, or shares a level with one that is.
    pub is_nonassoc: bool,
}

/// The operators that may take part in an operand.
#[derive(Clone, Copy)]
pub struct Bound {
    /// Those of a lower level than this.
    pub level: usize,
    /// Whether the others may too, at a price, if the operand turns out not to be the last.
    pub may_exceed: bool,
}

impl Bound {
    pub const NONE: Bound = Bound { level: usize::MAX, may_exceed: false };

    pub fn widest(self, other: Bound) -> Bound {
        Bound {
            level: self.level.max(other.level),
            may_exceed: self.may_exceed || other.may_exceed,
        }
    }
}

impl Grammar {
    /// Whether precedence lets the input have this tree.
    pub fn allows(&self, tree: &Tree) -> bool {
        self.keeps_precedence(tree, Bound::NONE)
            && !self.overruns_middle(tree)
            && !self.has_twin(tree)
    }

    pub fn operator(&self, rule: usize, alternative: usize) -> Option<Operator> {
        let all = &self.rules[rule].alternatives;
        let levels = || all.chunk_by(|_, next| next.is_same_level);
        let index = all[1..=alternative].iter().filter(|it| !it.is_same_level).count();
        let level =
            levels().take(index).filter(|it| it.iter().any(|it| it.operand.is_some())).count();
        let first = levels().take(index).map(<[_]>::len).sum();
        let own = &all[alternative];
        let grouping =
            all[first..=alternative].iter().find(|it| it.operand.is_some()).unwrap_or(own).grouping;
        let is_nonassoc = levels().nth(index)?.iter().any(|it| it.grouping == Grouping::Never);
        let is_prefix = all.iter().any(|it| it.operand.is_some())
            && can_end_with(&own.body, rule)
            && !own.is_loose;
        let has_left_operand = own.operand.is_some();
        let operator = Operator { level, has_left_operand, grouping, is_nonassoc };
        (has_left_operand || is_prefix).then_some(operator)
    }

    pub fn operator_of(&self, tree: &Tree) -> Option<Operator> {
        let Symbol::Rule(rule) = tree.symbol else { return None };
        self.operator(rule, tree.alternative)
    }

    pub fn alternative_of(&self, tree: &Tree) -> Option<&Alternative> {
        let Symbol::Rule(rule) = tree.symbol else { return None };
        Some(&self.rules[rule].alternatives[tree.alternative])
    }

    pub fn has_left_operand(&self, tree: &Tree) -> bool {
        self.alternative_of(tree).is_some_and(|it| it.operand.is_some())
    }

    /// `tree` and its left operands, as far as they have left operands themselves.
    pub fn left_operators<'t>(&self, tree: &'t Tree) -> impl Iterator<Item = (&'t Tree, Operator)> {
        let left_edge = std::iter::successors(Some(tree), |it| Some(&*it.children.first()?.1));
        left_edge.map_while(|it| Some((it, self.operator_of(it).filter(|it| it.has_left_operand)?)))
    }

    /// The bound on an operand that comes after the children `before` in an alternative.
    pub fn bound_on(&self, rule: usize, alternative: usize, before: &[Symbol]) -> Bound {
        let own = &self.rules[rule].alternatives[alternative];
        let (whole, so_far) = (own.whole(rule), [before, &[Symbol::Rule(rule)]].concat());
        let is_chain = matches!(parts(&own.body), [Expr::Repeat(..)]);
        match self.operator(rule, alternative) {
            Some(operator) if !own.is_loose && self.can_have(&whole, &so_far) => Bound {
                level: operator.bound(),
                may_exceed: self.can_have_more(&whole, &so_far) && !is_chain,
            },
            _ => Bound::NONE,
        }
    }

    /// Whether precedence and `#[nonassoc]` let `operator` have this left operand.
    pub fn can_follow(&self, operator: Operator, operand: &Tree) -> bool {
        let chains = |it: Operator| it.is_nonassoc && it.level == operator.level;
        let mut right_edge =
            std::iter::successors(self.last_operand(operand), |it| self.last_operand(it.0));
        right_edge.all(|(_, outer)| operator.level >= outer.bound() && !chains(outer))
            && !self.operator_of(operand).is_some_and(chains)
    }

    /// Whether precedence lets the first `count` children of `tree` be those of another alternative,
    /// with more to come.
    pub fn could_be(&self, tree: &Tree, count: usize, alternative: usize) -> bool {
        let mut other = Tree { alternative, ..tree.clone() };
        let token = Tree { symbol: Symbol::Token(NAME), children: Vec::new(), ..tree.clone() };
        other.children.truncate(count);
        other.children.push((None, Rc::new(token)));
        self.keeps_precedence(&other, Bound::NONE)
    }

    fn keeps_precedence(&self, tree: &Tree, bound: Bound) -> bool {
        let Symbol::Rule(rule) = tree.symbol else { return true };
        let operator = self.operator_of(tree).filter(|it| it.has_left_operand);
        let fits = |operator: Operator| {
            (operator.level < bound.level || bound.may_exceed)
                && self.can_follow(operator, &tree.children[0].1)
        };
        operator.is_none_or(fits)
            && tree.children.iter().enumerate().all(|(at, (_, child))| {
                let mut inner = match at {
                    _ if child.symbol != tree.symbol => Bound::NONE,
                    0 => bound,
                    _ => self.bound_on(rule, tree.alternative, &tree.symbols()[..at]),
                };
                inner.may_exceed &= at + 1 < tree.children.len();
                self.keeps_precedence(child, inner)
            })
    }

    /// Whether a middle operand in `tree` has an operator that the token after it is meant for.
    fn overruns_middle(&self, tree: &Tree) -> bool {
        let overruns = |(rule, node): (usize, &Tree)| {
            let own = &self.rules[rule];
            let alternative = &own.alternatives[node.alternative];
            let [Expr::Token(first), Expr::Rule(_), Expr::Token(closer), Expr::Rule(_)] =
                *parts(&alternative.body)
            else {
                return false;
            };
            let is_closer = |it: &Tree| {
                let body = parts(&own.alternatives[it.alternative].body);
                self.operator_of(it).map(|it| it.level) > self.operator_of(node).map(|it| it.level)
                    && matches!(*body, [Expr::Token(token), Expr::Rule(_)] if token == closer)
            };
            let is_alike = |it: &&Alternative| {
                it.operand.is_some() && self.written(&it.body, None)[0].1 == Symbol::Token(first)
            };
            own.is_ordered
                && !self.is_leftmost
                && !self.has_greed(rule)
                && own
                    .alternatives
                    .iter()
                    .all(|it| !it.is_guarded && it.grouping != Grouping::Never)
                && own.alternatives.iter().filter(is_alike).count() == 1
                && !self.can_start_with(rule, rule)
                && self.left_operators(&node.children[2].1).any(|it| is_closer(it.0))
        };
        tree.nodes().into_iter().filter(|it| self.has_left_operand(it.1)).any(overruns)
    }

    /// Whether a prefix operator in `tree` also stands on another level, which is the one that it
    /// counts as: in an ordered rule the loosest, in any other the tightest that its operand fits.
    fn has_twin(&self, tree: &Tree) -> bool {
        tree.nodes().into_iter().any(|(rule, node)| {
            let own = &self.rules[rule];
            let prefix = |it| self.operator(rule, it).filter(|it: &Operator| !it.has_left_operand);
            let is_twin = |(alternative, other): (usize, &Alternative)| {
                let Some((this, twin)) = prefix(node.alternative).zip(prefix(alternative)) else {
                    return false;
                };
                let is_preferred = match own.is_ordered {
                    true if self.is_leftmost => false,
                    true => twin.level > this.level,
                    false => twin.bound() < this.bound(),
                };
                is_preferred
                    && [other, &own.alternatives[node.alternative]].iter().all(|it| !it.is_guarded)
                    && !(this.is_nonassoc || twin.is_nonassoc)
                    && self.can_have(&other.whole(rule), &node.symbols())
                    && self.keeps_precedence(&Tree { alternative, ..node.clone() }, Bound::NONE)
            };
            own.alternatives.iter().enumerate().any(is_twin)
        })
    }

    /// Whether `rule` can start with `first`, other than as the left operand of its operator.
    fn can_start_with(&self, rule: usize, first: usize) -> bool {
        let firsts = |rule: usize| {
            self.rules[rule]
                .alternatives
                .iter()
                .filter(|it| it.operand.is_none())
                .flat_map(|it| first_rules(&it.body))
        };
        let mut reached: Vec<_> = firsts(rule).collect();
        for _ in &self.rules {
            reached = reached.iter().flat_map(|&it| firsts(it).chain([it])).collect();
            reached.sort_unstable();
            reached.dedup();
        }
        reached.contains(&first)
    }

    /// The operand at the right end of an operator, and that operator.
    fn last_operand<'t>(&self, tree: &'t Tree) -> Option<(&'t Tree, Operator)> {
        let last = tree.children.last().filter(|last| last.1.symbol == tree.symbol)?;
        Some((
            &*last.1,
            self.operator_of(tree).filter(|_| !self.alternative_of(tree).unwrap().is_loose)?,
        ))
    }
}

impl Operator {
    fn bound(self) -> usize {
        self.level + usize::from(self.grouping == Grouping::Right)
    }
}

fn parts(expr: &Expr) -> &[Expr] {
    if let Expr::Sequence(parts) = expr { parts } else { std::slice::from_ref(expr) }
}

fn first_rules(expr: &Expr) -> Vec<usize> {
    match expr {
        Expr::Rule(rule) => vec![*rule],
        Expr::Labelled(_, inner) | Expr::Greedy(inner) | Expr::Repeat(inner, _) => {
            first_rules(inner)
        }
        Expr::Choice(parts) => parts.iter().flat_map(first_rules).collect(),
        Expr::Sequence(parts) => {
            let count = parts.iter().take_while(|part| is_optional(part)).count() + 1;
            parts.iter().take(count).flat_map(first_rules).collect()
        }
        _ => Vec::new(),
    }
}

fn can_end_with(expr: &Expr, rule: usize) -> bool {
    match expr {
        Expr::Rule(own) => *own == rule,
        Expr::Labelled(_, inner) | Expr::Greedy(inner) | Expr::Repeat(inner, _) => {
            can_end_with(inner, rule)
        }
        Expr::Choice(parts) => parts.iter().any(|part| can_end_with(part, rule)),
        Expr::Sequence(parts) => {
            let last_needed = parts.iter().rposition(|part| !is_optional(part)).unwrap_or(0);
            parts[last_needed..].iter().any(|part| can_end_with(part, rule))
        }
        _ => false,
    }
}

/// Whether it can make no child.
fn is_optional(expr: &Expr) -> bool {
    match expr {
        Expr::Repeat(inner, '+') | Expr::Labelled(_, inner) | Expr::Greedy(inner) => {
            is_optional(inner)
        }
        Expr::Repeat(..) | Expr::Test(_) => true,
        Expr::Sequence(parts) => parts.iter().all(is_optional),
        Expr::Choice(parts) => parts.iter().any(is_optional),
        _ => false,
    }
}
