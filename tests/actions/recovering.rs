//! `build_recovering`, `@error`, and errors with a place of their own.

use std::rc::Rc;

use pgen::ErrorKind;

/// What the actions have been given, and a count of the values that are alive.
#[derive(Default)]
struct Log(Vec<String>, Rc<()>);

pgen::grammar! {
    mod lang;
    context log: Log;
    token N = r"[0-9]+";
    skip SPACE = " ";

    file -> Vec<String>: "<" all=statement* ">" => { all };
    statement -> String:
        | "let" l=byte "=" r=byte ";" => { format!("{}={}", l.0, r.0) }
        | "{" all=statement* "}"      => { format!("{{{}}}", all.join(" ")) }
        | @error => { if span.len() > 20 { Err("too long")? } format!("{span:?}") };
    byte -> (u8, Rc<()>): n=N => { log.0.push(n.to_owned()); (n.parse()?, log.1.clone()) };
}

/// The value, the kinds of the errors, and the numbers that an action has seen.
fn outcome(text: &str) -> (Option<String>, Vec<ErrorKind>, String) {
    let mut log = Log::default();
    let (value, errors) = lang::Parser::new().build_recovering(text, &mut log);
    assert_eq!(Rc::strong_count(&log.1), 1, "a value has not been dropped");
    let syntax = errors.iter().filter(|it| it.kind() != ErrorKind::Action);
    assert!(syntax.eq(&lang::recover(text).1));
    (value.map(|it| it.join(" ")), errors.iter().map(|it| it.kind()).collect(), log.0.join(" "))
}

#[test]
fn an_error_goes_to_the_nearest_handler() {
    use ErrorKind::{Action, UnexpectedToken};
    let some = |text: &str| Some(text.to_owned());
    assert_eq!(outcome("<let 1=2;>"), (some("1=2"), vec![], "1 2".into()));
    assert_eq!(
        outcome("<let 1=; {let 300=4; let 5=6;}>"),
        (some("1..8 {10..20 5=6}"), vec![UnexpectedToken, Action], "1 300 5 6".into())
    );
    assert_eq!(outcome("<let 1=2 ?; let 3=4;>").0, some("1=2 3=4"));
}

#[test]
fn a_handler_that_fails_passes_the_error_on() {
    let text = "<let 1=2; let 3=4444444444444444444;>";
    assert_eq!(
        outcome(text),
        (None, vec![ErrorKind::Action; 2], "1 2 3 4444444444444444444".into())
    );
}

#[test]
fn there_is_no_value_without_a_handler() {
    assert_eq!(outcome("<let 1=2;"), (None, vec![ErrorKind::UnexpectedToken], "1 2".into()));
}

#[test]
fn an_error_can_have_a_place_of_its_own() {
    pgen::grammar! {
        mod g;
        line -> (): "\n" "=" "x" "\n" => { Err(pgen::at(span.start + 2..span.end - 1, "unknown"))? };
    }
    let error = g::build("\n=x\n").unwrap_err();
    assert_eq!((error.span(), error.to_string()), (2..3, "2:2: unknown".to_owned()));
    let later = pgen::at(2..3, "unknown").render("f", "\n=x\n").to_string();
    assert_eq!(later, error.render("f", "\n=x\n").to_string());
    for span in [1..2, 9..99, usize::MAX..usize::MAX] {
        assert!(pgen::at(span, "far").render("f", "é").to_string().starts_with("error: far"));
    }
}
