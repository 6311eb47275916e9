//! What the manual says of operators, worked out on whole trees.

use crate::derivations::{Symbol, Tree};
use crate::model::{Alternative, Expr, Grammar, Grouping};

/// An alternative that starts with its own rule, or ends with it in a rule that has such a one.
#[derive(Clone, Copy)]
pub struct Operator {
    /// How many that start with the rule come before it.
    pub level: usize,
    pub has_left_operand: bool,
    pub grouping: Grouping,
}

/// The operators that may take part in an operand.
#[derive(Clone, Copy)]
pub struct Bound {
    /// Those of a lower level than this.
    pub level: usize,
    /// Whether the others may too, at a price, if the operand turns out not to be the last.
    pub may_exceed: bool,
    /// Whether the input so far also fits another rule that starts with it, and sets it no bound.
    pub is_shared: bool,
}

impl Bound {
    pub const NONE: Bound = Bound { level: usize::MAX, may_exceed: false, is_shared: false };
}

impl Grammar {
    pub fn operator(&self, rule: usize, alternative: usize) -> Option<Operator> {
        let all = &self.rules[rule].alternatives;
        let level = all[..alternative].iter().filter(|it| it.operand.is_some()).count();
        let own = &all[alternative];
        let is_prefix = all.iter().any(|it| it.operand.is_some()) && can_end_with(&own.body, rule);
        let has_left_operand = own.operand.is_some();
        let operator = Operator { level, has_left_operand, grouping: own.grouping };
        (has_left_operand || is_prefix).then_some(operator)
    }

    pub fn operator_of(&self, tree: &Tree) -> Option<Operator> {
        let Symbol::Rule(rule) = tree.symbol else { return None };
        self.operator(rule, tree.alternative)
    }

    /// The bound on a child of `tree`, which has `own`, as far as the children up to it tell.
    pub fn bound_on(&self, tree: &Tree, child: usize, own: Bound) -> Bound {
        let (Symbol::Rule(rule), Some(operator)) = (tree.symbol, self.operator_of(tree)) else {
            return Bound::NONE;
        };
        if child == 0 && operator.has_left_operand {
            return own;
        }
        let alternative = &self.rules[rule].alternatives[tree.alternative];
        let (whole, so_far) = (alternative.whole(rule), &tree.symbols()[..=child]);
        if so_far[child] != tree.symbol || !self.can_have(&whole, so_far) {
            return Bound::NONE;
        }
        let is_chain = matches!(parts(&alternative.body), [Expr::Repeat(..)]);
        Bound {
            level: operator.bound(),
            may_exceed: self.can_have_more(&whole, so_far) && !is_chain,
            is_shared: false,
        }
    }

    /// Whether precedence and `#[nonassoc]` let `operator` have this left operand.
    pub fn can_follow(&self, operator: Operator, operand: &Tree) -> bool {
        let is_same = |it: Operator| it.has_left_operand && it.level == operator.level;
        let mut right_edge =
            std::iter::successors(self.last_operand(operand), |it| self.last_operand(it.0));
        right_edge.all(|(_, bound)| operator.level >= bound)
            && !(operator.grouping == Grouping::Never
                && self.operator_of(operand).is_some_and(is_same))
    }

    pub fn keeps_precedence(&self, tree: &Tree, bound: Bound) -> bool {
        let fits = |operator: Operator| {
            (operator.level < bound.level || bound.may_exceed)
                && self.can_follow(operator, &tree.children[0].1)
        };
        let mut children = tree.children.iter().enumerate();
        self.operator_of(tree).filter(|it| it.has_left_operand).is_none_or(fits)
            && children.all(|(at, (_, child))| {
                let mut inner = self.bound_on(tree, at, bound);
                inner.may_exceed &= at + 1 < tree.children.len();
                self.keeps_precedence(child, inner)
            })
    }

    /// Whether a middle operand in `tree` has an operator that the token after it is meant for.
    pub fn overruns_middle(&self, tree: &Tree) -> bool {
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
                it.alternative > node.alternative
                    && matches!(*body, [Expr::Token(token), Expr::Rule(_)] if token == closer)
            };
            let is_operator =
                |it: &&Tree| self.operator_of(it).is_some_and(|it| it.has_left_operand);
            let left_edge = std::iter::successors(Some(&*node.children[2].1), |it| {
                Some(&*it.children.first()?.1)
            });
            let is_alike = |it: &&Alternative| {
                it.operand.is_some() && self.symbols(&it.body)[0] == Symbol::Token(first)
            };
            own.is_ordered
                && !own.is_greedy
                && own
                    .alternatives
                    .iter()
                    .all(|it| !it.is_guarded && it.grouping != Grouping::Never)
                && own.alternatives.iter().filter(is_alike).count() == 1
                && left_edge.take_while(is_operator).any(is_closer)
        };
        let is_operator =
            |it: &(usize, &Tree)| self.operator_of(it.1).is_some_and(|it| it.has_left_operand);
        tree.nodes().into_iter().filter(is_operator).any(overruns)
    }

    /// Whether an ordered prefix operator in `tree` could as well be one that binds more loosely.
    pub fn has_looser_twin(&self, tree: &Tree) -> bool {
        tree.nodes().into_iter().any(|(rule, node)| {
            let own = &self.rules[rule];
            let level =
                |it| self.operator(rule, it).filter(|it| !it.has_left_operand).map(|it| it.level);
            let is_twin = |(index, other): (usize, &Alternative)| {
                level(index) > level(node.alternative)
                    && self.can_have(&other.whole(rule), &node.symbols())
                    && !other.is_guarded
            };
            own.is_ordered
                && level(node.alternative).is_some()
                && own.alternatives.iter().enumerate().any(is_twin)
        })
    }

    /// Whether `rule` can start with `first`, other than as the left operand of its operator.
    pub fn can_start_with(&self, rule: usize, first: usize) -> bool {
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

    /// The operand at the right end of an operator, and the level of its bound.
    fn last_operand<'t>(&self, tree: &'t Tree) -> Option<(&'t Tree, usize)> {
        let bound = self.operator_of(tree)?.bound();
        Some((&*tree.children.last().filter(|last| last.1.symbol == tree.symbol)?.1, bound))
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
        Expr::Labelled(_, inner) | Expr::Repeat(inner, _) => first_rules(inner),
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
        Expr::Labelled(_, inner) | Expr::Repeat(inner, _) => can_end_with(inner, rule),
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
        Expr::Repeat(inner, '+') | Expr::Labelled(_, inner) => is_optional(inner),
        Expr::Repeat(..) | Expr::Test(_) => true,
        Expr::Sequence(parts) => parts.iter().all(is_optional),
        Expr::Choice(parts) => parts.iter().any(is_optional),
        _ => false,
    }
}
