//! Crosses every feature with every entry point: whatever the mix of features, all ways to parse
//! give the same tree, the same values and the same first error.
//!
//! A new feature joins with an entry in [`FEATURES`], and a new entry point with a call in
//! [`check`]. `tests/compiled` gives the same grammars to the macro, for the compiled parser. The references of the other modules say whether the common result is the right one.

mod case;
mod features;
mod outside;
mod streams;
mod values;

use std::collections::BTreeMap;

use pgen::__private::Dynamic;

use crate::consistency::{checked_parse, terminals};
use crate::random::{Random, assert_often, for_each_seed, noting};
use crate::support::Runtime;
use case::Case;
use features::{FEATURES, Feature};

type Tree<'s> = pgen::Tree<'s, Dynamic>;
type Error = pgen::Error<Dynamic>;

/// How many accepted inputs must bring each pair of features into play.
const OFTEN: usize = 10;

#[test]
fn every_entry_point_agrees_on_every_mix_of_features() {
    // For two features, or one twice: how many accepted inputs have brought both into play.
    let mut in_play: BTreeMap<[&str; 2], usize> = BTreeMap::new();
    let mut refused = 0;
    for_each_seed(200, |random| {
        let features: Vec<_> = FEATURES.iter().filter(|_| random.percent(60)).collect();
        let (case, runtime) = compiled_case(&features, random);
        let (depth, lookahead) = (case.effort.merge_depth, case.effort.lookahead);
        let used_by = |tree: &Tree<'_>| {
            let used = features.iter().filter(|it| (it.is_in_play)(&runtime, tree));
            pairs(&Vec::from_iter(used.map(|it| it.name)))
        };
        // Few texts bring two given features into play, so more are sought for the pairs that lack them.
        let is_rare = |pair: &[&str; 2]| in_play.get(pair).is_none_or(|&count| count < OFTEN);
        let is_wanted = |text: &String| {
            runtime.parser.accepts(text)
                && used_by(&runtime.parser.parse(text).unwrap()).iter().any(is_rare)
        };
        let mut texts = Vec::from_iter(case.texts(&runtime, random));
        if pairs(&Vec::from_iter(features.iter().map(|it| it.name))).iter().any(is_rare) {
            let random = &mut Random::new(texts.iter().map(|it| it.len() as u64).sum());
            texts.extend(case.more_texts(random).into_iter().filter(is_wanted).take(4));
        }
        for text in texts {
            let note = || format!("{case}merging {depth}, lookahead {lookahead}, input {text:?}");
            let Some(tree) = noting(note, || check(&runtime, &text, random)) else {
                refused += 1;
                continue;
            };
            for pair in used_by(&tree) {
                *in_play.entry(pair).or_default() += 1;
            }
        }
    });
    assert_often("refused inputs", refused, 300);
    for pair @ [one, other] in pairs(&FEATURES.each_ref().map(|it| it.name)) {
        let count = in_play.get(&pair).copied().unwrap_or(0);
        assert_often(&format!("accepted inputs with {one} and {other}"), count, OFTEN);
    }
}

/// Holds all entry points against `parse`, and returns its tree.
fn check<'s>(runtime: &Runtime, text: &'s str, random: &mut Random) -> Option<Tree<'s>> {
    // This has `recover`, a sink and the push parser.
    let parsed = checked_parse(runtime, 0, text);
    values::check_build(runtime, text, &parsed);
    if let Some(tokens) = terminals(runtime, runtime.parser, text) {
        outside::check_outside_lexer(runtime, text, &tokens, random.percent(50), &parsed);
        outside::check_completions(runtime, text, &tokens);
    }
    // These have their own randomness, so that they do not change the inputs that follow.
    let random = &mut Random::new(text.bytes().map(u64::from).sum());
    streams::check_chunks(runtime, text, random);
    match &parsed {
        Ok(tree) => {
            streams::check_prefixes(runtime, tree, random);
            streams::check_completion(runtime, tree, random);
        }
        Err(_) => assert!(
            runtime.parser.complete(text, random.below(text.len() + 1)).range().end <= text.len()
        ),
    }
    parsed.ok()
}

/// The first random grammar with these features that the generator does not refuse.
fn compiled_case(features: &[&Feature], random: &mut Random) -> (Case, Runtime) {
    let attempt = |_| {
        let case = Case::random(features, random);
        let runtime = noting(|| case.to_string(), || case.compile()).ok()?;
        Some((case, runtime))
    };
    (0..200).find_map(attempt).expect("some grammar with these features compiles")
}

fn pairs<'a>(names: &[&'a str]) -> Vec<[&'a str; 2]> {
    let with_later = |at: usize| names[at..].iter().map(move |&other| [names[at], other]);
    (0..names.len()).flat_map(with_later).collect()
}
