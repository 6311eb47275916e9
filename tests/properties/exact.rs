//! Grammars of any class, with no stated lookahead, against references that find every parse.

use std::collections::BTreeSet;

use pgen::{Element, ErrorKind};
use pgen_core::decisions::Means;
use pgen_core::pushdown::Effort;

use crate::collapse::without_single_children;
use crate::consistency::checked_parse;
use crate::derivations::{Derivations, Tree};
use crate::earley::Prefix;
use crate::grammars::{inputs, spaced};
use crate::input::Input;
use crate::model::{Alternative, END, Grammar, Grouping, NAME, TOKENS};
use crate::operators::Bound;
use crate::preferred::preferred;
use crate::random::{assert_often, for_each_seed, noting};
use crate::random_rules::{Class, random_grammar};
use crate::reference::Network;
use crate::shape::{Shape, character};
use crate::support::Runtime;

/// Nothing is merged, looked ahead or searched for, so every choice is made at run time.
pub const NO_EFFORT: Effort = Effort { merge_depth: 1, lookahead: 0, search: 0, examples: false };

#[derive(Default)]
struct Seen {
    chosen: usize,
    ambiguous: usize,
    invalid: usize,
    forking: usize,
    after_yes: usize,
}

#[test]
fn any_recursion_and_any_ambiguity() {
    let seen = check_class(Class::default(), 50);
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
fn with_odd_operators() {
    check_class(Class { operators: true, odd_operators: true, ..Class::default() }, 30);
}

#[test]
fn with_other_rules_among_operators() {
    for greedy in [false, true] {
        check_class(Class { operators: true, operands: true, greedy, ..Class::default() }, 30);
    }
}

#[test]
fn with_other_rules_among_odd_operators() {
    let (operators, odd_operators, operands, greedy) = [true; 4].into();
    let class = Class { operators, odd_operators, operands, greedy, ..Class::default() };
    for unordered in [false, true] {
        check_class(Class { unordered, ..class }, 40);
    }
}

#[test]
fn with_greedy_operators() {
    check_class(
        Class { greedy: true, operators: true, odd_operators: true, ..Class::default() },
        30,
    );
}

#[test]
fn with_tests() {
    check_class(Class { tests: true, soft: true, greedy: true, ..Class::default() }, 40);
}

#[test]
fn with_a_function() {
    let seen = check_class(Class { guard: true, ..Class::default() }, 40);
    assert_often("trees after a yes", seen.after_yes, 10);
}

#[test]
fn with_all_at_once() {
    let (greedy, soft, tests, guard, operators, odd_operators) = [true; 6].into();
    let class = Class { greedy, soft, tests, guard, operators, odd_operators, ..Class::default() };
    for operands in [false, true] {
        check_class(Class { operands, ..class }, 40);
    }
}

#[test]
fn a_conflict_has_two_trees_and_its_first_cure_works() {
    let mut conflicts = 0;
    for_each_seed(50, |random| {
        let operators = random.percent(30);
        let class = Class { operators, operands: operators, ..Class::default() };
        let mut grammar = random_grammar(random, class);
        let errors = grammar.compile().err().unwrap_or_default();
        for error in errors.iter().filter(|it| it.message.starts_with("conflict in")) {
            let [title, input, one, other] = error.message.lines().collect::<Vec<_>>()[..] else {
                panic!("{error:?}")
            };
            let token = |name: &str| {
                if name == "NAME" { Some(NAME) } else { name.strip_prefix('"')?.chars().next() }
            };
            // A rule that has an error of its own stands in the input by its name.
            if input.split_whitespace().any(|name| name.starts_with('r')) {
                continue;
            }
            let tokens: Vec<_> = input.split_whitespace().filter_map(token).chain([END]).collect();
            let input = Input { tokens: &tokens, spaces: &[], is_soft: false };
            let Some(trees) = Derivations::of(&grammar, input) else { continue };
            assert!(
                preferred(&grammar, input, &trees).len() > 1 && one[3..] != other[3..],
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
        let compile =
            |effort| noting(|| grammar.to_string(), || grammar.compile_with_effort(effort));
        // A function's yes shuts out what has been merged with its alternative.
        let merge_depth =
            if has_any(&grammar, |it| it.is_guarded) { Effort::default() } else { NO_EFFORT }
                .merge_depth;
        let Ok(bare) = compile(Effort { merge_depth, ..NO_EFFORT }) else { return };
        // The search changes no table. Without it, ambiguous grammars come to the run time.
        let usual = compile(Effort { search: 0, ..Effort::default() });
        let usual = noting(|| grammar.to_string(), || usual.unwrap());
        seen.forking +=
            usize::from(usual.decisions.iter().any(|it| matches!(it.means, Means::RunTime(_))));
        let shares = [&usual, &bare].map(merges_an_operand);
        let has_order = grammar.rules.iter().any(|it| it.is_ordered);
        assert!(!has_order || shares == [false; 2], "{grammar}shares an operand despite order");
        let network = Network::new(&grammar);
        let shape = &|tree: &Tree| promised(&usual, tree.shape(&grammar));
        for (_, input) in inputs(&network, random).into_iter().filter(|it| it.1.len() <= 9) {
            let text = spaced(&input, random);
            let tokens = [&input[..], &[END]].concat();
            let spaces: Vec<_> = text.split(|it| it != ' ').map(|it| !it.is_empty()).collect();
            let input = Input { tokens: &tokens, spaces: &spaces, is_soft: grammar.is_soft };
            let check = || {
                let [outcome, same] = [&usual, &bare].map(|it| outcome(&grammar, it, &text));
                // A shared operand changes which tree is taken, and nothing else.
                if shares == [false; 2] || [&outcome, &same].iter().any(|it| it.is_wrong()) {
                    assert_eq!(outcome, same, "with and without effort");
                }
                let yeses = yeses(&network, input);
                match yeses.is_empty() && !shares[0] {
                    true => check_verdict(&grammar, input, shape, &outcome, &mut seen),
                    false => check_any_tree(&grammar, input, shape, &yeses, &outcome, &mut seen),
                }
                let is_all_there = yeses.is_empty() && !has_nonassoc(&grammar);
                check_error(&network, input, is_all_there, &outcome);
                seen.invalid += usize::from(outcome.is_wrong());
            };
            noting(|| format!("{grammar}input {text:?}"), check);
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

impl Outcome {
    fn is_wrong(&self) -> bool {
        matches!(self, Outcome::Wrong(..))
    }
}

fn outcome(grammar: &Grammar, runtime: &Runtime, text: &str) -> Outcome {
    match checked_parse(runtime, 0, text) {
        Ok(tree) => {
            let shown = Shape::untyped(runtime, Element::Node(tree.root()));
            assert_eq!(shown, without_single_children(grammar, runtime, tree.ast()));
            Outcome::Tree(promised(runtime, Shape::typed(runtime, tree.ast())))
        }
        Err(error) if error.kind() == ErrorKind::TooComplex => panic!("{error}"),
        Err(error) if error.kind() == ErrorKind::Ambiguous => Outcome::Ambiguous,
        Err(error) => Outcome::Wrong(
            text[..error.span().start].replace(' ', "").len(),
            error.expected().map(|kind| character(runtime, kind)).collect(),
        ),
    }
}

/// What is promised of a tree: all of it, unless a warning says that its labels may be off.
fn promised(runtime: &Runtime, shape: Shape) -> Shape {
    let is_warned = runtime.warnings.iter().any(|it| it.name == "tested_label");
    if is_warned { shape.without_labels() } else { shape }
}

/// Whether a warning says that merging can decide between trees.
fn merges_an_operand(runtime: &Runtime) -> bool {
    let mut warnings = runtime.warnings.iter();
    warnings.any(|it| it.name == "shared_operand" && it.message.contains("begins alike"))
}

/// Holds `outcome` against the list of all trees, unless that is too long.
fn check_verdict(
    grammar: &Grammar,
    input: Input<'_>,
    shape: &dyn Fn(&Tree) -> Shape,
    outcome: &Outcome,
    seen: &mut Seen,
) {
    let Some(trees) = Derivations::of(grammar, input) else { return };
    let best = preferred(grammar, input, &trees);
    assert!(trees.is_empty() == best.is_empty() || has_nonassoc(grammar), "precedence loses it");
    let shapes: BTreeSet<_> = best.iter().map(|tree| shape(tree)).collect();
    let unlabelled: BTreeSet<_> = shapes.iter().map(Shape::without_labels).collect();
    match outcome {
        Outcome::Tree(tree) => {
            assert!(shapes.contains(tree), "{tree:?} is none of {shapes:?}");
            assert!(unlabelled.len() == 1, "a guess among {shapes:?}");
            seen.chosen += usize::from(trees.len() > 1);
        }
        Outcome::Ambiguous => {
            assert!(best.len() > 1, "only {shapes:?}");
            seen.ambiguous += 1;
        }
        Outcome::Wrong(..) => assert!(best.is_empty(), "{outcome:?} instead of {shapes:?}"),
    }
}

/// The tokens at which a function says yes to some reading.
fn yeses(network: &Network, input: Input<'_>) -> Vec<usize> {
    let says_yes = |&at: &usize| {
        let (whole, input) = (input.tokens, Input { tokens: &input.tokens[..=at], ..input });
        Prefix { network, input, length: at + 1, is_supposed: false, whole }.ends_with_yes()
    };
    (0..input.tokens.len()).filter(says_yes).collect()
}

/// For where the manual does not say which tree is taken. A yes shuts out the other alternatives of
/// its rule, and perhaps other rules. It cannot shut out a tree that takes its alternative at once.
fn check_any_tree(
    grammar: &Grammar,
    input: Input<'_>,
    shape: &dyn Fn(&Tree) -> Shape,
    yeses: &[usize],
    outcome: &Outcome,
    seen: &mut Seen,
) {
    let Some(mut trees) = Derivations::of(grammar, input) else { return };
    trees.retain(|tree| grammar.keeps_precedence(tree, Bound::NONE));
    let is_taken_at = |at: usize, (rule, node): (usize, &Tree)| {
        let alternative = &grammar.rules[rule].alternatives[node.alternative];
        let first = if alternative.operand.is_some() { node.children[0].1.end } else { node.start };
        alternative.is_guarded && first == at
    };
    let passes_up = |tree: &Tree, at: usize| {
        let has_function = |rule: usize| {
            let mut alternatives = grammar.rules[rule].alternatives.iter();
            alternatives.any(|it| it.is_guarded && it.operand.is_none())
        };
        let nodes = tree.nodes();
        // A test in front of the alternative, or a keyword, may spare the function.
        !grammar.is_soft
            && nodes.iter().any(|it| has_function(it.0) && it.1.start == at)
            && !nodes.iter().any(|&it| is_taken_at(at, it))
    };
    let obeys = |tree: &Tree, at: usize| {
        let nodes = tree.nodes();
        nodes.iter().any(|&it| is_taken_at(at, it)) && nodes.iter().all(|it| it.1.end != at)
    };
    match outcome {
        Outcome::Tree(own) => {
            trees.retain(|tree| !yeses.iter().any(|&at| passes_up(tree, at)));
            assert!(trees.iter().any(|it| shape(it) == *own), "{own:?} is no tree");
            seen.after_yes += usize::from(!yeses.is_empty());
        }
        Outcome::Ambiguous => assert!(trees.len() > 1, "it has one tree at most"),
        Outcome::Wrong(..) => {
            let sure = trees.iter().find(|tree| yeses.iter().all(|&at| obeys(tree, at)));
            assert_eq!(sure.map(|tree| tree.shape(grammar)), None, "{outcome:?}");
        }
    }
}

/// Holds `outcome` against Earley's recogniser. A test that looks past a token may hold there, and
/// two that contradict each other there may or may not be seen through. Unless it
/// `is_all_there`, something that the recogniser does not know takes inputs away.
fn check_error(network: &Network, input: Input<'_>, is_all_there: bool, outcome: &Outcome) {
    let whole = input.tokens;
    let takes = |tokens: &[char], length, is_supposed| {
        let input = Input { tokens, ..input };
        Prefix { network, input, length, is_supposed, whole }.is_viable()
    };
    let may_take = |tokens: &[char], is_supposed| takes(tokens, tokens.len(), is_supposed);
    let must_take = |tokens: &[char], is_supposed| {
        let with = |&next: &char| takes(&[tokens, &[next]].concat(), tokens.len(), is_supposed);
        is_all_there && may_take(tokens, is_supposed) && TOKENS.iter().chain(&[END]).any(with)
    };
    let Outcome::Wrong(at, expected) = outcome else {
        return assert!(may_take(whole, false), "{outcome:?} for an invalid input");
    };
    assert!(may_take(&whole[..*at], false), "{outcome:?} comes too late");
    assert!(!must_take(&whole[..=*at], false), "{outcome:?} comes too soon");
    for token in TOKENS.into_iter().chain([END]).filter(|&token| token != whole[*at]) {
        let longer = [&whole[..*at], &[token]].concat();
        match expected.contains(&token) {
            true => assert!(may_take(&longer, true), "{outcome:?} should lack {token:?}"),
            false => assert!(!must_take(&longer, true), "{outcome:?} lacks {token:?}"),
        }
    }
    assert!(!expected.contains(&whole[*at]), "{outcome:?} has the wrong token itself");
}

fn has_nonassoc(grammar: &Grammar) -> bool {
    has_any(grammar, |it| it.grouping == Grouping::Never)
}

fn has_any(grammar: &Grammar, is_it: impl Fn(&Alternative) -> bool) -> bool {
    grammar.rules.iter().flat_map(|rule| &rule.alternatives).any(is_it)
}
