//! Single grammars that once went wrong.

use pgen::__private::Guard;
use pgen::ErrorKind;
use pgen_core::pushdown::Effort;

use crate::shape::Shape;
use crate::support::NO_EFFORT;
use crate::support::{Runtime, compile, compile_with, compile_with_effort};

/// The one error of `grammar`, with its help.
#[track_caller]
fn error(grammar: &str) -> String {
    let errors = compile(grammar).err().expect("the grammar is accepted");
    assert_eq!(errors.len(), 1, "{errors:#?}");
    format!("{}\n{}", errors[0].message, errors[0].help.as_deref().unwrap_or_default())
}

#[track_caller]
fn says(grammar: &str, words: &[&str]) {
    let error = error(grammar);
    assert!(words.iter().all(|words| error.contains(words)), "{error}");
}

#[test]
fn an_unused_rule_need_not_be_ll1() {
    assert!(compile("#![lookahead = 1] s: 'x'; a: b | 'y' 'z'; b: 'y';").is_ok());
}

#[test]
fn nothing_can_be_needed_after_the_end_of_input() {
    says("s: ENDMARKER 'a';", &["after ENDMARKER"]);
    assert!(compile("s: t*; t: 'a' (';' | ENDMARKER) 'b'?;").is_ok());
}

#[test]
fn an_operator_on_two_levels_is_one_error() {
    let grammar = "e: e '+' e => a | e ('+' | '-') e => b | 'n';";
    says(grammar, &["1. (a ", "2. (b ", "remove \"+\" from alternative 2"]);
}

#[test]
fn an_option_around_a_rule_that_can_be_empty_is_named() {
    says("s: [a] 'y'; a: 'x'?;", &["`a`, which can be empty"]);
}

#[test]
fn greedy_is_not_advised_where_lookahead_serves() {
    let error = error("#![lookahead = 4] s: l ',' ',' ',' ',' '.'; l: 'x' (',' ',' ',' ',' 'x')*;");
    assert!(error.contains("#![lookahead = 5]") && !error.contains("greedy"), "{error}");
}

#[test]
fn a_conflicts_example_is_the_start_of_a_valid_input() {
    let rules = "p: 'x' | '(' p ')'; v: 'x' | '1' | '(' v ')';";
    let error = error(&format!("#![lookahead = 4] s: p '=' v | v; {rules}"));
    let example = error.lines().nth(1).unwrap();
    assert!(example.matches(')').count() <= example.matches('(').count(), "{error}");
}

#[test]
fn nonassoc_holds_where_a_looser_operator_starts_alike() {
    let runtime = compile("e: #[nonassoc] e '<' 'a' e | e '<' 'b' e | 'n';").unwrap();
    assert!(runtime.parser.parse("n<bn<an<bn<an").is_ok());
    assert_eq!(runtime.parser.parse("n<bn<an<an").unwrap_err().span(), 8..9);
}

#[test]
fn an_empty_operand_does_not_yield_to_another_rule() {
    let rules = "#[greedy] l: () | l 'e' 'e' '!';";
    says(&format!("#![lookahead = 2] s: l 'd' | 'e' 'e'; {rules}"), &["lookahead = 3"]);
}

#[test]
fn merging_loses_nothing_that_lookahead_alone_could_tell() {
    let rules = "s: p 'a' | 'd' q; p: r r; r: 'b' | q q 'd' r; q: 'b' 'a';";
    assert!(compile(&format!("#![lookahead = 3] {rules}")).unwrap().parser.parse("bba").is_ok());
}

