//! The push parser.

use pgen::{PushParser, Start, Status};

use crate::indent::blocks;
use crate::lookahead::guarded;
use crate::{lang, sorted};

pub fn fed<S: Start>(parser: pgen::Parser<S>, text: &str) -> PushParser<S::Grammar> {
    let mut push = parser.push();
    for token in parser.tokens(text) {
        push.feed(token.kind(), token.text());
    }
    push
}

#[test]
fn it_knows_complete_from_unfinished_and_wrong() {
    let status = |text| fed(lang::Parser::new(), text).status();
    assert_eq!(["", "a; // x", "let a = (1);"].map(status), [Status::Complete; 3]);
    assert_eq!(["let", "a; f(1,", "a + 1"].map(status), [Status::Unfinished; 3]);
    assert_eq!(["let 1", "a); b;", "a €"].map(status), [Status::Wrong; 3]);
}

#[test]
fn it_says_what_may_come_next() {
    let expected = |text| sorted(fed(lang::Parser::new(), text).expected());
    assert_eq!(expected("let"), "NAME");
    assert_eq!(expected("f(1,"), r#""(" ")" "-" NAME NUMBER"#);
    assert_eq!(expected("a;"), r#""(" "-" "let" NAME NUMBER end of input"#);
    assert_eq!(expected("let a 1 + 2"), r#""=""#, "it stays before the wrong token");
}

#[test]
fn a_clone_goes_its_own_way() {
    let mut parser = fed(lang::Parser::new(), "f(1");
    let mut other = parser.clone();
    assert!(!other.feed(lang::Token::Semicolon, ";") && !other.feed(lang::Token::RParen, ")"));
    assert!(parser.feed(lang::Token::RParen, ")") && parser.feed(lang::Token::Semicolon, ";"));
    assert_eq!((parser.status(), other.status()), (Status::Complete, Status::Wrong));
}

#[test]
fn a_token_is_wrong_at_once_even_while_a_decision_waits() {
    pgen::grammar! { mod g; s: list "," "," "."; list: "x" ("," "," "x")*; }
    assert_eq!(sorted(fed(g::Parser::new(), "x,,").expected()), r#""." "x""#);
    assert!(!fed(g::Parser::new(), "x,").feed(g::Token::X, "x"));
    assert_eq!(fed(g::Parser::new(), "x,,x,,.").status(), Status::Complete);
}

#[test]
fn functions_wait_for_the_tokens_that_they_ask_for() {
    let status = |text| fed(guarded::Parser::new(), text).status();
    assert_eq!(["a<T>", "a<b", "(x)", "(x) => y", "(T) y"].map(status), [Status::Complete; 5]);
    assert_eq!(["a<T", "a<b>", "(T)", "(x"].map(status), [Status::Unfinished; 4]);
    assert_eq!(status("(x) y"), Status::Wrong);
}

#[test]
fn a_grammar_may_ask_for_the_end_of_input() {
    let status = |text| fed(blocks::Parser::new(), text).status();
    assert_eq!(["a:\n b\n", "a:\n"].map(status), [Status::Complete, Status::Unfinished]);
    assert_eq!(status("a (\n"), Status::Unfinished);
}

#[test]
fn nothing_comes_after_the_end_of_input() {
    let mut parser = fed(lang::Parser::new(), "a;");
    assert!(parser.feed(lang::Token::Endmarker, ""));
    assert_eq!(
        (parser.status(), sorted(parser.expected())),
        (Status::Complete, "end of input".into())
    );
    assert!(!parser.feed(lang::Token::Name, "b"));
    assert!(!fed(lang::Parser::new(), "a").feed(lang::Token::Endmarker, ""));
}

#[test]
fn it_keeps_the_depth_limit() {
    let status = |text| fed(lang::Parser::new().max_depth(3), text).status();
    assert_eq!(["(1);", "((((((1"].map(status), [Status::Complete, Status::TooDeep]);
}

#[test]
fn the_next_character_says_which_name_a_soft_keyword_is() {
    pgen::grammar! {
        mod g;
        soft "on";
        token LABEL = r"[a-z]+(?=:)";
        token NAME = r"[a-z]+";
        skip SPACE = " ";
        s: LABEL ":" "1" | NAME ":" "2" | "on" "!";
    }
    for (text, is_valid) in [("on:1", true), ("on :2", true), ("on:2", false), ("on :1", false)] {
        let is_complete = fed(g::Parser::new(), text).status() == Status::Complete;
        assert_eq!((g::parse(text).is_ok(), is_complete), (is_valid, is_valid), "{text}");
    }
}
