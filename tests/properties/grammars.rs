//! Random grammars with a stated `#![lookahead]`, which must change nothing but what compiles.

use std::collections::BTreeSet;

use pgen_core::decisions::Means;

use crate::exact::{Seen, check_inputs};
use crate::model::{Features, Grammar, TOKENS};
use crate::network::Network;
use crate::random::{Random, assert_often, for_each_seed, noting};
use crate::strong_ll::is_strong_ll;

#[test]
fn accepted_grammars_give_the_one_tree_or_the_exact_error() {
    let (seen, means) = check_features(Features { labels: true, ..Features::default() }, 500);
    assert_often("valid inputs", seen.valid, 500);
    assert_often("invalid inputs", seen.invalid, 500);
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
fn soft_keywords_lose_no_name() {
    let features = Features { soft: true, labels: true, ..Features::default() };
    assert_often("valid inputs", check_features(features, 200).0.valid, 200);
}

#[test]
fn an_alternative_is_taken_when_its_function_says_so() {
    check_preference(Features { guard: true, labels: true, ..Features::default() });
}

fn check_preference(features: Features) {
    assert_often("inputs with a choice of trees", check_features(features, 200).0.chosen, 5);
}

/// Also gives the means of decision that each grammar has.
fn check_features(features: Features, seeds: u64) -> (Seen, Vec<Means>) {
    let (mut seen, mut means) = (Seen::default(), Vec::new());
    for_each_seed(seeds, |random| {
        let mut grammar = Grammar::random(random, features);
        let Ok(stated) = noting(|| grammar.to_string(), || grammar.compile()) else { return };
        let lookahead = grammar.lookahead.take();
        let free = noting(|| grammar.to_string(), || grammar.compile().unwrap());
        grammar.lookahead = lookahead;
        let own = BTreeSet::from_iter(stated.decisions.iter().map(|it| it.means));
        let is_within = |it: &Means| match *it {
            Means::RunTime(_) => false,
            Means::Lookahead(tokens) => Some(tokens) <= lookahead,
            Means::Merging | Means::Preference => true,
        };
        assert!(own.iter().all(is_within), "{grammar}decides by {own:?}");
        means.extend(own);
        check_inputs(&grammar, [&stated, &free], usize::MAX, random, &mut seen);
    });
    assert_eq!(seen.ambiguous, 0, "an ambiguous grammar has passed");
    (seen, means)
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
