//! Which children a part of a rule can have, and how it can go on after them.

use std::collections::BTreeSet;

use crate::derivations::Symbol;
use crate::model::{Expr, Grammar, Test};

/// In place of a number of children: the token after them has been taken.
const GONE_ON: usize = usize::MAX;

/// What comes after some children.
#[derive(Clone, Copy)]
pub struct Next<'a> {
    pub token: char,
    /// Whether a test holds after this many of the children.
    pub passes: &'a dyn Fn(&Test, usize) -> bool,
    pub wanted: Wanted,
}

/// The ways to take the next token that count.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// Any that needs no function's yes.
    Any,
    /// Those of them in which the next child stands in a greedy rule or template.
    Greedy,
    /// Any, whatever functions say.
    First,
    /// Those in which the next child starts with the alternative that has a function.
    Function,
}

struct Walk<'a> {
    grammar: &'a Grammar,
    children: &'a [Symbol],
    next: Option<Next<'a>>,
    /// Whether any child at all may come after them.
    takes_any: bool,
    /// The rules that have been entered in search of the next token.
    open: Vec<usize>,
    /// Whether it is inside what is `wanted`.
    is_inside: bool,
}

impl Grammar {
    /// Whether `expr` can have just these children.
    pub fn can_have(&self, expr: &Expr, children: &[Symbol]) -> bool {
        self.walk(children, None, false).ends(expr, 0).contains(&children.len())
    }

    /// Whether `expr` can have these children and then more.
    pub fn can_have_more(&self, expr: &Expr, children: &[Symbol]) -> bool {
        self.walk(children, None, true).ends(expr, 0).contains(&GONE_ON)
    }

    /// Whether `expr` can have these children and then one that starts with `next`.
    pub fn could_go_on(&self, expr: &Expr, children: &[Symbol], next: Next<'_>) -> bool {
        self.walk(children, Some(next), false).ends(expr, 0).contains(&GONE_ON)
    }

    /// Its symbols with their labels, in the order in which they are written.
    pub fn written(&self, expr: &Expr, label: Option<char>) -> Vec<(Option<char>, Symbol)> {
        match expr {
            Expr::Token(token) => vec![(label, Symbol::Token(*token))],
            Expr::Rule(rule) => vec![(label, Symbol::Rule(*rule))],
            Expr::Test(_) => Vec::new(),
            Expr::Labelled(own, inner) => self.written(inner, Some(*own)),
            Expr::Repeat(inner, _) | Expr::Greedy(inner) => self.written(inner, label),
            Expr::Sequence(parts) | Expr::Choice(parts) => {
                parts.iter().flat_map(|it| self.written(it, label)).collect()
            }
            Expr::Inline(_) | Expr::List(_) => self.written(&self.expanded(expr), label),
        }
    }

    /// A whole alternative, which is greedy if its rule is.
    pub fn way(&self, rule: usize, alternative: usize) -> Expr {
        let whole = self.rules[rule].alternatives[alternative].whole(rule);
        if self.rules[rule].is_greedy { Expr::Greedy(Box::new(whole)) } else { whole }
    }

    fn walk<'a>(
        &'a self,
        children: &'a [Symbol],
        next: Option<Next<'a>>,
        takes_any: bool,
    ) -> Walk<'a> {
        let is_inside = next.is_none_or(|it| matches!(it.wanted, Wanted::Any | Wanted::First));
        Walk { grammar: self, children, next, takes_any, open: Vec::new(), is_inside }
    }
}

impl Walk<'_> {
    /// How many children can have been matched after `expr`, given that `at` were before it.
    /// One more than there are stands for empty children after them, inside what is wanted.
    fn ends(&mut self, expr: &Expr, at: usize) -> BTreeSet<usize> {
        let only_if = |condition: bool, end| condition.then_some(end).into_iter().collect();
        let next = self.next.filter(|_| at >= self.children.len());
        let is_wanted = self.is_inside || at > self.children.len();
        let child = self.children.get(at).copied();
        match (expr, next) {
            _ if at == GONE_ON => [at].into(),
            (Expr::Token(_) | Expr::Rule(_), _) if self.takes_any && child.is_none() => {
                [GONE_ON].into()
            }
            (Expr::Token(token), Some(next)) => only_if(*token == next.token && is_wanted, GONE_ON),
            (Expr::Token(token), None) => only_if(child == Some(Symbol::Token(*token)), at + 1),
            (Expr::Rule(rule), Some(_)) if is_wanted => self.enter(*rule, self.children.len() + 1),
            (Expr::Rule(rule), Some(next)) if next.wanted == Wanted::Function => {
                self.enter(*rule, at).into_iter().filter(|&end| end != at).collect()
            }
            (Expr::Rule(_), Some(_)) => BTreeSet::new(),
            (Expr::Rule(rule), None) => only_if(child == Some(Symbol::Rule(*rule)), at + 1),
            (Expr::Test(test), _) => {
                only_if(self.next.is_none_or(|next| (next.passes)(test, at)), at)
            }
            (Expr::Greedy(inner), _) if self.wants(Wanted::Greedy) => self.inside(inner, at),
            (Expr::Labelled(_, inner) | Expr::Greedy(inner), _) => self.ends(inner, at),
            (Expr::Sequence(parts), _) => {
                parts.iter().fold([at].into(), |from, part| self.then(&from, part))
            }
            (Expr::Choice(parts), _) => parts.iter().flat_map(|part| self.ends(part, at)).collect(),
            (Expr::Repeat(inner, repeat), _) => {
                let mut ends = self.ends(inner, at);
                for _ in 0..if *repeat == '?' { 0 } else { self.children.len() + 1 } {
                    ends.extend(self.then(&ends, inner));
                }
                ends.extend((*repeat != '+').then_some(at));
                ends
            }
            (Expr::Inline(_) | Expr::List(_), _) => self.ends(&self.grammar.expanded(expr), at),
        }
    }

    fn wants(&self, wanted: Wanted) -> bool {
        self.next.is_some_and(|next| next.wanted == wanted)
    }

    fn inside(&mut self, expr: &Expr, at: usize) -> BTreeSet<usize> {
        let before = std::mem::replace(&mut self.is_inside, true);
        let ends = self.ends(expr, at);
        self.is_inside = before;
        ends
    }

    fn then(&mut self, from: &BTreeSet<usize>, expr: &Expr) -> BTreeSet<usize> {
        from.iter().flat_map(|&at| self.ends(expr, at)).collect()
    }

    fn enter(&mut self, rule: usize, at: usize) -> BTreeSet<usize> {
        // Going round a cycle once more finds no new first token, but may find it empty.
        if self.open.iter().filter(|&&it| it == rule).count() > 1 {
            return BTreeSet::new();
        }
        self.open.push(rule);
        let mut ends = BTreeSet::new();
        for each in &self.grammar.rules[rule].alternatives {
            let is_wanted = self.is_inside || at > self.children.len();
            if !each.is_guarded
                || is_wanted && (self.wants(Wanted::First) || self.wants(Wanted::Function))
            {
                ends.extend(self.ends(&each.whole(rule), at));
            } else if self.wants(Wanted::Function) && each.operand.is_none() {
                ends.extend(self.inside(&each.body, at).into_iter().filter(|&end| end == GONE_ON));
            }
        }
        self.open.pop();
        ends
    }
}
