//! Which of an input's trees the manual says is taken, worked out on whole trees.

use std::cmp::{Ordering, Reverse};
use std::rc::Rc;

use crate::children::Next;
use crate::derivations::{Symbol, Tree};
use crate::input::Input;
use crate::model::{Grammar, NAME, SOFT};
use crate::operators::{Bound, Operator};

/// What is held against a tree at one token, the lightest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Penalty {
    StaysEmpty,
    EndsEarly,
    ExceedsBound,
    IsName,
}

/// Each with its position, in an order in which the greater list is the better.
type Penalties = Vec<(usize, Reverse<Penalty>)>;

/// The trees that no other is preferred to. There are several if they differ only in their labels,
/// or if nothing chooses.
pub fn preferred(grammar: &Grammar, input: Input<'_>, trees: &[Rc<Tree>]) -> Vec<Rc<Tree>> {
    let penalties = |tree: &Tree| {
        let mut all = vec![(usize::MAX, Reverse(Penalty::StaysEmpty))];
        Judge { grammar, input, leaves: tree.leaves() }.add_penalties(tree, Bound::NONE, &mut all);
        all.sort();
        all
    };
    let proper = trees.iter().filter(|tree| {
        grammar.keeps_precedence(tree, Bound::NONE)
            && !grammar.overruns_middle(tree)
            && !grammar.has_looser_twin(tree)
    });
    let judged: Vec<_> = proper.map(|tree| (penalties(tree), tree)).collect();
    let least = judged.iter().map(|it| &it.0).max();
    let best: Vec<_> = judged.iter().filter(|it| Some(&it.0) == least).map(|it| it.1).collect();
    let is_beaten =
        |tree: &Tree| best.iter().any(|other| order(grammar, other, tree) == Some(Ordering::Less));
    best.iter().filter(|tree| !is_beaten(tree)).map(|&tree| tree.clone()).collect()
}

/// Finds the penalties of one tree.
struct Judge<'a> {
    grammar: &'a Grammar,
    input: Input<'a>,
    /// The tokens, as that tree reads them.
    leaves: Vec<char>,
}

