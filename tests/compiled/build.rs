//! Writes random grammars for the macro, and with each the call that checks it.
#![allow(dead_code, reason = "this uses a part of what the property tests are made of")]

#[path = "../properties/crossing/case.rs"]
mod case;
#[path = "../properties/crossing/features.rs"]
mod features;
#[path = "../properties/model.rs"]
mod model;
#[path = "../properties/network.rs"]
mod network;
#[path = "../properties/random.rs"]
mod random;
#[path = "../properties/random_rules.rs"]
mod random_rules;
#[path = "../properties/random_tokens.rs"]
mod random_tokens;
#[path = "../support/mod.rs"]
mod support;

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

use pgen_core::pushdown::Effort;
use pgen_core::views::values::Outcome;

use case::Case;
use features::{FEATURES, GUARDS, SCANS};
use model::{Features, Grammar};
use random::{Random, for_each_seed};
use random_rules::{Class, random_grammar};
use random_tokens::Token;
use support::Runtime;

type Tree<'s> = pgen::Tree<'s, pgen::__private::Dynamic>;

/// What a case has in place of each action.
const NO_ACTION: &str = r#"{ "" }"#;

/// A grammar, and the texts for it if it has actions.
type Made = Option<(String, BTreeSet<String>)>;

fn main() {
    println!("cargo::rerun-if-env-changed=PGEN_SCALE");
    println!("cargo::rerun-if-env-changed=PGEN_SEED");
    let (mut modules, mut calls, mut count) = (String::new(), String::new(), 0);
    let mut add = |check: &str, random: &mut Random, make: fn(&mut Random) -> Made| {
        let (grammar, texts) = std::iter::repeat_with(|| make(random)).flatten().next().unwrap();
        let (texts, name) = (Vec::from_iter(texts), format!("g{count}"));
        modules += &format!("pgen::grammar! {{ mod {name}; {grammar} }}\n");
        let call = match texts[..] {
            [] => format!("{check}::<{name}::Grammar>(tally)"),
            _ => format!("{check}({name}::Parser::new(), &{texts:?}, tally)"),
        };
        calls += &format!("({grammar:?}, |tally| {call}),\n");
        count += 1;
    };
    for_each_seed(12, |random| {
        add("check_rules", random, labelled_rules);
        add("check_tokens", random, tokens);
        add("check_values", random, operators);
        (0..3).for_each(|_| add("check_values", random, mixed_features));
    });
    let file = Path::new(&env::var_os("OUT_DIR").expect("cargo sets it")).join("grammars.rs");
    let text = format!(
        "{modules}type Check = fn(&mut Tally);\nconst CHECKS: &[(&str, Check)] = &[\n{calls}];\n"
    );
    fs::write(file, text).expect("the build's folder can be written to");
}

fn compiled(grammar: &str) -> Option<Runtime> {
    let runtime = support::compile_with_functions(grammar, GUARDS, SCANS, Effort::default());
    runtime.ok().filter(|runtime| runtime.program.is_ok())
}

fn without_actions(grammar: String) -> Made {
    compiled(&grammar).map(|_| (grammar, BTreeSet::new()))
}

fn labelled_rules(random: &mut Random) -> Made {
    let [soft, wild, greedy] = [30, 50, 30].map(|chance| random.percent(chance));
    let features = Features { labels: true, soft, wild, greedy, ..Features::default() };
    without_actions(Grammar { lookahead: None, ..Grammar::random(random, features) }.to_string())
}

fn tokens(random: &mut Random) -> Made {
    let mut tokens = random.several(1..=5, Token::random);
    tokens.extend(random.percent(70).then(|| Token::new(".".into(), false, false)));
    without_actions(random_tokens::grammar(&tokens, random))
}

fn operators(random: &mut Random) -> Made {
    let [greedy, tests, odd_operators, operands, unordered, shared_levels, leftmost] =
        [(); 7].map(|()| random.percent(50));
    let class = Class {
        operators: true,
        greedy,
        tests,
        odd_operators,
        operands,
        unordered,
        shared_levels,
        leftmost: leftmost && !unordered,
        ..Class::default()
    };
    let mut case = Case::random(&[], random);
    case.grammar = random_grammar(random, class);
    with_actions(&case, random)
}

/// All features of the property test that crosses them, but for layout, which is never compiled.
fn mixed_features(random: &mut Random) -> Made {
    let features = FEATURES.iter().filter(|it| it.name != "layout" && random.percent(50));
    with_actions(&Case::random(&features.collect::<Vec<_>>(), random), random)
}

/// Gives most rules a type, and actions that tell a log all that they can see.
fn with_actions(case: &Case, random: &mut Random) -> Made {
    let (typed, value) = (" -> &'input str", random.pick(&[" -> &'input str", " -> String"]));
    let start = format!("r{}{typed}", case.start);
    let line = |line: &str| match line.contains(&start) || random.percent(80) {
        true => line.replace(typed, value),
        false => {
            line.replace(typed, "").replace(&format!("=> {NO_ACTION}"), "").replace(NO_ACTION, "")
        }
    };
    let mut grammar = case.to_string().lines().map(line).collect::<Vec<_>>().join("\n");
    let runtime = compiled(&grammar)?;
    for step in
        runtime.views.values.steps.iter().filter(|it| matches!(it.result, Outcome::Action(_)))
    {
        let variables: String =
            step.variables.iter().map(|it| format!("&{},", it.name.text)).collect();
        let action = format!("{{ log.see({}, span, &({variables}))? }}", step.kind);
        grammar = grammar.replacen(NO_ACTION, &action, 1);
    }
    let texts: BTreeSet<_> = (0..3).flat_map(|_| case.texts(&runtime, random)).collect();
    let is_rich = texts.iter().filter(|text| runtime.parser.accepts(text)).count() >= 5;
    is_rich.then(|| (format!("context log: Log; {grammar}"), texts))
}
