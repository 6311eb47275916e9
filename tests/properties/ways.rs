//! What "could go on" means: the points of a tree at which a node goes on or ends, and the
//! alternatives that count there.

use std::rc::Rc;

use crate::children::{Next, Wanted};
use crate::derivations::{Symbol, Tree};
use crate::input::Input;
use crate::model::{END, Expr, Grammar};
use crate::operators::Bound;

/// One tree of an input.
pub struct Reading<'a> {
    grammar: &'a Grammar,
    pub input: Input<'a>,
    /// The tokens, as that tree reads them.
    pub leaves: Vec<char>,
    pub points: Vec<Point>,
}

/// A node after some of its children, or an operand before an operator or none.
pub struct Point {
    /// The index of the next token.
    pub at: usize,
    pub children: Vec<Rc<Tree>>,
    /// The alternatives that count.
    ways: Vec<Expr>,
    /// If it is an operator after all its children, its own alternative.
    operator: Option<(Expr, Rc<Tree>)>,
    /// For an operand, that of its place, and the operator with a function if that counts.
    pub bound: Bound,
    guarded: Option<Expr>,
    /// What the tree does here: it ends the node, takes an operator beyond `bound`, or starts the
    /// alternative with a function.
    pub ends: bool,
    pub exceeds: bool,
    pub takes_function: bool,
}

/// The rule whose operand could stand in a place, and the widest bound that it could have there.
type Place = Option<(usize, Bound)>;

impl<'a> Reading<'a> {
    pub fn new(grammar: &'a Grammar, input: Input<'a>, tree: &Rc<Tree>) -> Self {
        let leaves = tree.leaves().into_iter().chain([END]).take(input.tokens.len()).collect();
        let mut reading = Reading { grammar, input, leaves, points: Vec::new() };
        reading.add_point(0, &[], vec![Expr::Rule(input.start)], Some(tree));
        reading.add_node(tree, None, None);
        reading
    }

    /// Whether an alternative that counts could take the next token in the `wanted` way.
    pub fn could_go_on(&self, point: &Point, wanted: Wanted) -> bool {
        let takes = |way, wanted| self.takes(way, &point.children, point.at, wanted);
        point.ways.iter().any(|way| takes(way, wanted))
            || wanted == Wanted::Function && point.guarded.iter().any(|it| takes(it, Wanted::First))
    }

    /// Whether an operator could take the next token both by going on and by starting again. A
    /// leftmost rule leaves that to its order.
    pub fn could_go_on_or_restart(&self, point: &Point) -> bool {
        let is_leftmost = |node: &Tree| matches!(node.symbol, Symbol::Rule(rule) if self.grammar.is_leftmost && self.grammar.rules[rule].is_ordered);
        point.operator.as_ref().filter(|it| !is_leftmost(&it.1)).is_some_and(|(way, node)| {
            self.takes(way, &point.children, point.at, Wanted::Any)
                && self.takes(way, std::slice::from_ref(node), point.at, Wanted::Any)
        })
    }

    fn takes(&self, way: &Expr, children: &[Rc<Tree>], at: usize, wanted: Wanted) -> bool {
        let symbols: Vec<_> = children.iter().map(|it| it.symbol).collect();
        let after = |count: usize| children.get(count).map_or(at, |it| it.start);
        let passes = &|test: &_, count| self.input.passes(after(count), test) == Some(true);
        let next = self.leaves.get(at).map(|&token| Next { token, passes, wanted });
        next.is_some_and(|next| self.grammar.could_go_on(way, &symbols, next))
    }

    /// Adds the points in `tree`, which is the left operand of `outer` if that is given.
    fn add_node(&mut self, tree: &Rc<Tree>, place: Place, outer: Option<&Rc<Tree>>) {
        let (Symbol::Rule(rule), grammar) = (tree.symbol, self.grammar) else { return };
        let children: Vec<_> = tree.children.iter().map(|it| it.1.clone()).collect();
        let is_operator = grammar.has_left_operand(tree);
        let own_bound = children.first().map_or(Bound::NONE, |it| self.bound_after(it, place));
        for count in 0..=children.len() {
            let (so_far, next) = (&children[..count], children.get(count));
            let ways = |more: &[Symbol]| self.fitting(tree, count, more, own_bound);
            // Before its first child a node is not yet there, and an operator not before its second.
            let is_open = count > usize::from(is_operator) || next.is_none();
            let mut inner = place;
            if count > 0 {
                let operands = ways(&[tree.symbol]).into_iter();
                let bounds =
                    operands.map(|it| grammar.bound_on(rule, it, &tree.symbols()[..count]));
                inner = bounds.reduce(Bound::widest).map(|bound| (rule, bound));
            }
            if is_open {
                let wholes = ways(&[]).into_iter().map(|it| grammar.way(rule, it)).collect();
                let point = self.add_point(
                    so_far.last().map_or(tree.start, |it| it.end),
                    so_far,
                    wholes,
                    next,
                );
                let own = grammar.way(rule, tree.alternative);
                point.operator = (is_operator && next.is_none()).then(|| (own, tree.clone()));
            }
            if let Some(next) = next {
                self.add_node(next, inner, (is_operator && count == 0).then_some(tree));
            }
        }
        self.add_operand(tree, rule, self.bound_after(tree, place), outer);
    }

