//! `build_recovering`, `@error`, and errors with a place of their own.

use std::ops::Range;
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

/// The nodes that have been given to an action, each as its rule and its span.
#[derive(Default, Debug, PartialEq)]
struct Calls(Vec<String>);

impl Calls {
    /// An action fails for some of the spans, so that handlers fail too.
    fn node(
        &mut self,
        rule: &str,
        span: Range<usize>,
        children: Vec<String>,
    ) -> Result<String, &'static str> {
        self.0.push(format!("{rule} {span:?}"));
        match (span.start * 7 + span.end + rule.len()) % 23 {
            0 => Err("unlucky"),
            _ => Ok(format!("({rule} {span:?} {})", children.join(" "))),
        }
    }
}

pgen::grammar! {
    mod nested;
    context calls: Calls;
    token N = "n";
    skip SPACE = r" +";

    file -> String: all=item* => { calls.node("File", span, all)? };
    item -> String:
        | all=marks all=sum all=marks ";" => { calls.node("Item", span, all)? }
        | "{" all=item* "}"               => { calls.node("Item", span, all)? }
        | @error                          => { calls.node("error", span, vec![])? };
    marks -> String: "!"* => { calls.node("Marks", span, vec![])? };
    sum -> String: all=term ("+" all=term)* => { calls.node("Sum", span, all)? };
    term -> String:
        | all=atom => { calls.node("Term", span, vec![all])? }
        | @error   => { calls.node("error", span, vec![])? };
    atom -> String:
        | N               => { calls.node("Atom", span, vec![])? }
        | "(" all=sum ")" => { calls.node("Atom", span, vec![all])? };
}

/// The value of `node` as the manual defines it.
fn value_of(node: nested::Node<'_>, calls: &mut Calls) -> Option<String> {
    let (rule, mut children) = (format!("{:?}", node.kind()), Vec::new());
    let is_sound = node.children().all(|child| match child.as_node() {
        Some(inner) => value_of(inner, calls).map(|value| children.push(value)).is_some(),
        None => !child.as_token().unwrap().is_missing(),
    });
    let own = is_sound.then(|| calls.node(&rule, node.span(), children).ok()).flatten();
    let has_handler = ["Item", "Term"].contains(&&*rule);
    own.or_else(|| has_handler.then(|| calls.node("error", node.span(), vec![]).ok())?)
}

#[test]
fn the_value_and_the_calls_are_those_of_the_recovered_tree() {
    let words = [
        "n;",
        "n + n;",
        "! n !;",
        "(n + (n));",
        "{",
        "}",
        "{ n; }",
        "n",
        "(",
        ")",
        "+",
        ";",
        "?",
        " ",
    ];
    let (mut seed, mut handled) = (1_u32, 0);
    let mut random = |below: usize| {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 8) as usize % below
    };
    for _ in 0..5000 {
        let text = String::from_iter((0..random(9)).map(|_| words[random(words.len())]));
        let (mut calls, mut wanted_calls) = (Calls::default(), Calls::default());
        let (value, _) = nested::Parser::new().build_recovering(&text, &mut calls);
        let wanted = value_of(nested::recover(&text).0.root(), &mut wanted_calls);
        handled += usize::from(value.as_ref().is_some_and(|it| it.contains("error")));
        assert_eq!((value, calls), (wanted, wanted_calls), "input {text:?}");
    }
    assert!(handled > 1000, "only {handled} values have an error in them");
}
