//! Every tree of an input under any grammar, by trying every way to split it. It shares nothing
//! with pgen, and knows no preference.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::input::Input;
use crate::model::{Expr, Grammar};
use crate::shape::Shape;

/// With more trees than this for one rule and span, an input is given up on.
const MOST_TREES: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Token(char),
    Rule(usize),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tree {
    pub symbol: Symbol,
    /// Always 0 for a token.
    pub alternative: usize,
    pub start: usize,
    pub end: usize,
    pub children: Children,
}

/// Each with its label.
pub type Children = Vec<(Option<char>, Rc<Tree>)>;

pub struct Derivations<'a> {
    grammar: &'a Grammar,
    input: Input<'a>,
    /// By rule and start.
    trees: BTreeMap<(usize, usize), BTreeSet<Rc<Tree>>>,
}

impl<'a> Derivations<'a> {
    /// All the trees of `input` as its start rule, unless they are too many.
    pub fn of(grammar: &'a Grammar, input: Input<'a>) -> Option<Vec<Rc<Tree>>> {
        let mut all = Derivations { grammar, input, trees: BTreeMap::new() };
        for at in (0..input.tokens.len()).rev() {
            while all.grow(at)? {}
        }
        let trees = all.trees.remove(&(input.start, 0)).unwrap_or_default();
        Some(trees.into_iter().filter(|tree| tree.end + 1 >= input.tokens.len()).collect())
    }

    /// Adds the trees that start at `start` and are made of known ones. Says whether any is new.
    fn grow(&mut self, start: usize) -> Option<bool> {
        let mut grew = false;
        for (rule, own) in self.grammar.rules.iter().enumerate() {
            for (alternative, each) in own.alternatives.iter().enumerate() {
                for (end, children) in self.matches(&each.whole(rule), None, start)? {
                    let first = children.first().filter(|_| each.operand.is_some());
                    if each.is_guarded && !self.input.says_yes(first.map_or(start, |it| it.1.end)) {
                        continue;
                    }
                    let tree =
                        Tree { symbol: Symbol::Rule(rule), alternative, start, end, children };
                    let known = self.trees.entry((rule, start)).or_default();
                    grew |= known.insert(Rc::new(tree));
                    (known.len() <= MOST_TREES).then_some(())?;
                }
            }
        }
        Some(grew)
    }

    /// Where `expr` can end if it starts at `at`, and with which children.
    fn matches(
        &self,
        expr: &Expr,
        label: Option<char>,
        at: usize,
    ) -> Option<BTreeSet<(usize, Children)>> {
        let nothing = BTreeSet::from([(at, Vec::new())]);
        let ways = match expr {
            Expr::Token(token) => {
                let (symbol, children) = (Symbol::Token(*token), Vec::new());
                let tree =
                    Rc::new(Tree { symbol, alternative: 0, start: at, end: at + 1, children });
                let is_there = self.input.has(at, *token)?;
                is_there.then(|| (at + 1, vec![(label, tree)])).into_iter().collect()
            }
            Expr::Rule(rule) => {
                let trees = self.trees.get(&(*rule, at)).into_iter().flatten();
                trees.map(|tree| (tree.end, vec![(label, tree.clone())])).collect()
            }
            Expr::Test(test) if self.input.passes(at, test)? => nothing,
            Expr::Test(_) => BTreeSet::new(),
            Expr::Labelled(own, inner) => self.matches(inner, Some(*own), at)?,
            Expr::Sequence(parts) => {
                parts.iter().try_fold(nothing, |ways, part| self.then(&ways, part, label))?
            }
            Expr::Choice(parts) => {
                let each = parts.iter().map(|part| self.matches(part, label, at));
                each.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect()
            }
            Expr::Repeat(inner, repeat) => {
                let mut ways = if *repeat == '+' { BTreeSet::new() } else { nothing.clone() };
                let mut latest = nothing;
                for _ in 0..if *repeat == '?' { 1 } else { self.input.tokens.len() } {
                    latest = self.then(&latest, inner, label)?;
                    if latest.is_empty() {
                        break;
                    }
                    ways.extend(latest.clone());
                }
                ways
            }
            Expr::Inline(_) | Expr::List(_) | Expr::Greedy(_) => {
                self.matches(&self.grammar.expanded(expr), label, at)?
            }
        };
        (ways.len() <= MOST_TREES).then_some(ways)
    }

    fn then(
        &self,
        ways: &BTreeSet<(usize, Children)>,
        next: &Expr,
        label: Option<char>,
    ) -> Option<BTreeSet<(usize, Children)>> {
        let mut longer = BTreeSet::new();
        for (at, before) in ways {
            longer.extend(
                self.matches(next, label, *at)?
                    .into_iter()
                    .map(|(end, more)| (end, [&before[..], &more].concat())),
            );
        }
        (longer.len() <= MOST_TREES).then_some(longer)
    }
}

impl Tree {
    /// It and all the nodes in it.
    pub fn nodes(&self) -> Vec<(usize, &Tree)> {
        let Symbol::Rule(rule) = self.symbol else { return Vec::new() };
        let inner = self.children.iter().flat_map(|child| child.1.nodes());
        [(rule, self)].into_iter().chain(inner).collect()
    }

    /// Those of its children.
    pub fn symbols(&self) -> Vec<Symbol> {
        self.children.iter().map(|child| child.1.symbol).collect()
    }

    pub fn leaves(&self) -> Vec<char> {
        match self.symbol {
            Symbol::Token(token) => vec![token],
            Symbol::Rule(_) => self.children.iter().flat_map(|child| child.1.leaves()).collect(),
        }
    }

    pub fn shape(&self, grammar: &Grammar) -> Shape {
        let rule = match self.symbol {
            Symbol::Token(token) => return Shape::token(token),
            Symbol::Rule(rule) => rule,
        };
        let kind = grammar.rules[rule].alternatives[self.alternative].kind;
        let children =
            self.children.iter().map(|(label, child)| child.shape(grammar).labelled(*label));
        Shape::node(&kind.map_or(format!("r{rule}"), |kind| format!("k{kind}")), children.collect())
    }
}
