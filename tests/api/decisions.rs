//! Choices that no table makes, and the preferences that pick one of several trees.

use pgen::{Element, ErrorKind, Status};

use crate::push::fed;
use crate::sink::gets_the_tree;
use crate::{check, on_small_stack, sorted};

pgen::grammar! {
    mod rivals;
    s: left "=" | right "!";
    left: "(" left ")" | "x" | left "." "x";
    right: "(" right ")" | "x" | "1";
}

pgen::grammar! {
    mod dangling;
    #[ordered]
    s: "i" s | "i" s "e" s | "x";
}

pgen::grammar! {
    mod words;
    token WORD = r"[a-z]+";
    skip SPACE = " ";
    s: first last ".";
    first: WORD+;
    last: WORD WORD WORD WORD WORD;
}

#[test]
fn rules_that_look_alike_are_told_apart_by_what_follows() {
    check(
        rivals::Parser::new(),
        &[
            ("((x))=", "(s (left ( (left ( (left x) )) )) =)"),
            ("((x))!", "(s (right ( (right ( (right x) )) )) !)"),
            ("((x).x)!", "1:8: expected `=` or `.`, found `!`"),
            ("((1))=", "1:6: expected `!`, found `=`"),
        ],
    );
}

#[test]
fn a_list_ends_wherever_the_rest_fits() {
    check(
        words::Parser::new(),
        &[
            ("a b c d e f.", "(s (first a) (last b c d e f) .)"),
            ("a b c d e f g h.", "(s (first a b c) (last d e f g h) .)"),
            ("a b c d e.", "1:10: expected WORD, found `.`"),
        ],
    );
}

#[test]
fn greedy_loses_no_input() {
    pgen::grammar! {
        mod g;
        s: list ["a" "a" "a" "a" "a" "!"] ".";
        #[greedy]
        list: "a"+;
    }
    check(
        g::Parser::new(),
        &[
            ("aaaaaaa.", "(s (list a a a a a a a) .)"),
            ("aaaaaaa!.", "(s (list a a) a a a a a ! .)"),
        ],
    );
}

#[test]
fn an_operand_that_is_not_the_last_takes_any_operator() {
    pgen::grammar! {
        mod g;
        #[ordered]
        e: e "~" e ["^" e] | e "&" e | "x";
    }
    check(
        g::Parser::new(),
        &[
            ("x~x&x", "(e (e (e x) ~ (e x)) & (e x))"),
            ("x~x&x^x", "(e (e x) ~ (e (e x) & (e x)) ^ (e x))"),
        ],
    );
}

#[test]
fn the_earlier_alternative_is_preferred_from_the_outside() {
    check(
        dangling::Parser::new(),
        &[("iixex", "(s i (s i (s x) e (s x)))"), ("iixexex", "(s i (s i (s x) e (s x)) e (s x))")],
    );
}

#[test]
fn deep_choices_use_no_stack_and_stay_within_the_budget() {
    on_small_stack(|| {
        let depth = 9_000;
        let nested = format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
        for (end, wanted) in [("=", rivals::Rule::Left), ("!", rivals::Rule::Right)] {
            let text = format!("{nested}{end}");
            let tree = rivals::parse(&text).unwrap();
            assert!(
                matches!(tree.root().children().next(), Some(Element::Node(it)) if it.kind() == wanted)
            );
        }
        assert_eq!(rivals::parse(&format!("{nested}x")).unwrap_err().span().start, nested.len());

        let chain = format!("{}x{}", "i".repeat(depth), "ex".repeat(depth / 2));
        assert_eq!(
            dangling::parse(&chain).unwrap().root().children().count(),
            2,
            "no `e` is left for it"
        );
        assert!(words::parse(&format!("{}.", "a ".repeat(depth))).is_ok());
    });
}

#[test]
fn readings_that_multiply_for_ever_are_an_error() {
    pgen::grammar! {
        mod g;
        #[ordered]
        s: "x" s s | "x" s | "x";
    }
    assert!(g::parse("xxxxxxxxxxxx").is_ok());
    let text = "x".repeat(5000);
    let error = g::parse(&text).map(|_| ()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooComplex);
}

#[test]
fn a_sink_sees_only_the_reading_that_wins() {
    gets_the_tree(rivals::Parser::new(), "((x).x)=");
    gets_the_tree(dangling::Parser::new(), "iiixexex");
    gets_the_tree(words::Parser::new(), "a b c d e f g h i j k.");
}

#[test]
fn the_push_parser_answers_while_a_choice_is_open() {
    let after = |text| fed(words::Parser::new(), text);
    assert_eq!(sorted(after("a b c d e").expected()), "WORD");
    assert_eq!(sorted(after("a b c d e f").expected()), r#""." WORD"#);
    let status = ["a b c d e f g", "a b c d e f g.", "a b."].map(|text| after(text).status());
    assert_eq!(status, [Status::Unfinished, Status::Complete, Status::Wrong]);
}

#[test]
fn rules_may_start_with_each_other() {
    pgen::grammar! {
        mod g;
        e: field | call | "x";
        field: e "." "f";
        call: e "(" ")";
    }
    check(g::Parser::new(), &[("x.f()", "(e (call (e (field (e x) . f)) ( )))")]);
}

#[test]
fn operators_of_one_level_keep_their_kinds() {
    pgen::grammar! {
        mod g;
        e: e "+" e => add | #[same_level] e "-" e => sub | "x" => x;
    }
    check(g::Parser::new(), &[("x-x+x-x", "(sub (add (sub (x x) - (x x)) + (x x)) - (x x))")]);
}
