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
}

struct Walk<'a> {
    grammar: &'a Grammar,
    children: &'a [Symbol],
    next: Option<Next<'a>>,
    /// Whether any child at all may come after them.
    takes_any: bool,
    /// The rules that have been entered in search of the next token.
    open: Vec<usize>,
}

impl Grammar {
    /// Whether `expr` can have just these children.
    pub fn can_have(&self, expr: &Expr, children: &[Symbol]) -> bool {
        let mut walk =
            Walk { grammar: self, children, next: None, takes_any: false, open: Vec::new() };
        walk.ends(expr, 0).contains(&children.len())
    }

    /// Whether `expr` can have these children and then more.
    pub fn can_have_more(&self, expr: &Expr, children: &[Symbol]) -> bool {
        let mut walk =
            Walk { grammar: self, children, next: None, takes_any: true, open: Vec::new() };
        walk.ends(expr, 0).contains(&GONE_ON)
    }

    /// Whether `expr` can have these children and then one that starts with `next`.
    pub fn could_go_on(&self, expr: &Expr, children: &[Symbol], next: Next<'_>) -> bool {
        let mut walk =
            Walk { grammar: self, children, next: Some(next), takes_any: false, open: Vec::new() };
        walk.ends(expr, 0).contains(&GONE_ON)
    }

    /// In the order in which they are written.
    pub fn symbols(&self, expr: &Expr) -> Vec<Symbol> {
        match expr {
            Expr::Token(token) => vec![Symbol::Token(*token)],
            Expr::Rule(rule) => vec![Symbol::Rule(*rule)],
            Expr::Test(_) => Vec::new(),
            Expr::Labelled(_, inner) | Expr::Repeat(inner, _) => self.symbols(inner),
            Expr::Sequence(parts) | Expr::Choice(parts) => {
                parts.iter().flat_map(|it| self.symbols(it)).collect()
            }
            Expr::Inline(_) | Expr::List(_) => self.symbols(&self.expanded(expr)),
        }
    }
}

impl Walk<'_> {
    /// How many children can have been matched after `expr`, given that `at` were before it.
    fn ends(&mut self, expr: &Expr, at: usize) -> BTreeSet<usize> {
        let only_if = |condition: bool, end| condition.then_some(end).into_iter().collect();
        let next = self.next.filter(|_| at == self.children.len());
        let child = self.children.get(at).copied();
        match (expr, next) {
            _ if at == GONE_ON => [at].into(),
            (Expr::Token(_) | Expr::Rule(_), _) if self.takes_any && child.is_none() => {
                [GONE_ON].into()
            }
            (Expr::Token(token), Some(next)) => only_if(*token == next.token, GONE_ON),
            (Expr::Token(token), None) => only_if(child == Some(Symbol::Token(*token)), at + 1),
            (Expr::Rule(rule), Some(_)) => self.enter(*rule, at),
            (Expr::Rule(rule), None) => only_if(child == Some(Symbol::Rule(*rule)), at + 1),
            (Expr::Test(test), _) => {
                only_if(self.next.is_none_or(|next| (next.passes)(test, at)), at)
            }
            (Expr::Labelled(_, inner), _) => self.ends(inner, at),
            (Expr::Sequence(parts), _) => {
                parts.iter().fold([at].into(), |from, part| self.then(&from, part))
            }
            (Expr::Choice(parts), _) => parts.iter().flat_map(|part| self.ends(part, at)).collect(),
            (Expr::Repeat(inner, repeat), _) => {
                let mut ends = self.ends(inner, at);
                for _ in 0..if *repeat == '?' { 0 } else { self.children.len() } {
                    ends.extend(self.then(&ends, inner));
                }
                ends.extend((*repeat != '+').then_some(at));
                ends
            }
            (Expr::Inline(_) | Expr::List(_), _) => self.ends(&self.grammar.expanded(expr), at),
        }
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
        // Where a function says yes, no preference is asked.
        let alternatives = self.grammar.rules[rule].alternatives.iter().filter(|it| !it.is_guarded);
        let bodies = alternatives.map(|it| it.whole(rule));
        let ends = bodies.flat_map(|body| self.ends(&body, at)).collect();
        self.open.pop();
        ends
    }
}
