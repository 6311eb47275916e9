//! Random grammars and inputs, against the reference parser.

use std::collections::BTreeSet;

use pgen_core::decisions::Means;

use crate::consistency::checked_parse;
use crate::model::{Features, Grammar, TOKENS};
use crate::random::{Random, assert_often, for_each_seed, noting};
use crate::reference::{Network, Verdict};
use crate::shape::{Shape, character};
use crate::strong_ll::is_strong_ll;
use crate::support::Runtime;

#[test]
fn accepted_grammars_give_the_one_tree_or_the_exact_error() {
    let (mut valid, mut invalid, mut means) = (0, 0, Vec::new());
    for_each_seed(500, |random| {
        let grammar = Grammar::random(random, Features { labels: true, ..Features::default() });
        let Some(runtime) = accepted(&grammar) else { return };
        means.extend(BTreeSet::from_iter(runtime.decisions.iter().map(|it| it.means)));
        for_each_input(&grammar, &runtime, random, |verdict, outcome| match verdict {
            Verdict::Valid { mut trees, .. } => {
                // Where an ENDMARKER can be taken, it is.
                let has_end = |tree: &Shape| tree.children.iter().any(|it| it.name == "'$'");
                if trees.iter().any(has_end) {
                    assert!(outcome.is_ok_and(|tree| trees.contains(&tree)));
                } else {
                    assert_eq!(trees.len(), 1, "ambiguous: {trees:?}");
                    assert_eq!(outcome, Ok(trees.pop_first().unwrap()));
                }
                valid += 1;
            }
            Verdict::Invalid { at, expected } => {
                assert_eq!(outcome, Err((at, expected)));
                invalid += 1;
            }
        });
    });
    assert_often("valid inputs", valid, 500);
    assert_often("invalid inputs", invalid, 500);
    for wanted in [Means::Merging, Means::Lookahead(2), Means::Lookahead(3), Means::Lookahead(4)] {
        let count = means.iter().filter(|&&each| each == wanted).count();
        assert_often(&format!("grammars with {wanted:?}"), count, 2);
    }
}

#[test]
fn strong_ll_grammars_are_not_refused() {
    let (mut refused, mut strong) = (0, 0);
    for_each_seed(300, |random| {
        let mut grammar = Grammar::random(random, Features::default());
        let lookahead = grammar.lookahead.unwrap().min(3);
        grammar.lookahead = Some(lookahead);
        for rule in &mut grammar.rules {
            rule.alternatives.retain(|alternative| alternative.operand.is_none());
            rule.alternatives.iter_mut().for_each(|alternative| alternative.kind = None);
        }
        let errors = noting(|| grammar.to_string(), || grammar.compile().err().unwrap_or_default());
        if errors.iter().any(|error| error.message.contains("could go on for ever")) {
            return;
        }
        let is_strong = is_strong_ll(&Network::new(&grammar), lookahead);
        assert!(errors.is_empty() || !is_strong, "{grammar}{}", errors[0].message);
        refused += usize::from(!errors.is_empty());
        strong += usize::from(is_strong);
    });
    assert_often("refused grammars", refused, 50);
    assert_often("strong LL grammars", strong, 50);
}

#[test]
fn greedy_rules_go_on() {
    check_preference(Features { greedy: true, ..Features::default() });
}

#[test]
fn soft_keywords_are_keywords_where_they_can_be() {
    check_preference(Features { soft: true, labels: true, ..Features::default() });
}

#[test]
fn an_alternative_is_taken_when_its_function_says_so() {
    check_preference(Features { guard: true, labels: true, ..Features::default() });
}

/// Lookahead may overrule a preference, but only where following it would fail.
fn check_preference(features: Features) {
    let mut settled = 0;
    for_each_seed(200, |random| {
        let grammar = Grammar::random(random, features);
        let Some(runtime) = accepted(&grammar) else { return };
        for_each_input(&grammar, &runtime, random, |verdict, outcome| match (verdict, outcome) {
            (Verdict::Valid { trees, favoured }, Ok(tree)) => {
                assert!(trees.contains(&tree), "{tree:?} is none of {trees:?}");
                if !format!("{trees:?}").contains('$') {
                    assert!(favoured.iter().all(|it| *it == tree), "{tree:?}, not {favoured:?}");
                }
                settled += usize::from(trees.len() > 1);
            }
            (Verdict::Valid { favoured, .. }, Err(error)) => {
                assert!(favoured.is_empty(), "{error:?} instead of {favoured:?}");
            }
            (Verdict::Invalid { .. }, outcome) => assert!(outcome.is_err(), "{outcome:?}"),
        });
    });
    assert_often("ambiguous inputs", settled, 5);
}

fn accepted(grammar: &Grammar) -> Option<Runtime> {
    noting(|| grammar.to_string(), || grammar.compile().ok())
}

/// A tree, or the index of the wrong token and those that were expected.
type Outcome = Result<Shape, (usize, BTreeSet<char>)>;

fn for_each_input(
    grammar: &Grammar,
    runtime: &Runtime,
    random: &mut Random,
    mut check: impl FnMut(Verdict, Outcome),
) {
    let network = Network::new(grammar);
    for (start, input) in inputs(&network, random) {
        let Some(verdict) = network.parse(start, &input) else { continue };
        let text = spaced(&input, random);
        let index_of = |offset: usize| text[..offset].replace(' ', "").len();
        let run = || {
            let outcome = match checked_parse(runtime, start, &text) {
                Ok(tree) => Ok(Shape::typed(runtime, tree.ast())),
                Err(error) => {
                    let expected = error.expected().map(|kind| character(runtime, kind));
                    Err((index_of(error.span().start), expected.collect()))
                }
            };
            check(verdict, outcome);
        };
        noting(|| format!("{grammar}start r{start}, input {text:?}"), run);
    }
}

/// Valid inputs and near misses, each with its start rule.
pub fn inputs(network: &Network, random: &mut Random) -> BTreeSet<(usize, Vec<char>)> {
    let mut inputs = BTreeSet::new();
    for _ in 0..10 {
        let start = random.below(network.grammar.starts);
        let mut input = network.sentence(start, random);
        inputs.insert((start, input.clone()));
        let letters = [&input[..], &[random.pick(&TOKENS)]].concat();
        random.mutate(&mut input, &letters);
        inputs.insert((start, input));
    }
    inputs
}

/// The tokens with trivia here and there.
pub fn spaced(input: &[char], random: &mut Random) -> String {
    let mut text = String::from(random.pick(&["", " "]));
    for &token in input {
        text.push(token);
        text += random.pick(&["", " "]);
    }
    text
}