    /// Adds the point at which `operand` gets the operator `outer`, or no more of them.
    fn add_operand(
        &mut self,
        operand: &Rc<Tree>,
        rule: usize,
        bound: Bound,
        outer: Option<&Rc<Tree>>,
    ) {
        let (grammar, all) = (self.grammar, &self.grammar.rules[rule].alternatives);
        let fits = |&it: &usize| {
            grammar.operator(rule, it).is_some_and(|it| {
                it.has_left_operand && it.level < bound.level && grammar.can_follow(it, operand)
            })
        };
        let (guarded, plain): (Vec<_>, _) =
            (0..all.len()).filter(fits).partition(|&it| all[it].is_guarded);
        let ways = plain.into_iter().map(|it| grammar.way(rule, it)).collect();
        let next = outer.and_then(|it| Some(&it.children.get(1)?.1));
        let point = self.add_point(operand.end, std::slice::from_ref(operand), ways, next);
        (point.bound, point.guarded) = (bound, guarded.first().map(|&it| grammar.way(rule, it)));
        point.exceeds =
            outer.and_then(|it| grammar.operator_of(it)).is_some_and(|it| it.level >= bound.level);
        point.takes_function |= outer.is_some_and(|it| all[it.alternative].is_guarded);
    }

    fn add_point(
        &mut self,
        at: usize,
        children: &[Rc<Tree>],
        ways: Vec<Expr>,
        next: Option<&Rc<Tree>>,
    ) -> &mut Point {
        let mut left_edge = std::iter::successors(next, |it| Some(&it.children.first()?.1));
        let takes_function = left_edge.any(|it| {
            self.grammar.alternative_of(it).is_some_and(|it| it.is_guarded && it.operand.is_none())
        });
        let (children, bound, ends) = (children.to_vec(), Bound::NONE, next.is_none());
        let (operator, guarded, exceeds) = (None, None, false);
        self.points.push(Point {
            at,
            children,
            ways,
            operator,
            bound,
            guarded,
            ends,
            exceeds,
            takes_function,
        });
        self.points.last_mut().unwrap()
    }

    /// The alternatives that fit the first `count` children of `tree` and `more`. Of operators, only
    /// those within `bound` count, if there are any.
    fn fitting(&self, tree: &Tree, count: usize, more: &[Symbol], bound: Bound) -> Vec<usize> {
        let (Symbol::Rule(rule), grammar) = (tree.symbol, self.grammar) else { return Vec::new() };
        let (all, symbols) =
            (&grammar.rules[rule].alternatives, [&tree.symbols()[..count], more].concat());
        let own = &all[tree.alternative];
        let fits = |&it: &usize| {
            let whole = all[it].whole(rule);
            (all[it].operand.is_some(), all[it].is_guarded)
                == (own.operand.is_some(), own.is_guarded)
                && (grammar.can_have(&whole, &symbols) || grammar.can_have_more(&whole, &symbols))
                && grammar.could_be(tree, count, it)
        };
        let fitting: Vec<_> = (0..all.len()).filter(fits).collect();
        let is_within = |&it: &usize| {
            own.operand.is_none()
                || grammar.operator(rule, it).is_some_and(|it| it.level < bound.level)
        };
        let within: Vec<_> = fitting.iter().copied().filter(is_within).collect();
        if within.is_empty() { fitting } else { within }
    }

    /// A place's bound holds for each node of its rule that starts there, until one has exceeded it.
    fn bound_after(&self, operand: &Tree, place: Place) -> Bound {
        let Some((_, bound)) = place.filter(|it| operand.symbol == Symbol::Rule(it.0)) else {
            return Bound::NONE;
        };
        let mut operators = self.grammar.left_operators(operand);
        if operators.any(|it| it.1.level >= bound.level) { Bound::NONE } else { bound }
    }
}
