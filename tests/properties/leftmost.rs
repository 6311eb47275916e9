//! `#[leftmost]` against a backtracking parser, and against the list of all trees where that parser
//! would loop or a rule has no order.

use crate::choices::Way;
use crate::consistency::checked_parse;
use crate::derivations::Symbol;
use crate::exact::check_class;
use crate::grammars::{inputs, spaced};
use crate::input::Input;
use crate::model::{END, Grammar};
use crate::network::Network;
use crate::random::{assert_often, for_each_seed, noting};
use crate::random_rules::{Class, random_grammar};
use crate::shape::Shape;

/// What comes after a node, given the node and its end. It says whether the whole input fits.
type Then<'a> = &'a mut dyn FnMut(Shape, usize) -> bool;

struct Backtracker<'a> {
    grammar: &'a Grammar,
    input: Input<'a>,
}

impl Backtracker<'_> {
    fn symbol(&self, symbol: Symbol, at: usize, then: Then<'_>) -> bool {
        match symbol {
            Symbol::Token(token) => {
                self.input.tokens[at] == token && then(Shape::token(token), at + 1)
            }
            Symbol::Rule(rule) => self.grammar.first_ways(rule).into_iter().any(|(index, way)| {
                let kind = self.grammar.rules[rule].alternatives[index].kind;
                let name = kind.map_or(format!("r{rule}"), |kind| format!("k{kind}"));
                self.go_on(&Shape::node(&name, Vec::new()), &way, at, then)
            }),
        }
    }

    fn go_on(&self, node: &Shape, way: &Way, at: usize, then: Then<'_>) -> bool {
        match way.child {
            _ if !way.is_open(self.input, at) => false,
            None => then(node.clone(), at),
            Some((label, symbol)) => self.symbol(symbol, at, &mut |child, end| {
                let mut node = node.clone();
                node.children.push(child.labelled(label));
                let ways = self.grammar.next_ways(way.rest.clone());
                ways.iter().any(|way| self.go_on(&node, way, end, then))
            }),
        }
    }
}

fn leftmost() -> Class {
    Class { leftmost: true, ..Class::default() }
}

#[test]
fn the_tree_is_the_first_that_a_backtracking_parser_finds() {
    let (mut ambiguous, mut invalid) = (0, 0);
    for_each_seed(300, |random| {
        let (tests, many_labels) = (random.percent(30), random.percent(30));
        let grammar = random_grammar(random, Class { tests, many_labels, ..leftmost() });
        let Ok(runtime) = noting(|| grammar.to_string(), || grammar.compile()) else { return };
        if (0..grammar.rules.len()).any(|rule| grammar.has_left_corner(rule, rule)) {
            return;
        }
        for (start, input) in
            inputs(&Network::new(&grammar), random).into_iter().filter(|it| it.1.len() <= 7)
        {
            let (text, tokens) = (spaced(&input, random), [&input[..], &[END]].concat());
            let spaces: Vec<_> = text.split(|it| it != ' ').map(|it| !it.is_empty()).collect();
            let input = Input { tokens: &tokens, spaces: &spaces, is_soft: false, start };
            let mut trees = Vec::new();
            Backtracker { grammar: &grammar, input }.symbol(
                Symbol::Rule(start),
                0,
                &mut |tree, end| {
                    trees.extend((tokens[end] == END).then_some(tree));
                    trees.len() == 2
                },
            );
            let tree = checked_parse(&runtime, start, &text).ok();
            let tree = tree.as_ref().map(|tree| Shape::typed(&runtime, tree.ast()));
            assert_eq!(tree.as_ref(), trees.first(), "{grammar}input {text:?}");
            ambiguous += usize::from(trees.len() == 2 && trees[0] != trees[1]);
            invalid += usize::from(trees.is_empty());
        }
    });
    assert_often("inputs with several trees", ambiguous, 50);
    assert_often("invalid inputs", invalid, 50);
}

#[test]
fn with_any_recursion() {
    check_class(leftmost(), 60);
}

#[test]
fn with_operators() {
    for (odd_operators, operands) in [(false, false), (true, false), (false, true), (true, true)] {
        let class = Class { operators: true, odd_operators, operands, ..leftmost() };
        check_class(Class { shared_levels: operands, ..class }, 60);
    }
}

#[test]
fn with_loose_operators() {
    for operands in [false, true] {
        let class = Class { operators: true, odd_operators: true, loose: true, ..leftmost() };
        check_class(Class { operands, ..class }, 60);
    }
}

#[test]
fn with_tests_and_many_labels() {
    check_class(Class { tests: true, many_labels: true, ..leftmost() }, 60);
}

#[test]
fn with_all_at_once() {
    let (greedy, soft, tests, guard, operators, odd_operators) = [true; 6].into();
    let class = Class { greedy, soft, tests, guard, operators, odd_operators, ..leftmost() };
    for operands in [false, true] {
        check_class(Class { operands, ..class }, 40);
    }
}

#[test]
fn beside_rules_that_have_no_order() {
    let seen = check_class(Class { partly_leftmost: true, ..Class::default() }, 100);
    assert_often("ambiguous inputs", seen.ambiguous, 4);
}
