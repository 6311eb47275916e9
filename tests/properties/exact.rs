//! Grammars of any class, against references that find every parse.

use std::collections::BTreeSet;

use pgen::{Element, ErrorKind};
use pgen_core::decisions::Means;
use pgen_core::pushdown::Effort;

use crate::collapse::without_single_children;
use crate::consistency::checked_parse;
use crate::derivations::Derivations;
use crate::earley::Prefix;
use crate::grammars::{inputs, spaced};
use crate::input::Input;
use crate::model::{END, Grammar, Grouping, NAME, TOKENS};
use crate::network::{Network, Step};
use crate::preferred::preferred;
use crate::random::{Random, assert_often, for_each_seed, noting};
use crate::random_rules::{Class, random_grammar};
use crate::shape::{Shape, character};
use crate::support::NO_EFFORT;
use crate::support::Runtime;

#[derive(Default)]
pub struct Seen {
    pub valid: usize,
    pub chosen: usize,
    pub ambiguous: usize,
    pub invalid: usize,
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
fn with_operators_that_share_levels() {
    for odd_operators in [false, true] {
        let class = Class { operators: true, odd_operators, ..Class::default() };
        check_class(Class { shared_levels: true, greedy: true, ..class }, 30);
    }
}

#[test]
fn with_greedy_templates() {
    for operators in [false, true] {
        let class = Class { operators, odd_operators: true, operands: true, ..Class::default() };
        check_class(Class { greedy_parts: true, ..class }, 40);
    }
}

#[test]
fn with_many_labels() {
    check_class(Class { many_labels: true, tests: true, ..Class::default() }, 60);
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
            let input = Input { tokens: &tokens, spaces: &[], is_soft: false, start: 0 };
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

pub fn check_class(class: Class, seeds: u64) -> Seen {
    let mut seen = Seen::default();
    for_each_seed(seeds, |random| {
        let grammar = random_grammar(random, class);
        let compile =
            |effort| noting(|| grammar.to_string(), || grammar.compile_with_effort(effort));
        let Ok(bare) = compile(NO_EFFORT) else { return };
        // The search changes no table. Without it, ambiguous grammars come to the run time.
        let usual = compile(Effort { search: 0, ..Effort::default() });
        let usual = noting(|| grammar.to_string(), || usual.unwrap());
        seen.forking +=
            usize::from(usual.decisions.iter().any(|it| matches!(it.means, Means::RunTime(_))));
        check_inputs(&grammar, [&usual, &bare], 9, random, &mut seen);
    });
    assert_often("grammars that decide at run time", seen.forking, 3);
    assert_often("inputs with a choice of trees", seen.chosen, 4);
    assert_often("invalid inputs", seen.invalid, 20);
    seen
}

/// Holds two parsers for `grammar` against each other and against the references, on random inputs of
/// up to `most_tokens`.
pub fn check_inputs(
    grammar: &Grammar,
    parsers: [&Runtime; 2],
    most_tokens: usize,
    random: &mut Random,
    seen: &mut Seen,
) {
    let network = Network::new(grammar);
    for (start, input) in
        inputs(&network, random).into_iter().filter(|it| it.1.len() <= most_tokens)
    {
        let text = spaced(&input, random);
        let tokens = [&input[..], &[END]].concat();
        let spaces: Vec<_> = text.split(|it| it != ' ').map(|it| !it.is_empty()).collect();
        let input = Input { tokens: &tokens, spaces: &spaces, is_soft: grammar.is_soft, start };
        let check = || {
            let [outcome, same] = parsers.map(|it| outcome(grammar, it, start, &text));
            assert_eq!(outcome, same, "the parsers differ");
            let has_yes = has_yes(&network, input);
            let is_all_there = !has_yes && !has_nonassoc(grammar);
            check_verdict(grammar, input, is_all_there, &outcome, seen);
            check_error(&network, input, is_all_there, &outcome);
            seen.after_yes += usize::from(has_yes && matches!(outcome, Outcome::Tree(_)));
        };
        noting(|| format!("{grammar}start r{start}, input {text:?}"), check);
    }
}

#[derive(Debug, PartialEq)]
enum Outcome {
    Tree(Shape),
    Ambiguous,
    /// The index of the wrong token, and those that were expected.
    Wrong(usize, BTreeSet<char>),
}

fn outcome(grammar: &Grammar, runtime: &Runtime, start: usize, text: &str) -> Outcome {
    match checked_parse(runtime, start, text) {
        Ok(tree) => {
            let shown = Shape::untyped(runtime, Element::Node(tree.root()));
            assert_eq!(shown, without_single_children(grammar, runtime, tree.ast()));
            Outcome::Tree(Shape::typed(runtime, tree.ast()))
        }
        Err(error) if error.kind() == ErrorKind::TooComplex => panic!("{error}"),
        Err(error) if error.kind() == ErrorKind::Ambiguous => Outcome::Ambiguous,
        Err(error) => Outcome::Wrong(
            text[..error.span().start].replace(' ', "").len(),
            error.expected().map(|kind| character(runtime, kind)).collect(),
        ),
    }
}

/// Holds `outcome` against the list of all trees, unless that is too long. If it `is_all_there`,
/// nothing takes the input away.
fn check_verdict(
    grammar: &Grammar,
    input: Input<'_>,
    is_all_there: bool,
    outcome: &Outcome,
    seen: &mut Seen,
) {
    let Some(trees) = Derivations::of(grammar, input) else { return };
    let best = preferred(grammar, input, &trees);
    assert!(trees.is_empty() == best.is_empty() || !is_all_there, "precedence loses it");
    let shapes: BTreeSet<_> = best.iter().map(|tree| tree.shape(grammar)).collect();
    match outcome {
        Outcome::Tree(tree) => {
            assert_eq!(Vec::from_iter(&shapes), [tree]);
            seen.valid += 1;
            seen.chosen += usize::from(trees.len() > 1);
        }
        Outcome::Ambiguous => {
            assert!(best.len() > 1, "only {shapes:?}");
            seen.ambiguous += 1;
        }
        Outcome::Wrong(..) => {
            assert!(best.is_empty(), "{outcome:?} instead of {shapes:?}");
            seen.invalid += 1;
        }
    }
}

/// Whether a function says yes to some reading.
fn has_yes(network: &Network, input: Input<'_>) -> bool {
    let has_function = network.arcs.iter().flatten().any(|arc| arc.0 == Step::Guard);
    has_function
        && (0..input.tokens.len()).any(|at| {
            let (whole, input) = (input.tokens, Input { tokens: &input.tokens[..=at], ..input });
            Prefix { network, input, length: at + 1, is_supposed: false, whole }.ends_with_yes()
        })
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
        is_all_there
            && may_take(tokens, is_supposed)
            && (network.tests.is_empty() || TOKENS.iter().chain(&[END]).any(with))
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
    grammar
        .rules
        .iter()
        .flat_map(|rule| &rule.alternatives)
        .any(|it| it.grouping == Grouping::Never)
}
