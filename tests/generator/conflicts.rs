//! A conflict's error shows an input, both readings and the cure that fits.

use pgen_core::syntax::Reader;

use crate::{run, says, words};

#[track_caller]
fn check_conflict(grammar: &str, wanted: &str) {
    let found = run(Reader::from_text(grammar)).diagnostics;
    let [conflict] = &found[..] else { panic!("{grammar}\n{found:#?}") };
    assert!(says(&words(conflict), wanted), "{grammar}\n{}", words(conflict));
    assert!(!conflict.labels.is_empty(), "{conflict:#?}");
}

#[test]
fn a_rule_that_could_end_or_go_on_is_offered_greedy() {
    check_conflict(r#"s: "if" s ["else" s] | "x";"#, r#""if" "if" "x" • "else"…`#[greedy]`"#);
    check_conflict(r#"s: words+; words: "w"+;"#, r#""w" • "w"…`words`…`#[greedy]`"#);
    check_conflict(r#"s: e+; e: e "(" e ")" | "(" e ")" | "n";"#, r#""n" • "("…`#[greedy]`"#);
}

#[test]
fn more_lookahead_is_offered_where_it_would_do() {
    let grammar = r#"s: list "," "," "," "," "."; list: "x" ("," "," "," "," "x")*;"#;
    check_conflict(grammar, r#""x" • ","…`#![lookahead = 5]`"#);
}

#[test]
fn two_readings_of_one_input_are_both_shown() {
    let grammar = r#"s: "do" (call | cast); call: name "(" ")"; cast: name "(" ")"; name: "n";"#;
    check_conflict(grammar, r#""do" "n" "(" ")"…`call`…`cast`…`#[when"#);
}

#[test]
fn plain_ll1_allows_no_overlap() {
    let grammar = r#"#![lookahead = 1] s: a | b; a: "x" "1"; b: "x" "2";"#;
    check_conflict(grammar, r#"s -> a -> "x"…s -> b -> "x"…factor"#);
}
