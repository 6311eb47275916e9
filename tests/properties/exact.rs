//! Grammars of any class, with no stated lookahead, against references that find every parse.

use std::collections::BTreeSet;

use pgen::ErrorKind;
use pgen_core::decisions::Means;
use pgen_core::pushdown::Effort;

use crate::consistency::checked_parse;
use crate::derivations::Derivations;
use crate::earley::first_error;
use crate::grammars::{inputs, spaced};
use crate::model::{Alternative, CLOSER, END, Expr, Features, Grammar, LETTERS, NAME, Rule, Test};
use crate::preferred::preferred;
use crate::random::{Random, assert_often, for_each_seed, noting};
use crate::reference::Network;
use crate::shape::{Shape, character};
use crate::support::{Runtime, compile_with_effort};

/// Nothing is merged, looked ahead or searched for, so every choice is made at run time.
const NO_EFFORT: Effort = Effort { merge_depth: 1, lookahead: 0, search: 0, examples: false };

#[derive(Clone, Copy, Default)]
struct Class {
    greedy: bool,
    soft: bool,
    tests: bool,
    /// Operators of the usual shapes, or else rules that start with themselves in any way.
    operators: bool,
    odd_operators: bool,
}

#[derive(Default)]
struct Seen {
    chosen: usize,
    ambiguous: usize,
    invalid: usize,
    forking: usize,
}

#[test]
fn any_recursion_and_any_ambiguity() {
    let seen = check_class(Class::default(), 60);
    assert_often("ambiguous inputs", seen.ambiguous, 4);
}

#[test]
fn with_greedy_rules() {
    check_class(Class { greedy: true, ..Class::default() }, 30);
}

#[test]
fn with_soft_keywords() {
    check_class(Class { soft: true, ..Class::default() }, 30);
}

#[test]
fn with_operators() {
    check_class(Class { operators: true, ..Class::default() }, 30);
}

#[test]
fn with_tests() {
    check_class(Class { tests: true, soft: true, ..Class::default() }, 40);
}

/// The reference has no rule for choosing here, so any tree of the input will do, if it is the
/// same with every effort.
#[test]
fn with_all_at_once() {
    check_class(
        Class { greedy: true, soft: true, tests: false, operators: true, odd_operators: true },
        30,
    );
}

#[test]
fn a_conflict_has_two_trees_and_its_first_cure_works() {
    let mut conflicts = 0;
    for_each_seed(50, |random| {
        let class = Class { operators: random.percent(30), ..Class::default() };
        let mut grammar = random_grammar(random, class);
        let errors = grammar.compile().err().unwrap_or_default();
        for error in errors.iter().filter(|it| it.message.starts_with("conflict in")) {
            let [title, input, one, other] = error.message.lines().collect::<Vec<_>>()[..] else {
                panic!("{error:?}")
            };
            let token = |name: &str| {
                if name == "NAME" { Some(NAME) } else { name.strip_prefix('"')?.chars().next() }
            };
            let input: Vec<_> = input.split_whitespace().filter_map(token).collect();
            let spaces = vec![false; input.len() + 1];
            let Some(trees) = Derivations::of(&grammar, 0, &input, &spaces) else { continue };
            assert!(
                preferred(&grammar, &input, &trees).len() > 1 && one[3..] != other[3..],
                "{grammar}{}",
                error.message
            );

            let rule: usize = title.split(['r', '`']).nth(2).unwrap().parse().unwrap();
            grammar.rules[rule].is_ordered = true;
            let left = grammar.compile().err().unwrap_or_default();
            assert!(left.iter().all(|it| !it.message.starts_with(title)), "{grammar}{left:?}");
            grammar.rules[rule].is_ordered = false;
            conflicts += 1;
        }
    });
    assert_often("conflicts", conflicts, 4);
}

