//! Every tree of an input under any grammar, by trying every way to split it. It shares nothing
//! with pgen, and knows no preference.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::model::{END, Expr, Grammar, NAME, SOFT, Test};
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
    input: &'a [char],
    /// By token, and for the end: whether a blank comes before it.
    spaces: &'a [bool],
    /// By rule and start.
    trees: BTreeMap<(usize, usize), BTreeSet<Rc<Tree>>>,
}

impl<'a> Derivations<'a> {
    /// All the trees of `input` as the rule `start`, unless they are too many.
    pub fn of(
        grammar: &'a Grammar,
        start: usize,
        input: &'a [char],
        spaces: &'a [bool],
    ) -> Option<Vec<Rc<Tree>>> {
        let mut all = Derivations { grammar, input, spaces, trees: BTreeMap::new() };
        for at in (0..=input.len()).rev() {
            while all.grow(at)? {}
        }
        let trees = all.trees.remove(&(start, 0)).unwrap_or_default();
        Some(trees.into_iter().filter(|tree| tree.end == input.len()).collect())
    }

    /// Adds the trees that start at `start` and are made of known ones. Says whether any is new.
    fn grow(&mut self, start: usize) -> Option<bool> {
        let mut grew = false;
        for (rule, own) in self.grammar.rules.iter().enumerate() {
            for (alternative, each) in own.alternatives.iter().enumerate() {
                for (end, children) in self.matches(&each.whole(rule), None, start)? {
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
                self.is_at(at, *token).then(|| (at + 1, vec![(label, tree)])).into_iter().collect()
            }
            Expr::Rule(rule) => {
                let trees = self.trees.get(&(*rule, at)).into_iter().flatten();
                trees.map(|tree| (tree.end, vec![(label, tree.clone())])).collect()
            }
            Expr::Test(wanted, test) => {
                let is_found = match test {
                    Test::Space => self.spaces[at],
                    Test::Tokens(tokens) => (at..).zip(tokens).all(|(at, &it)| self.is_at(at, it)),
                };
                if is_found == *wanted { nothing } else { BTreeSet::new() }
            }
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
                for _ in 0..if *repeat == '?' { 1 } else { self.input.len() + 1 } {
                    latest = self.then(&latest, inner, label)?;
                    if latest.is_empty() {
                        break;
                    }
                    ways.extend(latest.clone());
                }
                ways
            }
            Expr::Inline(_) | Expr::List(_) => {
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

    fn is_at(&self, at: usize, token: char) -> bool {
        let found = self.input.get(at).copied().unwrap_or(END);
        found == token || (found, token) == (SOFT, NAME) && self.grammar.is_soft
    }
}

impl Tree {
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
