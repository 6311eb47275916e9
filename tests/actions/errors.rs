//! What `build` gives when the input or an action fails.

use std::error::Error;
use std::num::ParseIntError;

use pgen::ErrorKind;

pgen::grammar! {
    mod sums;
    token N = r"[0-9]+";
    skip SPACE = r"\s+";
    context seen: Vec<u8>;

    sum -> u8: l=sum "+" r=sum => { l.checked_add(r).ok_or("too large")? }
        | "(" sum ")"
        | "?" hole
        | n=N => { let n = n.parse()?; seen.push(n); n };
    hole -> u8: => { return Err("a hole".into()) };
}

fn fail(text: &str) -> (sums::Error, Vec<u8>) {
    let mut seen = Vec::new();
    (sums::build(text, &mut seen).unwrap_err(), seen)
}

#[test]
fn an_error_of_an_action_has_the_place_of_its_node() {
    let (error, _) = fail("1 +\n (200 + 100) + 2");
    assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 6..15));
    assert_eq!(error.to_string(), "2:3: too large");
    assert_eq!((error.found(), error.expected().len(), error.hint()), (None, 0, None));
    assert_eq!(fail("(?  )").0.span(), 2..2);
}

#[test]
fn its_source_survives_a_clone() {
    let error = fail("256").0.clone();
    assert!(error.source().unwrap().is::<ParseIntError>());
    assert!(fail("+").0.source().is_none());
}

#[test]
fn the_first_error_ends_the_actions() {
    let (error, seen) = fail("1 + 256 + 2 + + 3");
    assert_eq!((error.kind(), seen), (ErrorKind::Action, vec![1]));
    let (error, seen) = fail("1 + + 256");
    assert_eq!((error, seen), (sums::parse("1 + + 256").unwrap_err(), vec![1]));
}

#[test]
fn the_settings_of_a_parser_hold() {
    let parser = sums::Parser::new().max_depth(3);
    assert_eq!(parser.build("(1)", &mut Vec::new()), Ok(1));
    assert_eq!(parser.build("((((1))))", &mut Vec::new()).unwrap_err().kind(), ErrorKind::TooDeep);
}

#[test]
fn an_error_can_cross_threads_and_panics() {
    fn can<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(error: T) -> T {
        error
    }
    let error = can(fail("256").0);
    assert_eq!(std::thread::spawn(move || error.span()).join().unwrap(), 0..3);
}

#[test]
fn a_function_sees_past_text_that_is_no_token() {
    pgen::grammar! {
        mod g;
        context log: Vec<&'static str>;
        s -> (): #[when(has_bang)] loud "b" "!" | quiet "b" "c";
        loud -> (): "a" => { log.push("loud") };
        quiet -> (): "a" => { log.push("quiet") };
    }
    fn has_bang(mut coming: g::Lookahead<'_>) -> bool {
        coming.any(|token| token.text() == "!")
    }
    let mut log = Vec::new();
    assert_eq!(g::build("ab?!", &mut log).unwrap_err().span(), 2..3);
    assert_eq!(log, ["loud"]);
}

#[test]
fn an_error_of_an_action_counts_only_if_the_token_after_its_node_is_right() {
    assert_eq!(fail("256 + +").0.kind(), ErrorKind::Action);
    for text in ["256 )", "256 1", "(256", "256 §"] {
        assert_eq!(fail(text).0, sums::parse(text).unwrap_err());
    }
}
