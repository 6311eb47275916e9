//! Errors without hints, and what an error costs.

use pgen::{Error, ErrorKind, Grammar, Lexeme, Parser, Sink, Start};

use crate::errors::config;
use crate::indent::blocks;

pgen::grammar! {
    mod sums;
    token N = r"[0-9]+";
    skip SPACE = " ";
    sum -> u32: l=sum "+" r=sum => { l + r } | "(" sum ")" | n=N => { n.parse()? };
}

struct Nothing;

impl<G: Grammar> Sink<G> for Nothing {
    type Mark = ();

    fn mark(&mut self) {}
    fn token(&mut self, _: Lexeme<'_, G>) {}
    fn node(&mut self, _: G::Rule, (): ()) {}
}

/// The error of each call that gives only the first.
fn first_errors(parser: sums::Parser, text: &str) -> [sums::Error; 5] {
    let tokens = || sums::tokens(text).map(|it| (Ok::<_, ()>(it.kind()), it.span()));
    [
        parser.parse(text).unwrap_err(),
        parser.parse_tokens(text, tokens()).unwrap_err(),
        parser.parse_into(text, &mut Nothing).unwrap_err(),
        parser.build(text).unwrap_err(),
        parser.build_tokens(text, tokens()).unwrap_err(),
    ]
}

#[test]
fn every_call_leaves_out_the_hint_and_nothing_else() {
    let (bare, message) =
        (sums::Parser::new().hints(false), "expected `+` or `)`, found end of input");
    for error in first_errors(bare, "1 + (2") {
        assert_eq!(error.to_string(), format!("1:7: {message}"));
        assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedToken, 6..6));
        assert!(error.expected().eq([sums::Token::Plus, sums::Token::RParen]));
        assert_eq!((error.hint(), error.unclosed()), (None, None));
    }
    for error in first_errors(bare.hints(true), "1 + (2") {
        assert_eq!((error.message(), error.unclosed()), (message, Some(4..5)));
    }
}

#[test]
fn recovery_repairs_either_way() {
    let (tree, errors) = sums::Parser::new().hints(false).recover("(1 + ) + 2 3");
    let (usual_tree, usual_errors) = sums::recover("(1 + ) + 2 3");
    assert_eq!((format!("{tree:?}"), &errors), (format!("{usual_tree:?}"), &usual_errors));
    assert_eq!(errors.len(), 2);
}

pgen::grammar! {
    mod ends;
    block: "{" "x" (";" | ENDMARKER) "}";
}

pgen::grammar! {
    mod empties;
    s: "(" pair none ")" | "[" pair none "]";
    pair: "a" "b" "c"?;
    none: "n"?;
}

#[test]
fn moves_that_a_wrong_token_has_led_to_are_taken_back() {
    for has_hints in [false, true] {
        let error = sums::Parser::new().hints(has_hints).parse("1 + (2 + 3))").unwrap_err();
        assert_eq!(error.message(), "expected `+` or end of input, found `)`");
        let error = ends::Parser::new().hints(has_hints).parse("{x").unwrap_err();
        assert_eq!(error.message(), "expected `;`, found end of input");
        let error = empties::Parser::new().hints(has_hints).parse("(ab]").unwrap_err();
        assert_eq!(error.message(), "expected `)`, `c` or `n`, found `]`");
        let error = sums::Parser::new().hints(has_hints).max_depth(2).parse("(((1)))").unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::TooDeep, 2..3));
    }
}

#[test]
fn a_message_is_the_same_whenever_it_is_read() {
    for length in 1..60 {
        let name = "é".repeat(length / 2) + &"e".repeat(length % 2);
        let error = config::parse(&format!("a = {name};")).unwrap_err();
        let copy = error.clone();
        let message = std::thread::spawn(move || copy.message().to_owned()).join().unwrap();
        assert_eq!(message, format!("expected a value, found `{name}`"));
        assert_eq!((error.message(), error.clone().message()), (&*message, &*message));
    }
}

/// Checks that the first error of `start` and very many of `line` takes little memory.
fn check_early_error<S: Start>(parser: Parser<S>, start: &str, line: &str) {
    let text = start.to_owned() + &line.repeat(16_000_000 / line.len());
    let short = start.to_owned() + &line.repeat(2_000);
    for parser in [parser, parser.hints(false)] {
        let mut errors: [Option<Error<_>>; 2] = [None, None];
        let counted = allocation_counter::measure(|| {
            errors = [parser.parse(&text).err(), parser.parse_into(&text, &mut Nothing).err()];
        });
        // The tokens alone would take over 60 MB, and an index of the lines 1.5 MB.
        assert!(counted.bytes_max < 1_000_000, "{start:?} with {parser:?}: {counted:?}");
        assert_eq!(errors, [(); 2].map(|()| Some(parser.parse(&short).unwrap_err())));
    }
    assert_eq!(parser.recover(&short).1.first(), parser.parse(&short).err().as_ref());
}

#[test]
fn an_early_error_costs_the_same_however_much_follows() {
    for start in ["a = ;", "] a = 1;", "a = [1 2];", "a = 'open\n", "§", "a = [[[[1; "] {
        check_early_error(config::Parser::new(), start, "b = [1, 2];\n");
    }
    // No repair helps here, and here one keeps a bracket open to the end.
    check_early_error(config::Parser::new(), "a = ", "] ");
    check_early_error(config::Parser::new(), "a = [[1, , ", "[2], ");
    for start in ["a )\n", "a (b\n", "a\n  b\n"] {
        check_early_error(blocks::Parser::new(), start, "c:\n  d (e)\n");
    }
}

#[test]
fn a_bracket_that_closes_out_of_sight_is_not_called_unclosed() {
    let lines = "b\n".repeat(2_000);
    let error = blocks::parse(&format!("a (\nb\nb :\n{lines})\n")).unwrap_err();
    assert_eq!((error.line(), error.hint()), (3, Some("remove `:`")));
    let error = blocks::parse(&format!("a (\nb\nb :\n  b\n{lines}")).unwrap_err();
    assert_eq!((error.line(), error.unclosed()), (3, Some(2..3)));
}

#[test]
fn a_hint_that_sees_no_end_opens_no_bracket() {
    pgen::grammar! { mod g; s: item*; item: "x" | "[" item* "]" | "-" "[" item* "]"; }
    // With `[` after the `-`, all would parse but the end of input.
    let text = format!("-x{}", "[]".repeat(2_000));
    assert_eq!(g::parse(&text).unwrap_err().hint(), Some("remove `x`"));
}

#[test]
fn the_tree_has_the_repair_that_only_the_end_shows_to_be_right() {
    pgen::grammar! { mod g; s: item*; item: "x" | "-" item | "[" item* "]"; }
    let text = format!("[-]{}]", "[]".repeat(2_000));
    let (tree, errors) = g::recover(&text);
    assert_eq!(errors, [g::parse(&text).unwrap_err()]);
    assert_eq!(tree.root().children().count(), 1);
}