fn check_class(class: Class, seeds: u64) -> Seen {
    let mut seen = Seen::default();
    for_each_seed(seeds, |random| {
        let grammar = random_grammar(random, class);
        let text = grammar.to_string();
        let compile = |effort| noting(|| text.clone(), || compile_with_effort(&text, &[], effort));
        let Ok(bare) = compile(NO_EFFORT) else { return };
        let usual = compile(Effort::default())
            .or_else(|_| compile(Effort { search: 0, ..Effort::default() }));
        let usual = noting(|| text.clone(), || usual.unwrap());
        seen.forking +=
            usize::from(usual.decisions.iter().any(|it| matches!(it.means, Means::RunTime(_))));
        let network = Network::new(&grammar);
        for (_, input) in inputs(&network, random).into_iter().filter(|it| it.1.len() <= 9) {
            let input_text = spaced(&input, random);
            noting(
                || format!("{text}input {input_text:?}"),
                || {
                    let [outcome, same] =
                        [&usual, &bare].map(|runtime| outcome(runtime, &input_text));
                    assert_eq!(outcome, same, "with and without effort");
                    check_outcome(&network, class, &input_text, outcome, &mut seen);
                },
            );
        }
    });
    assert_often("grammars that decide at run time", seen.forking, 3);
    assert_often("inputs with a choice of trees", seen.chosen, 4);
    assert_often("invalid inputs", seen.invalid, 20);
    seen
}

#[derive(Debug, PartialEq)]
enum Outcome {
    Tree(Shape),
    Ambiguous,
    /// The index of the wrong token, and those that were expected.
    Wrong(usize, BTreeSet<char>),
}

fn outcome(runtime: &Runtime, text: &str) -> Outcome {
    match checked_parse(runtime, 0, text) {
        Err(error) if error.kind() == ErrorKind::TooComplex => panic!("{error}"),
        Ok(tree) => Outcome::Tree(Shape::typed(runtime, tree.ast())),
        Err(error) if error.kind() == ErrorKind::Ambiguous => Outcome::Ambiguous,
        Err(error) => Outcome::Wrong(
            text[..error.span().start].replace(' ', "").len(),
            error.expected().map(|kind| character(runtime, kind)).collect(),
        ),
    }
}

fn check_outcome(network: &Network, class: Class, text: &str, outcome: Outcome, seen: &mut Seen) {
    let (grammar, input) = (network.grammar, text.replace(' ', "").chars().collect::<Vec<_>>());
    let spaces = text.split(|it| it != ' ').map(|blanks| !blanks.is_empty()).collect::<Vec<_>>();
    if let Some((at, expected)) = first_error(network, 0, &input).filter(|_| !class.tests) {
        seen.invalid += 1;
        return assert_eq!(outcome, Outcome::Wrong(at, expected));
    }
    let Some(trees) = Derivations::of(grammar, 0, &input, &spaces) else {
        return assert!(class.tests || !matches!(outcome, Outcome::Wrong(..)), "{outcome:?}");
    };
    let is_odd = class.odd_operators || grammar.rules.iter().any(has_operators_that_begin_alike);
    let best = if is_odd { trees.clone() } else { preferred(grammar, &input, &trees) };
    let shapes: BTreeSet<_> = best.iter().map(|tree| tree.shape(grammar)).collect();
    let unlabelled: BTreeSet<_> = shapes.iter().map(Shape::without_labels).collect();
    match outcome {
        Outcome::Tree(tree) => {
            assert!(shapes.contains(&tree), "{tree:?} is none of {shapes:?}");
            assert!(unlabelled.len() == 1 || is_odd, "a guess among {shapes:?}");
            seen.chosen += usize::from(trees.len() > 1);
        }
        Outcome::Ambiguous => {
            assert!(best.len() > 1, "only {shapes:?}");
            seen.ambiguous += 1;
        }
        Outcome::Wrong(..) => {
            assert!(trees.is_empty(), "{outcome:?} instead of {shapes:?}");
            seen.invalid += 1;
        }
    }
}

/// One of them could go on where the other starts again, which the reference does not weigh.
fn has_operators_that_begin_alike(rule: &Rule) -> bool {
    let operators = rule.alternatives.iter().filter(|it| it.operand.is_some());
    let first = |it: &Alternative| match &it.body {
        Expr::Sequence(parts) => {
            if let [Expr::Token(token), ..] = parts[..] {
                Some(token)
            } else {
                None
            }
        }
        _ => None,
    };
    BTreeSet::from_iter(operators.clone().map(first)).len() < operators.count()
}

fn random_grammar(random: &mut Random, class: Class) -> Grammar {
    let mut tokens = LETTERS[..random.within(1..=3)].to_vec();
    tokens.extend(class.soft.then_some(NAME));
    let (count, ordered) = (random.within(1..=4), random.pick(&[0, 70, 100, 100]));
    let mut maker = Maker { random, class, tokens, count, rule: 0 };
    let rules = (0..count).map(|rule| maker.rule(rule, ordered)).collect();
    let empty = Grammar::random(random, Features::default());
    Grammar { rules, inlines: Vec::new(), starts: 1, lookahead: None, is_soft: class.soft, ..empty }
}

