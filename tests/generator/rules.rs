//! Rules that no parser could follow, and labels that could go two ways.

use pgen_core::syntax::Reader;

use crate::{check, run};

#[test]
fn a_loop_takes_something_each_time() {
    check(r#"s: «("a"?)*»;"#, &["can be empty"]);
    check(r#"s: "x" «t+»; t: u u; u: "a"*;"#, &["`t` can be empty"]);
    check(r#"s: «ENDMARKER*»;"#, &["for ever"]);
    check(r#"s: t "x"; #[inline] t: "a"? «t» | "b";"#, &["can be empty"]);
}

#[test]
fn a_rule_can_end() {
    check(r#"s: "x" | a; «a»: "(" b ")"; b: "[" a "]";"#, &["never end: a -> b -> a"]);
    check(r#"«s»: s "x";"#, &["never end"]);
}

#[test]
fn left_recursion_needs_progress() {
    check(r#"a: b "x" | "y"; b: c "z"; c: a;"#, &[]);
    check(r#"a: «b» | "y"; b: c "z"?; c: a;"#, &["without progress…a -> b -> c -> a"]);
    check(r#"a: b "x" | "y"; b: t «a»; t: "t"?;"#, &["hidden left recursion…b -> a -> "]);
    check(r#"a: #[when(«f»)] b "x" | "y"; b: a "z";"#, &["`#[when]` cannot be left-recursive"]);
    check(r#"s: t «s» "x" | "y"; t: "t"?;"#, &["hidden left recursion"]);
    check(r#"s: «s» | "x";"#, &["left recursion"]);
    check(r#"s: «s» "a"? | "x";"#, &["left recursion"]);
}

#[test]
fn associativity_is_for_operators() {
    check(r#"s: #[«right»] "a" | "b";"#, &["associativity…starts with `s`"]);
}

#[test]
fn labels_are_never_guessed() {
    check(r#"s: [a=«"x"»] [b="x"];"#, &[r#"ambiguous labels…a="x"…b="x""#]);
    check(r#"s: a=«"x"»* b="x"*;"#, &["ambiguous labels"]);
    check(r#"s: a=«"x"» | "x";"#, &["ambiguous labels"]);
    check(r#"s: a="x"* b="x";"#, &[]);
    check(r#"s: [a="x"] [a="x"];"#, &[]);
}

#[test]
fn one_input_has_one_kind() {
    check(r#"s: "x"+ => many | «"x" "x"» => two;"#, &["`many` or `two`"]);
    check(r#"s: "x"+ => same | "x" "x" => same;"#, &[]);
}

#[test]
fn every_stage_reports_in_one_run() {
    let grammar = r#"s: a b c d T; token T = r"("; a: "a"?*; b: "b" b; c: e | f; e: "x"; f: "x""#;
    let found = run(Reader::from_text(grammar)).diagnostics;
    let wanted = ["`d`", "bad pattern", "empty", "never end", "conflict", "missing `;`"];
    assert_eq!(found.len(), wanted.len(), "{found:#?}");
    assert!(wanted.iter().all(|part| found.iter().any(|it| it.message.contains(part))));
}

#[test]
fn a_label_that_only_a_test_could_choose_is_an_error() {
    let wanted = "a test cannot choose between…`rest=\"a\"`…the same label…a rule of its own";
    check("#[ordered] s: «'a'»* @space rest='a'+;", &[wanted]);
    check("#[ordered] s: 'b' (x=«'a'» @newline | y='a');", &["a test cannot choose"]);
    // The cures; other alternatives; a test that both ways pass.
    check("#[ordered] s: rest='a'* @space rest='a'+;", &[]);
    check("#[ordered] s: 'a'* t; t: @space rest='a'+;", &[]);
    check("#[ordered] s: @space x='a' | y='a';", &[]);
    check("#[ordered] s: 'b' @space [x='a'] [y='a'];", &[]);
}
