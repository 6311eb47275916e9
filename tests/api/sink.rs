//! Parsing into a sink.

use pgen::{Grammar, Lexeme, Sink, Start};
use rowan::{Checkpoint, GreenNodeBuilder, SyntaxKind};

use crate::indent::blocks;
use crate::lang;
use crate::lookahead::guarded;

/// Keeps each token and finished node in the form of `sexp`, less the quotes.
#[derive(Default)]
struct Sexp(Vec<String>);

impl<G: Grammar> Sink<G> for Sexp {
    type Mark = usize;

    fn mark(&mut self) -> usize {
        self.0.len()
    }

    fn token(&mut self, token: Lexeme<'_, G>) {
        let kind = format!("{:?}", token.kind()).to_uppercase();
        match &*kind {
            _ if token.is_trivia() => {}
            "NEWLINE" | "INDENT" | "DEDENT" | "ENDMARKER" => self.0.push(kind),
            _ => self.0.push(token.text().to_owned()),
        }
    }

    fn node(&mut self, kind: G::Rule, start: usize) {
        let children: String = self.0.drain(start..).map(|child| format!(" {child}")).collect();
        self.0.push(format!("({kind}{children})"));
    }
}

#[track_caller]
pub fn gets_the_tree<S: Start>(parser: pgen::Parser<S>, text: &str) {
    let mut sink = Sexp::default();
    parser.parse_into(text, &mut sink).unwrap();
    assert_eq!(sink.0, [crate::outcome(parser.parse(text))]);
}

#[test]
fn a_sink_gets_the_tree_that_parse_builds() {
    pgen::grammar! {
        mod merged;
        s: (a | b)* gap;
        a: gap flag* "a";
        b: gap flag* "b";
        flag: "!";
        gap: "_"?;
    }
    gets_the_tree(lang::Parser::new(), "");
    gets_the_tree(lang::Parser::new(), &"let a = -f(1, 2)(3) ^ 4 * (5); b = c; // x\n".repeat(500));
    gets_the_tree(blocks::Parser::new(), &"a:\n  b (c\n)\n  d:\n   e\n # x\n".repeat(500));
    gets_the_tree(guarded::Parser::new(), "((T) (x) => a<b<T>)");
    gets_the_tree(guarded::Parser::new(), "a");
    gets_the_tree(merged::Parser::new(), "!!!!!b_!a_");
}

#[test]
fn the_error_is_that_of_parse() {
    let error = lang::Parser::new().parse_into("a; b c;", &mut Sexp::default());
    assert_eq!(error.err(), lang::parse("a; b c;").err());
}

#[test]
fn a_rowan_tree_can_be_built() {
    struct Rowan(GreenNodeBuilder<'static>);
    impl Sink<lang::Grammar> for Rowan {
        type Mark = Checkpoint;

        fn mark(&mut self) -> Checkpoint {
            self.0.checkpoint()
        }

        fn token(&mut self, token: lang::Lexeme<'_>) {
            self.0.token(SyntaxKind(token.kind() as u16), token.text());
        }

        fn node(&mut self, kind: lang::Rule, start: Checkpoint) {
            self.0.start_node_at(start, SyntaxKind(kind as u16));
            self.0.finish_node();
        }
    }
    let text = " // x\n a + 1 ; ";
    let mut rowan = Rowan(GreenNodeBuilder::new());
    rowan.0.start_node(SyntaxKind(u16::MAX));
    lang::Parser::new().parse_into(text, &mut rowan).unwrap();
    rowan.0.finish_node();
    let top = rowan.0.finish();
    assert_eq!(top.to_string(), text);
    let file = top.children().find_map(|child| child.into_node()).unwrap();
    assert_eq!((file.kind().0, &*file.to_string()), (lang::Rule::File as u16, "a + 1 ;"));
}

#[test]
fn memory_does_not_grow_with_the_input() {
    struct Nothing;
    impl<G: Grammar> Sink<G> for Nothing {
        type Mark = ();
        fn mark(&mut self) {}
        fn token(&mut self, _: Lexeme<'_, G>) {}
        fn node(&mut self, _: G::Rule, (): ()) {}
    }
    fn peak<S: Start>(parser: pgen::Parser<S>, text: &str) -> u64 {
        allocation_counter::measure(|| drop(parser.parse_into(text, &mut Nothing))).bytes_max
    }
    for (part, end) in [("f(1) + 2;", ""), ("1 + ", "1;")] {
        let [small, large] =
            [20_000, 200_000].map(|times| peak(lang::Parser::new(), &(part.repeat(times) + end)));
        assert!(large < 2 * small, "{part:?} {end:?}: {small} bytes, then {large}");
    }
}
