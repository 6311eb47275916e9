//! The random grammars that build.rs has written.
#![allow(deprecated, reason = "random grammars earn warnings")]

use pgen::Start;

use crate::compare::{Tally, compare, compare_sentences};
use crate::random::{Random, assert_often, noting};
use crate::random_tokens::line;

include!(concat!(env!("OUT_DIR"), "/grammars.rs"));

#[test]
fn random_grammars_do_the_same_as_code() {
    let mut tally = Tally::default();
    check_all(&mut tally);
    assert_often("valid inputs", tally.valid, 1000);
    assert_often("invalid inputs", tally.invalid, 1000);
}

fn check_rules<S: Start>(grammar: &str, tally: &mut Tally) {
    let words = ["a", "b", "c", "d", "e", "n", "!", "?"];
    for seed in 0..12 {
        let random = &mut Random::new(seed);
        noting(|| grammar.into(), || compare_sentences::<S>(&words, random, tally));
    }
}

fn check_tokens<S: Start>(grammar: &str, tally: &mut Tally) {
    for seed in 0..100 {
        let text = Random::new(seed).several(1..=3, line).join("\n");
        noting(|| grammar.into(), || compare::<S>(&text, tally));
    }
}
