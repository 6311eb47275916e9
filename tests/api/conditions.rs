//! Tests in rules: `&x`, `!x`, `@newline` and `@space`.

use pgen::Status;

use crate::check;
use crate::push::fed;
use crate::sink::gets_the_tree;

pgen::grammar! {
    mod lines;
    token NAME = r"[a-z]+";
    skip SPACE = r"\s+";
    skip COMMENT = r"/\*[^*]*\*/";

    file: stmt*;
    stmt: "return" (!@newline NAME | @newline | &(";" | ENDMARKER)) end => give
        | NAME [!@space "(" ")"] end => run;
    #[inline]
    end: ";" | !";" (@newline | &ENDMARKER);
}

#[test]
fn a_line_end_in_any_trivia_counts() {
    check(
        lines::Parser::new(),
        &[
            ("return a", "(file (give return a))"),
            ("return\na", "(file (give return) (run a))"),
            ("return\r\na", "(file (give return) (run a))"),
            ("return /* */ a", "(file (give return a))"),
            ("return /*\n*/ a", "(file (give return) (run a))"),
        ],
    );
}

#[test]
fn a_test_that_fails_takes_the_input_away() {
    assert!(lines::parse("f()").is_ok());
    assert_eq!(lines::parse("f ()").unwrap_err().span(), 2..3);
    assert_eq!(lines::parse("f/**/()").unwrap_err().span(), 5..6);
    assert_eq!(lines::parse("a b").unwrap_err().span(), 2..3);
}

#[test]
fn a_test_of_several_tokens_chooses_a_kind() {
    pgen::grammar! {
        mod g;
        s: &("a" "b") ("a" | "b")+ => both | !("a" "b") ("a" | "b")+ => other;
    }
    check(
        g::Parser::new(),
        &[("aba", "(both a b a)"), ("aab", "(other a a b)"), ("a", "(other a)")],
    );
}

#[test]
fn sinks_and_the_push_parser_see_the_same_gaps() {
    gets_the_tree(lines::Parser::new(), "f()\nreturn\na;return b");
    let status = ["a\nb", "a b", "f("].map(|text| fed(lines::Parser::new(), text).status());
    assert_eq!(status, [Status::Complete, Status::Wrong, Status::Unfinished]);
}

#[test]
fn a_test_rules_out_a_soft_keyword_whose_name_is_contextual() {
    pgen::grammar! {
        mod g;
        soft "on";
        #[contextual] token NAME = r"[a-z]+";
        s: "." !"on" NAME | "," NAME | "on";
    }
    assert!(g::parse(".once").is_ok() && g::parse(",on").is_ok());
    assert_eq!(g::parse(".on").unwrap_err().span(), 1..3);
}

#[test]
fn the_tokens_of_layout_have_the_gap_that_any_other_would() {
    pgen::grammar! {
        mod g;
        indent;
        skip SPACE = " ";
        s: "a" NEWLINE @newline ["b" NEWLINE] | "c" NEWLINE @newline INDENT "c" NEWLINE DEDENT;
    }
    for text in ["a", "a\n", "c\n c"] {
        assert!(g::parse(text).is_ok(), "{text:?}");
        assert_eq!(fed(g::Parser::new(), text).status(), Status::Complete, "{text:?}");
    }
    assert!(g::parse("a\n b").unwrap_err().expected().eq([g::Token::B, g::Token::Endmarker]));
}