#[test]
fn a_soft_keyword_that_ends_a_rule_in_one_place_is_a_name_in_another() {
    let tokens = r#"token NAME = r"[a-z]"; soft "k";"#;
    let runtime = compile(&format!("{tokens} s: '1' l 'k' l | '2' l; l: NAME+;")).unwrap();
    let tree = |text| runtime.parser.parse(text).unwrap().sexp().to_string();
    assert_eq!(tree("1akb"), r#"(s "1" (l "a") "k" (l "b"))"#);
    assert_eq!(tree("2akb"), r#"(s "2" (l "a" "k" "b"))"#);
}

#[test]
fn no_kind_of_white_space_swallows_a_newline() {
    let runtime = compile(r#"indent; skip SPACE = r"\s+"; s: ("a" NEWLINE)*;"#).unwrap();
    for blank in [' ', '\x0b', '\u{a0}', '\u{3000}'] {
        assert!(runtime.parser.parse(&format!("a{blank}\na")).is_ok(), "{blank:?}");
    }
}

#[test]
fn empty_nodes_are_not_merged_without_end() {
    let grammar = "#![greedy] #![lookahead = 1] s: t+ (a t+)* a; a: 'c'? e | ('c' | t) e f;
        e: f | (); f: ('b' 'e')* | t t 'c'; t: 'd' 'a' | 'c' | 'd' ['b' f] 'd' => k;";
    let errors = compile(grammar).err().unwrap();
    assert!(errors[0].message.contains("conflict"), "{errors:?}");
}

/// The grammar with the usual effort, and with none.
fn with_each_effort(grammar: &str) -> [Runtime; 2] {
    let usual = Effort { search: 0, ..Effort::default() };
    let least = Effort { merges_recursion: usual.merges_recursion, ..NO_EFFORT };
    [usual, least].map(|effort| compile_with_effort(grammar, &[|_| true], effort).unwrap())
}

/// The tree of `text` or its error, which must not depend on the effort.
#[track_caller]
fn outcome(grammar: &str, text: &str) -> String {
    let [usual, bare] = with_each_effort(grammar).map(|it| match it.parser.parse(text) {
        Ok(tree) => tree.sexp().to_string().replace('"', ""),
        Err(error) => error.to_string().split(" (").next().unwrap().to_owned(),
    });
    assert_eq!(usual, bare);
    usual
}

#[test]
fn empty_nodes_do_not_multiply_the_readings() {
    let grammar = "#![greedy]
        r0: (r3* | x=r2) 'a' r2 | r1 'a' r0 | 'a' r2 | 'a';
        r1: (r0 | 'a')* | 'a' | 'a' 'a' r3 => k0;
        r2: [r3] | ('a' | r0) 'a' (r2 | r0 | r1);
        r3: 'a' | '!' | r0 ['a'];";
    for runtime in with_each_effort(grammar) {
        let error = runtime.parser.parse("aaaaaaa").err().map(|error| error.kind());
        assert_ne!(error, Some(ErrorKind::TooComplex));
    }
}

#[test]
fn lookahead_keeps_a_reading_that_a_later_test_stops() {
    let grammar = r#"token NAME = r"[a-z]"; soft "a"; s: "a" &ENDMARKER NAME | NAME;"#;
    assert_eq!(outcome(grammar, ""), "1:1: expected NAME or `a`, found end of input");
}

#[test]
fn a_test_may_stand_before_a_rule_with_a_function() {
    let grammar = "s: 'b' !@space t | 'b' 'c'; t: #[when(yes)] 'a' 'a' | 'a';";
    assert_eq!(outcome(grammar, "baa"), "(s b (t a a))");
    let grammar = "#[ordered] s: !@space 'b' s | 'a' s | 'a' | 'a' 'a' | #[when(yes)] 'c';";
    assert_eq!(outcome(grammar, "bac"), "(s b (s a (s c)))");
    let grammar = "s: #[when(yes)] 'a' [&('a' 'a' 'a') s 'b'];";
    assert_eq!(outcome(grammar, "aab"), "1:3: expected `a`, found `b`");
}

#[test]
fn order_does_not_keep_an_else_inside_where_that_ends_a_greedy_rule_early() {
    let grammar = "top: s 'z'; #[ordered] s: 'i' body ['e' s] | 'x'; #[greedy] body: s ['z'];";
    assert_eq!(outcome(grammar, "iixexz"), "(top (s i (body (s i (body (s x)))) e (s x)) z)");
}

#[test]
fn greed_counts_the_tighter_level_of_a_prefix_operator_that_has_two() {
    let grammar = "#[greedy] e: 'a' e | 'a' | t 'b' | #[right] e 'a' e | 'a' e; t: e 'a';";
    // In the other tree, `(e a (e a))` ends before an `a` that it could take on its tighter level.
    assert_eq!(outcome(grammar, "aaab"), "(e a (e (t (e a) a) b))");
}

#[test]
fn another_rule_does_not_free_a_greedy_operand_where_there_is_order() {
    let grammar = "#[greedy] #[ordered] e: 'a' e | t | 'b' | e '!'; t: 'a' e;";
    assert_eq!(outcome(grammar, "ab!"), "(e (e a (e b)) !)");
}

#[test]
fn a_loose_operator_does_not_hide_behind_a_tight_one() {
    let grammar = "#[ordered] e: e '^' e | e '*' e | e '!' | e '*' e ':' e | 'x';";
    assert_eq!(outcome(grammar, "x*x!^x"), "(e (e (e (e x) * (e x)) !) ^ (e x))");
    assert_eq!(outcome(grammar, "x*x!^x:x"), "(e (e x) * (e (e (e x) !) ^ (e x)) : (e x))");
}

#[test]
fn a_middle_operand_ends_as_soon_as_it_can_and_loses_no_input() {
    let grammar = "#[ordered] e: e '<' e | e 'b' e '&' e | e '&' e | e '|' e | 'x';";
    assert_eq!(outcome(grammar, "xbx&x&x"), "(e (e (e x) b (e x) & (e x)) & (e x))");
    assert_eq!(outcome(grammar, "xbx|x&x"), "(e (e x) b (e (e x) | (e x)) & (e x))");
    let grammar = "#[ordered] e: e 'b' e '&' e | #[nonassoc] e '<' e | e '&' e | 'x';";
    let tree = "(e (e x) < (e (e x) b (e (e x) & (e (e x) < (e x))) & (e x)))";
    assert_eq!(outcome(grammar, "x<xbx&x<x&x"), tree);
}

#[test]
fn a_greedy_rule_does_not_end_early_where_a_test_bars_its_way() {
    let grammar =
        "#[ordered] s: l t 'b' | 'a' 'b'; #[greedy] l: 'a' [@space 'b'] | 'a' t 'c'; t: ();";
    assert_eq!(outcome(grammar, "ab"), "(s (l a) (t) b)");
    let grammar = "#[ordered] s: o t 'b' | t 'b'; #[greedy] o: [@space 'b']; t: ();";
    assert_eq!(outcome(grammar, "b"), "(s (o) (t) b)");
}

#[test]
fn an_empty_node_that_needs_a_test_is_made_where_that_holds() {
    let grammar = r#"token NAME = r"[a-z]"; soft "a"; #[ordered] s: NAME | "b" s s | &"a";"#;
    assert_eq!(outcome(grammar, "bba"), "(s b (s b (s) (s)) (s a))");
}

#[test]
fn an_outer_operator_gets_the_tail_that_it_needs() {
    let grammar = "#[ordered] e: #[nonassoc] e '~' e ['^' 'x'] | 'x';";
    assert_eq!(outcome(grammar, "x~x~x^x"), "(e (e x) ~ (e (e x) ~ (e x)) ^ x)");
}

#[test]
fn an_ambiguity_is_not_lost_with_a_deeper_one_that_order_settles() {
    let grammar = "#[ordered] s: 'a' | t; t: 'a'* | 'a' s;";
    assert!(outcome(grammar, "aa").contains("two trees"));
}

#[test]
fn of_two_children_as_long_the_first_written_wins_before_empty_nodes_too() {
    let rest = "e: o | 'a' o; o: ();";
    assert_eq!(outcome(&format!("#[ordered] s: ['a'] e; {rest}"), "a"), "(s a (e (o)))");
    assert_eq!(outcome(&format!("#[ordered] s: (e | 'a' o); {rest}"), "a"), "(s (e a (o)))");
    assert_eq!(outcome("#[ordered] s: ['a'] e; e: () | 'a' e;", "a"), "(s a (e))");
    assert_eq!(outcome("#[ordered] s: (p o | t); t: p o; p: (); o: ();", ""), "(s (p) (o))");
}

#[test]
fn a_prefix_operator_on_two_levels_is_the_looser_one() {
    let grammar = "#[ordered] e: '-' e => tight | '!' e | e '?' | '-' e => loose | 'x';";
    assert_eq!(outcome(grammar, "!-x?"), "(e ! (loose - (e (e x) ?)))");
}

#[test]
fn ending_an_operand_is_no_better_if_the_next_one_exceeds_its_bound_instead() {
    let grammar = "#[ordered] e: 'c' e ['b' 'z'] | e 'b' | 'x';";
    assert_eq!(outcome(grammar, "ccxbbz"), "(e c (e c (e (e x) b) b z))");
    let grammar = "e: 'c' e ['b' 'z'] | e 'b' | 'x';";
    assert!(outcome(grammar, "ccxbbz").contains("two trees"));
}

#[test]
fn a_greedy_operand_goes_on_even_if_its_operator_then_needs_the_tail() {
    let grammar = "#[greedy] #[ordered] e: 'x' | e '?' e ':' e | e '?' e ['!'];";
    assert_eq!(outcome(grammar, "x?x?x!"), "(e (e x) ? (e (e x) ? (e x)) !)");
}

#[test]
fn a_rule_that_begins_like_a_prefix_operator_does_not_widen_its_operand() {
    let rest = "#[greedy] e: '-' e | e '+' e | 'x';";
    let tree = outcome(&format!("#[ordered] s: e | '-' e; {rest}"), "-x+x");
    assert_eq!(tree, "(s (e (e - (e x)) + (e x)))");
    let tree = outcome(&format!("#[ordered] s: '(' t | '(' '-' e; t: e; {rest}"), "(-x+x");
    assert_eq!(tree, "(s ( (t (e (e - (e x)) + (e x))))");
}

#[test]
fn a_plan_leads_out_of_an_operand_that_only_left_recursion_can_take() {
    says("e: e '+' e | call | 'x'; call: e '!';", &["two trees"]);
    says("s: e 'd'; e: e 'b' e | | s;", &["two trees"]);
}

#[test]
fn an_invalid_token_ends_at_the_same_place_in_a_short_text_and_in_a_long_one() {
    let runtime = compile(r#"token ODD = r"[ab]+c"; s: ("a" | ODD)*;"#).unwrap();
    let span = |text: &str| runtime.parser.parse(text).unwrap_err().span();
    assert_eq!([span("abbbb"), span(&format!("abbbb{}", "?".repeat(300)))], [1..3, 1..3]);
}

#[test]
fn order_keeps_the_precedence_of_an_operand_that_could_start_another_rule() {
    let grammar = "#[ordered] e: e '~' e ['^' 'x'] | e '&' e | call | 'x'; call: e '!';";
    assert_eq!(outcome(grammar, "x~x&x~x^x"), "(e (e (e x) ~ (e x)) & (e (e x) ~ (e x) ^ x))");
}

#[test]
fn so_does_greed_and_so_does_no_preference_at_all() {
    let rules = "e: e '~' e ['^' 'x'] | e '&' e | call | 'x'; call: e '!';";
    for marks in ["", "#[greedy]", "#[greedy] #[ordered]"] {
        let tree = outcome(&format!("{marks} {rules}"), "x~x&x~x^x");
        assert_eq!(tree, "(e (e (e x) ~ (e x)) & (e (e x) ~ (e x) ^ x))");
    }
}

#[test]
fn a_yes_shuts_out_nothing_in_a_rule_that_only_began_alike() {
    let grammar = "s: p | q; p: 'k' (a | b); q: 'k' 'x' '3'; a: #[when(yes)] 'x' '1'; b: 'x' '2';";
    assert_eq!(outcome(grammar, "kx1"), "(s (p k (a x 1)))");
    assert_eq!(outcome(grammar, "kx3"), "(s (q k x 3))");
    assert_eq!(outcome(grammar, "kx2"), "1:3: expected `3` or `1`, found `2`");
}

#[test]
fn rules_that_began_alike_each_ask_their_own_functions() {
    let grammar = "s: p | q; p: 'k' a '1'; q: 'k' b '2';
        a: #[when(yes)] 'x' => asked | 'x'; b: #[when(no)] 'x' => barred | #[when(yes)] 'x' => second | 'x';";
    const GUARDS: &[Guard] = &[|_| true, |_| false, |_| true];
    let parser = compile_with(grammar, GUARDS).unwrap().parser;
    let tree = |text| parser.parse(text).unwrap().sexp().to_string().replace('"', "");
    assert_eq!([tree("kx1"), tree("kx2")], ["(s (p k (asked x) 1))", "(s (q k (second x) 2))"]);
}

#[test]
fn of_two_labellings_the_one_that_its_own_alternative_writes_first_wins() {
    let labels = |grammar: &str, text| {
        let runtime = compile(grammar).unwrap();
        format!("{:?}", Shape::typed(&runtime, runtime.parser.parse(text).unwrap().ast()))
    };
    assert_eq!(labels("#[ordered] s: 'b' y='a' | [x='a'] [y='a'];", "a"), "(s x='a')");
    let grammar = "#[ordered] s: 'a' 'a' | keen<'a'>* 'a' x=('a' 'a')*; #[greedy] keen<X>: X;";
    assert_eq!(labels(grammar, "aaa"), "(s 'a' 'a' 'a')");
}

#[test]
fn staying_empty_counts_even_where_there_is_no_other_move() {
    let grammar = "e: e 'c' e | list 'a' | 'c'; #[greedy] list: 'c'* | e;";
    assert_eq!(outcome(grammar, "cca"), "(e (list c c) a)");
    assert_eq!(outcome(grammar, "a"), "(e (list) a)");
}

#[test]
fn an_operator_is_no_favourite_over_another_rule_of_its_cycle() {
    let grammar = "#![leftmost] e: f | e 'b' e; f: e 'b' | 'a' | 'b';";
    assert_eq!(outcome(grammar, "abb"), "(e (f (e (f (e (f a)) b)) b))");
}