struct Maker<'a> {
    random: &'a mut Random,
    class: Class,
    tokens: Vec<char>,
    count: usize,
    rule: usize,
}

impl Maker<'_> {
    fn rule(&mut self, rule: usize, ordered: usize) -> Rule {
        self.rule = rule;
        let is_ordered = self.random.percent(ordered);
        let has_operators = self.class.operators && self.random.percent(60);
        let mut alternatives = Vec::new();
        for _ in 0..self.random.within(1..=3) + usize::from(has_operators) {
            let mut alternative = if has_operators { self.operator() } else { self.alternative() };
            alternative.kind =
                self.random.percent(if is_ordered { 40 } else { 10 }).then(|| self.random.below(3));
            alternatives.push(alternative);
        }
        // So that most rules can end.
        if has_operators || self.random.percent(60) {
            let body = Expr::Sequence(vec![self.token()]);
            let way_out = Alternative { body, operand: None, kind: None, is_guarded: false };
            alternatives.insert(self.random.below(alternatives.len() + 1), way_out);
        }
        let is_greedy = self.class.greedy && self.random.percent(50);
        Rule { alternatives, is_greedy, is_ordered, collapses: false, has_label: false }
    }

    fn operator(&mut self) -> Alternative {
        let (own, one, other) = (Expr::Rule(self.rule), self.token(), self.token());
        let (operand, parts) = match self.random.below(if self.class.odd_operators { 9 } else { 6 })
        {
            0 | 1 => (true, vec![one, own]),
            2 => (true, vec![one]),
            3 => (true, vec![one, own.clone(), other, own]),
            4 => (false, vec![one, own]),
            5 => (false, vec![one, own, other]),
            6 => (true, vec![Expr::Repeat(Box::new(Expr::Sequence(vec![one, own])), '+')]),
            _ => {
                let tail =
                    Expr::Repeat(Box::new(Expr::Sequence(vec![other, self.expr(1, true)])), '?');
                (self.random.percent(50), vec![one, own, tail])
            }
        };
        Alternative {
            body: Expr::Sequence(parts),
            operand: operand.then_some(None),
            kind: None,
            is_guarded: false,
        }
    }

    /// It does not start with its own rule, which would make it an operator.
    fn alternative(&mut self) -> Alternative {
        let (mut parts, mut follows_token) = (Vec::new(), false);
        for _ in 0..self.random.pick(&[0, 1, 1, 1, 2, 2, 2, 2, 3, 3]) {
            if self.class.tests && self.random.percent(25) {
                parts.push(self.test());
            }
            parts.push(self.expr(2, follows_token));
            follows_token |= matches!(parts.last(), Some(Expr::Token(_)));
        }
        if self.class.tests && self.random.percent(20) {
            parts.push(self.test());
        }
        Alternative { body: Expr::Sequence(parts), operand: None, kind: None, is_guarded: false }
    }

    fn expr(&mut self, depth: usize, may_be_own: bool) -> Expr {
        let (rule, repeat) =
            (self.random.below(self.count), self.random.pick(&['?', '?', '*', '+']));
        let expr = match self.random.below(if depth == 0 { 70 } else { 100 }) {
            ..38 if rule != self.rule || may_be_own => Expr::Rule(rule),
            70..85 => Expr::Repeat(Box::new(self.expr(depth - 1, may_be_own)), repeat),
            85..91 => Expr::Sequence(vec![
                self.expr(depth - 1, may_be_own),
                self.expr(depth - 1, may_be_own),
            ]),
            91.. => Expr::Choice(vec![
                self.expr(depth - 1, may_be_own),
                self.expr(depth - 1, may_be_own),
            ]),
            _ => self.token(),
        };
        if self.random.percent(8) {
            Expr::Labelled(self.random.pick(&['x', 'y']), Box::new(expr))
        } else {
            expr
        }
    }

    fn token(&mut self) -> Expr {
        Expr::Token(if self.random.percent(5) { CLOSER } else { self.random.pick(&self.tokens) })
    }

    fn test(&mut self) -> Expr {
        let choices = [&self.tokens[..], &[END]].concat();
        let mut tokens = self.random.several(0..=1, |random| random.pick(&self.tokens));
        tokens.push(self.random.pick(&choices));
        Expr::Test(
            self.random.percent(40),
            if self.random.percent(30) { Test::Space } else { Test::Tokens(tokens) },
        )
    }
}