impl Judge<'_> {
    fn add_penalties(&self, tree: &Tree, bound: Bound, all: &mut Penalties) {
        self.add_own(tree, bound, all);
        // An operand could go on with one more operator.
        if let Symbol::Rule(rule) = tree.symbol
            && self.grammar.rules[rule].is_greedy
            && self.could_be_operand(tree, so_far(self.bound_after(tree, bound)))
        {
            all.push((tree.end, Reverse(Penalty::EndsEarly)));
        }
    }

    /// An operand that has exceeded its bound cannot be the last, and so has none any more.
    fn bound_after(&self, operand: &Tree, bound: Bound) -> Bound {
        let level = |tree: &Tree| {
            self.grammar.operator_of(tree).filter(|it| it.has_left_operand).map(|it| it.level)
        };
        let left_edge = std::iter::successors(Some(operand), |it| Some(&*it.children.first()?.1));
        if left_edge.map_while(level).any(|it| it >= bound.level) { Bound::NONE } else { bound }
    }

    fn add_own(&self, tree: &Tree, bound: Bound, all: &mut Penalties) {
        let Symbol::Rule(rule) = tree.symbol else {
            let is_name =
                tree.symbol == Symbol::Token(NAME) && self.input.tokens[tree.start] == SOFT;
            return all.extend(is_name.then_some((tree.start, Reverse(Penalty::IsName))));
        };
        let operator = self.grammar.operator_of(tree).filter(|it| it.has_left_operand);
        if operator.is_some_and(|it| it.level >= so_far(bound).level) {
            let operand = &tree.children[0].1;
            let exceeds = !self.could_be_operand(operand, self.bound_after(operand, bound));
            all.extend(exceeds.then_some((operand.end, Reverse(Penalty::ExceedsBound))));
        }
        let children: Vec<_> = tree.children.iter().map(|it| &*it.1).collect();
        let could_restart =
            operator.is_some() && self.goes_on(rule, tree.alternative, tree.start, &[tree]);
        let mut alternatives = 0..self.grammar.rules[rule].alternatives.len();
        if (self.grammar.rules[rule].is_greedy || could_restart)
            && alternatives.any(|it| {
                self.could_be(tree, children.len(), it, so_far(bound))
                    && self.goes_on(rule, it, tree.start, &children)
            })
        {
            let penalty =
                if children.is_empty() { Penalty::StaysEmpty } else { Penalty::EndsEarly };
            all.push((tree.end, Reverse(penalty)));
        }
        for (at, (_, child)) in tree.children.iter().enumerate() {
            let add =
                if at == 0 && operator.is_some() { Self::add_own } else { Self::add_penalties };
            add(self, child, self.widest_bound(tree, at, bound), all);
        }
    }

    /// What could be in a child of `tree`, in any alternative that the children before it allow.
    fn widest_bound(&self, tree: &Tree, child: usize, bound: Bound) -> Bound {
        let Symbol::Rule(rule) = tree.symbol else { return bound };
        let (so_far, mut widest) =
            (&tree.symbols()[..=child], self.grammar.bound_on(tree, child, bound));
        for (alternative, each) in self.grammar.rules[rule].alternatives.iter().enumerate() {
            let whole = each.whole(rule);
            if (self.grammar.can_have(&whole, so_far) || self.grammar.can_have_more(&whole, so_far))
                && self.could_be(tree, child, alternative, bound)
            {
                let own =
                    self.grammar.bound_on(&Tree { alternative, ..tree.clone() }, child, bound);
                widest.level = widest.level.max(own.level);
                widest.may_exceed |= own.may_exceed;
            }
        }
        widest.is_shared |= child > 0 && self.is_shared(rule, &so_far[..child]);
        widest
    }

    /// Whether an operand of `rule` after these children could also be the start of another rule.
    fn is_shared(&self, rule: usize, before: &[Symbol]) -> bool {
        let grammar = self.grammar;
        let can_have = |next: usize| {
            let symbols = [before, &[Symbol::Rule(next)]].concat();
            let mut wholes = grammar.rules[rule].alternatives.iter().map(|it| it.whole(rule));
            wholes.any(|it| grammar.can_have(&it, &symbols) || grammar.can_have_more(&it, &symbols))
        };
        (0..grammar.rules.len()).filter(|&next| grammar.can_start_with(next, rule)).any(can_have)
    }

    /// Whether the next token starts an operator within `bound` that could follow `operand`.
    fn could_be_operand(&self, operand: &Tree, bound: Bound) -> bool {
        let Symbol::Rule(rule) = operand.symbol else { return false };
        (0..self.grammar.rules[rule].alternatives.len()).any(|alternative| {
            self.grammar.operator(rule, alternative).is_some_and(|it| {
                it.has_left_operand && it.level < bound.level && self.could_follow(it, operand)
            }) && self.goes_on(rule, alternative, operand.start, &[operand])
        })
    }

    /// Whether `operator` can have `operand`, in any alternative that has the same children.
    fn could_follow(&self, operator: Operator, operand: &Tree) -> bool {
        self.grammar.can_follow(operator, &self.tightest(operand))
    }

    /// `tree`, where each prefix operator at its right end binds as tightly as its children allow.
    fn tightest(&self, tree: &Tree) -> Tree {
        let (Symbol::Rule(rule), mut tree) = (tree.symbol, tree.clone()) else {
            return tree.clone();
        };
        let is_prefix =
            |it: usize| self.grammar.operator(rule, it).is_some_and(|it| !it.has_left_operand);
        let fits = |&it: &usize| {
            let other = &self.grammar.rules[rule].alternatives[it];
            // Order leaves only the looser of two.
            !self.grammar.rules[rule].is_ordered
                && is_prefix(it)
                && !other.is_guarded
                && self.grammar.can_have(&other.whole(rule), &tree.symbols())
        };
        tree.alternative = (0..tree.alternative).find(fits).unwrap_or(tree.alternative);
        if let Some((_, last)) = tree.children.last_mut() {
            *last = Rc::new(self.tightest(last));
        }
        tree
    }

    /// Whether precedence lets the first `count` children of `tree` be those of another alternative.
    fn could_be(&self, tree: &Tree, count: usize, alternative: usize, bound: Bound) -> bool {
        let Symbol::Rule(rule) = tree.symbol else { return false };
        let starts_with_rule =
            |it: usize| self.grammar.rules[rule].alternatives[it].operand.is_some();
        let mut other = Tree { alternative, ..tree.clone() };
        let token = Tree { symbol: Symbol::Token(NAME), children: Vec::new(), ..tree.clone() };
        other.children.truncate(count.max(1));
        other.children.push((None, Rc::new(token)));
        starts_with_rule(alternative) == starts_with_rule(tree.alternative)
            && self.grammar.keeps_precedence(&other, bound)
    }

    /// Whether an alternative with these children, from `start` on, could take the next token.
    fn goes_on(&self, rule: usize, alternative: usize, start: usize, children: &[&Tree]) -> bool {
        let alternative = &self.grammar.rules[rule].alternatives[alternative];
        let symbols: Vec<_> = children.iter().map(|it| it.symbol).collect();
        let after = |count: usize| children[..count].last().map_or(start, |it| it.end);
        let passes = &|test: &_, count| self.input.passes(after(count), test) == Some(true);
        let next = self.leaves.get(after(children.len())).map(|&token| Next { token, passes });
        !alternative.is_guarded
            && next.is_some_and(|next| {
                self.grammar.could_go_on(&alternative.whole(rule), &symbols, next)
            })
    }
}

/// What the input so far tells of an operand's bound.
fn so_far(bound: Bound) -> Bound {
    if bound.is_shared { Bound::NONE } else { bound }
}

/// The lesser is preferred. There is no answer if they part in a rule that is not ordered.
fn order(grammar: &Grammar, one: &Tree, other: &Tree) -> Option<Ordering> {
    let Symbol::Rule(rule) = one.symbol else { return Some(Ordering::Equal) };
    let own = &grammar.rules[rule];
    let first_operator =
        (0..own.alternatives.len()).find(|&it| grammar.operator(rule, it).is_some());
    let written = grammar.symbols(&own.alternatives[one.alternative].whole(rule));
    let key = |tree: &Tree| {
        let level = grammar.operator_of(tree).map(|it| Reverse((it.level, it.has_left_operand)));
        let place =
            (level.and(first_operator).unwrap_or(tree.alternative), level, tree.alternative);
        let child = |child: &Tree| {
            (Reverse(child.end + 1), written.iter().position(|&it| it == child.symbol))
        };
        let children = tree.children.iter().map(|it| child(&it.1)).chain([(Reverse(0), None)]);
        (place, children.collect::<Vec<_>>())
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
