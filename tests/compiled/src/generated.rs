//! The random grammars that build.rs has written.
#![allow(deprecated, reason = "random grammars earn warnings")]

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pgen::__private::Build;
use pgen::{Grammar, Lookahead, Parser, Start};

use crate::compare::{Log, Tally, compare, compare_sentences, compare_values};
use crate::random::{Random, assert_often};
use crate::random_tokens::line;

include!(concat!(env!("OUT_DIR"), "/grammars.rs"));

#[test]
fn random_grammars_do_the_same_when_compiled() {
    let mut tally = Tally::default();
    let fails = |(grammar, check): &&(&str, fn(&mut Tally))| {
        catch_unwind(AssertUnwindSafe(|| check(&mut tally)))
            .inspect_err(|_| eprintln!("{grammar}"))
            .is_err()
    };
    assert_eq!(CHECKS.iter().filter(fails).count(), 0, "grammars fail");
    assert_often("valid inputs", tally.valid, 1000);
    assert_often("invalid inputs", tally.invalid, 1000);
    assert_often("actions that fail", tally.failed_actions, 1000);
}

fn check_rules<S: Start>(tally: &mut Tally) {
    let words = ["a", "b", "c", "d", "e", "n", "!", "?"];
    for seed in 0..12 {
        let random = &mut Random::new(seed);
        compare_sentences::<S>(&words, random, tally);
    }
}

fn check_tokens<S: Start>(tally: &mut Tally) {
    for seed in 0..100 {
        let text = Random::new(seed).several(1..=3, line).join("\n");
        compare::<S>(&text, tally);
    }
}

fn check_values<S: Build<'static, V, Log>, V: Debug + PartialEq>(
    parser: Parser<S>,
    texts: &[&'static str],
    tally: &mut Tally,
) {
    let mut random = Random::new(0);
    let letters: Vec<_> = texts.concat().chars().collect();
    for &text in texts {
        let mut wrong = Vec::from_iter(text.chars());
        random.mutate(&mut wrong, &letters);
        for text in [text, String::from_iter(wrong).leak()] {
            compare_values(parser, text, tally);
        }
    }
}

/// The `#[scan]` function of the grammars: the length of a text in brackets that nest.
fn nested(rest: &str) -> Option<usize> {
    let mut depth = 0;
    let is_last = |it| {
        depth += i32::from(matches!(it, '<' | '[')) - i32::from(matches!(it, '>' | ']'));
        depth == 0
    };
    Some(rest.find(is_last)? + 1)
}

/// Their `#[when]` function, which goes by three tokens.
fn guard<G: Grammar>(coming: Lookahead<'_, G>) -> bool {
    let each = |token: pgen::Lexeme<'_, G>| {
        usize::from(G::token_number(token.kind())) + token.text().len()
    };
    coming.take(3).map(each).sum::<usize>() % 4 != 0
}
