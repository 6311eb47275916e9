//! `--coverage`: which alternatives the tests' trees have taken.
//!
//! A tree does not say which alternative made a node, so the node's children are matched against
//! its rule again. An alternative is known by where it is written. So all copies of a template count
//! as one, and so do the parsers for different start rules.

use std::collections::{BTreeMap, HashSet};

use pgen::__private::Handle;
use pgen_core::check::{Checked, Expr, KindId, Rule, Symbol};
use pgen_core::source::Span;
use pgen_core::syntax::Repeat;

use crate::runtime::Tree;

/// A top-level alternative's span, or the spans of the symbols in an inner one.
pub type Place = Vec<Span>;

/// The rules of one parser as an NFA, with a mark at the start of each alternative.
pub struct Coverage {
    states: Vec<State>,
    /// The first state of each rule that is no copy.
    starts: Vec<usize>,
    pub alternatives: Vec<Alternative>,
}

pub struct Alternative {
    pub place: Place,
    /// The rule that has it, after templates and inline rules are expanded.
    pub rule: String,
    pub is_reached: bool,
}

enum State {
    Take(Symbol, usize),
    /// Goes on with any of these, the first by preference.
    Split(Vec<usize>),
    /// Enters the alternative with this index, and goes on.
    Mark(usize, usize),
    Accept(KindId),
}

impl Coverage {
    pub fn new(grammar: &Checked) -> Coverage {
        let mut coverage = Coverage { states: vec![], starts: vec![], alternatives: vec![] };
        for rule in grammar.written_rules() {
            let mut firsts = Vec::new();
            for alternative in rule.written() {
                let accept = coverage.add(State::Accept(grammar.shown_kind(alternative.kind)));
                let first = coverage.expr(grammar, rule, &alternative.body, accept);
                firsts.push(coverage.mark(rule, vec![alternative.span], first));
            }
            let start = coverage.add(State::Split(firsts));
            coverage.starts.push(start);
        }
        coverage
    }

    /// Notes the alternatives in `tree`, also those of the nodes that `#[collapse]` hides.
    pub fn record(&mut self, grammar: &Checked, tree: &Tree<'_>) {
        let mut todo = Vec::from_iter(tree.ast().with_hidden_parents().last());
        while let Some(node) = todo.pop() {
            let (Some(rule), Some(kind)) = (node.rule(), node.kind()) else { continue };
            let children: Vec<_> = node.children().map(|it| symbol(grammar, it)).collect();
            let start = self.starts[grammar.original(rule.into())];
            for index in self.marks(start, &children, grammar.shown_kind(kind.into())) {
                self.alternatives[index].is_reached = true;
            }
            todo.extend(node.children());
        }
    }

    /// The marks on the first path from `start` that takes `children` and makes a node of `kind`.
    fn marks(&self, start: usize, children: &[Symbol], kind: KindId) -> Vec<usize> {
        let (mut marks, mut seen) = (Vec::new(), HashSet::new());
        let mut todo = vec![(start, 0, 0)];
        while let Some((state, taken, marked)) = todo.pop() {
            marks.truncate(marked);
            match &self.states[state] {
                State::Accept(made) if *made == kind && taken == children.len() => return marks,
                State::Take(symbol, next) if children.get(taken) == Some(symbol) => {
                    todo.push((*next, taken + 1, marked));
                }
                State::Split(nexts) if seen.insert((state, taken)) => {
                    todo.extend(nexts.iter().rev().map(|&next| (next, taken, marked)));
                }
                State::Mark(index, next) => {
                    marks.push(*index);
                    todo.push((*next, taken, marked + 1));
                }
                _ => {}
            }
        }
        Vec::new()
    }

    /// Adds the states that match `expr` and then go on with `next`. Returns the first.
    fn expr(&mut self, grammar: &Checked, rule: &Rule, expr: &Expr, next: usize) -> usize {
        match expr {
            Expr::Test(..) => next,
            Expr::Atom(atom, _) => self.add(State::Take(original(grammar, atom.symbol), next)),
            Expr::Sequence(parts) => {
                parts.iter().rfold(next, |next, part| self.expr(grammar, rule, part, next))
            }
            Expr::Choice(parts) => {
                let mut firsts = Vec::new();
                for part in parts {
                    let (first, place) = (self.expr(grammar, rule, part, next), place(part));
                    // An alternative that takes nothing leaves no trace in the tree.
                    let is_counted = parts.len() > 1 && !place.is_empty();
                    firsts.push(if is_counted { self.mark(rule, place, first) } else { first });
                }
                self.add(State::Split(firsts))
            }
            Expr::Repeat(inner, repeat, ..) => {
                let split = self.add(State::Split(Vec::new()));
                let after = if *repeat == Repeat::Optional { next } else { split };
                let first = self.expr(grammar, rule, inner, after);
                self.states[split] = State::Split(vec![first, next]);
                if *repeat == Repeat::AtLeastOnce { first } else { split }
            }
        }
    }

    fn mark(&mut self, rule: &Rule, place: Place, next: usize) -> usize {
        let rule = rule.name.text.clone();
        self.alternatives.push(Alternative { place, rule, is_reached: false });
        self.add(State::Mark(self.alternatives.len() - 1, next))
    }

    fn add(&mut self, state: State) -> usize {
        self.states.push(state);
        self.states.len() - 1
    }

    /// The number of different alternatives, and those that none of `parsers` has reached.
    pub fn missed<'a>(
        &self,
        parsers: impl Iterator<Item = &'a Coverage>,
    ) -> (usize, Vec<&Alternative>) {
        let reached = parsers.flat_map(|it| &it.alternatives).filter(|it| it.is_reached);
        let reached: HashSet<_> = reached.map(|it| &it.place).collect();
        let all: BTreeMap<_, _> =
            self.alternatives.iter().rev().map(|it| (&it.place, it)).collect();
        (all.len(), all.into_values().filter(|it| !reached.contains(&it.place)).collect())
    }
}

fn place(expr: &Expr) -> Place {
    let span = |it: &Expr| if let Expr::Atom(_, span) = it { Some(*span) } else { None };
    expr.walk().into_iter().filter_map(span).collect()
}

fn symbol(grammar: &Checked, child: Handle<'_>) -> Symbol {
    match child.rule() {
        Some(rule) => original(grammar, Symbol::Rule(rule.into())),
        None => Symbol::Token(child.token().unwrap_or_default().into()),
    }
}

/// A rule is the same under all flags.
fn original(grammar: &Checked, symbol: Symbol) -> Symbol {
    symbol.rule().map_or(symbol, |rule| Symbol::Rule(grammar.original(rule)))
}
