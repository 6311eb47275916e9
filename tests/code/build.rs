//! Writes random grammars for the macro, and with each the call that checks it.
#![allow(dead_code, reason = "this uses a part of what the property tests are made of")]

#[path = "../properties/model.rs"]
mod model;
#[path = "../properties/random.rs"]
mod random;
#[path = "../properties/random_rules.rs"]
mod random_rules;
#[path = "../properties/random_tokens.rs"]
mod random_tokens;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;
use std::{env, fs};

use model::{Features, Grammar};
use random::{Random, for_each_seed};
use random_rules::{Class, random_grammar};
use random_tokens::Token;

fn main() {
    println!("cargo::rerun-if-env-changed=PGEN_SCALE");
    println!("cargo::rerun-if-env-changed=PGEN_SEED");
    let (mut modules, mut calls) = (String::new(), String::new());
    let mut count = 0;
    let mut add = |check: &str, random: &mut Random, make: fn(&mut Random) -> String| {
        let mut grammars = std::iter::repeat_with(|| make(random));
        let grammar = grammars.find(|it| support::compile(it).is_ok_and(|it| it.has_code));
        let grammar = grammar.expect("there is no end of them");
        modules += &format!("pgen::grammar! {{ mod g{count}; {grammar} }}\n");
        calls += &format!("{check}::<g{count}::Grammar>({grammar:?}, tally);\n");
        count += 1;
    };
    for_each_seed(10, |random| {
        add("check_rules", random, labelled_rules);
        add("check_rules", random, operators);
        add("check_tokens", random, tokens);
    });
    let file = Path::new(&env::var_os("OUT_DIR").expect("cargo sets it")).join("grammars.rs");
    let text = format!("{modules}pub fn check_all(tally: &mut Tally) {{\n{calls}}}\n");
    fs::write(file, text).expect("the build's folder can be written to");
}

fn labelled_rules(random: &mut Random) -> String {
    let (soft, wild) = (random.percent(30), random.percent(50));
    let features = Features { labels: true, soft, wild, ..Features::default() };
    Grammar { lookahead: None, ..Grammar::random(random, features) }.to_string()
}

fn operators(random: &mut Random) -> String {
    random_grammar(random, Class { operators: true, greedy: true, ..Class::default() }).to_string()
}

fn tokens(random: &mut Random) -> String {
    let mut tokens = random.several(1..=5, Token::random);
    tokens.extend(random.percent(70).then(|| Token::new(".".into(), false, false)));
    random_tokens::grammar(&tokens, random)
}
