//! The lexer: ties, letter case, modes and `#[scan]`.

use pgen::{ErrorKind, Grammar, Tokens};

use crate::check;

/// `KIND:text` for each token that is not trivia.
fn cut<G: Grammar>(tokens: Tokens<'_, G>) -> String {
    let significant = tokens.filter(|token| !token.is_trivia());
    let each: Vec<_> = significant.map(|it| format!("{:?}:{}", it.kind(), it.text())).collect();
    each.join(" ")
}

#[test]
fn the_longest_match_wins_then_exact_text_then_the_earlier() {
    pgen::grammar! {
        mod g;
        token HEX = r"[0-9a-f]+";
        token WORD = r"[a-z]+";
        token FLOAT = r"[0-9]+\.[0-9]+";
        token ADD = "add";
        token QUOTED = r"'.+?'";
        skip SPACE = " ";
        s: (HEX | WORD | FLOAT | "add" | QUOTED | "..")*;
    }
    assert_eq!(cut(g::tokens("add adds face")), "Add:add Word:adds Hex:face");
    assert_eq!(cut(g::tokens("1..2.5")), "Hex:1 DotDot:.. Float:2.5");
    assert_eq!(cut(g::tokens("''' 'b'")), "Quoted:''' Quoted:'b'");
    assert_eq!(cut(g::tokens("\u{feff}a€b")), "Hex:a Invalid:€ Hex:b");
    assert_eq!(g::parse("a\u{feff}").unwrap_err().span(), 1..4, "only a leading mark is trivia");
}

#[test]
fn ascii_letters_fold_to_ascii_only() {
    pgen::grammar! {
        mod g;
        #[ignore_case] token KISS = "kiss";
        #[ignore_case] token ETE = "été";
        #[ignore_case] token TAG = r"#[a-z]+";
        token OTHER = r"\S+";
        skip SPACE = " ";
        s: ("kiss" | ETE | TAG | "exact" | OTHER)*;
    }
    assert_eq!(cut(g::tokens("KiSs ÉTÉ #sK EXACT")), "Kiss:KiSs Ete:ÉTÉ Tag:#sK Other:EXACT");
    assert_eq!(cut(g::tokens("\u{212a}iss #ſ")), "Other:\u{212a}iss Other:#ſ");
}

#[test]
fn with_ignore_case_all_spellings_in_rules_are_one_token() {
    pgen::grammar! { mod g; #![ignore_case] token X = r"x"; s: "go" "GO" "é" "É" X; }
    check(g::Parser::new(), &[("GogOÉéx", "(s Go gO É é x)")]);
    assert_eq!(g::parse("gogoééX").unwrap_err().kind(), ErrorKind::InvalidText);
}

pgen::grammar! {
    mod strings;
    token NAME = r"[a-z]+";
    skip SPACE = " ";
    #[push(string)] token OPEN = "'";
    #[push(main)] token LEFT = "{";
    #[pop] token RIGHT = "}";
    #[push(comment)] skip COMMENT = "/*";
    mode string {
        token TEXT = r"[^'$]+";
        #[push(main)] token HOLE = "${";
        #[pop] token CLOSE = "'";
    }
    mode comment {
        #[push(comment)] skip COMMENT = "/*";
        #[pop] skip COMMENT_END = "*/";
        skip COMMENT_TEXT = r"(?s).";
    }
    value: NAME | "{" value* "}" | OPEN (TEXT | "${" value "}")* CLOSE;
}

#[test]
fn modes_nest() {
    assert_eq!(
        cut(strings::tokens("' a${ {'}'} }/*' /* ' /* */ */ b")),
        "Open:' Text: a Hole:${ Left:{ Open:' Text:} Close:' Right:} Right:} Text:/* Close:' Name:b"
    );
    assert!(strings::parse("'a${ {b 'c'} }d' /* /* */ */").is_ok());
    assert_eq!(strings::parse("'a$b'").unwrap_err().span().start, 2);
}

#[test]
fn popping_the_outer_mode_leaves_it_in_place() {
    assert_eq!(cut(strings::tokens("} a")), "Right:} Name:a");
}

#[test]
fn a_function_finds_the_end_of_a_token() {
    pgen::grammar! {
        mod g;
        #[scan(raw_string)] #[label = "a raw string"] token RAW = r"r#*'";
        #[scan(nonsense)] token BAD = "!";
        token NAME = r"[a-z]+";
        skip SPACE = " ";
        s: (RAW | NAME | BAD)*;
    }
    fn raw_string(rest: &str) -> Option<usize> {
        let inside = rest.find('\'')? + 1;
        let close = format!("'{}", &rest[1..inside - 1]);
        Some(inside + rest[inside..].find(&close)? + close.len())
    }
    fn nonsense(rest: &str) -> Option<usize> {
        [("!0", 0), ("!é", 2), ("!x", usize::MAX)].iter().find(|it| it.0 == rest).map(|it| it.1)
    }
    let bad = "1:1: the `#[scan]` function of BAD returned a length that is zero, past the end or \
               inside a character";
    check(
        g::Parser::new(),
        &[("r r##'a'#é'## r''", "(s r r##'a'#é'## r'')"), ("!0", bad), ("!é", bad), ("!x", bad)],
    );
    let error = g::parse("a r#'b'").unwrap_err();
    assert_eq!((error.span().start, error.kind()), (2, ErrorKind::InvalidText));
    assert!(error.message().contains("a raw string"), "{error}");
}

#[test]
fn a_longest_match_that_keeps_failing_is_not_tried_again() {
    pgen::grammar! { mod g; skip COMMENT = r"(?s)/\*.*?\*/"; skip SPACE = " "; s: ("/" | "*")*; }
    // In quadratic time this would not end.
    let input = "/* ".repeat(100_000);
    assert_eq!(g::parse(&input).unwrap().root().children().count(), 200_000);
}

#[test]
fn input_cannot_end_in_a_mode_that_trivia_entered() {
    pgen::grammar! {
        mod comments;
        #[push(comment)] skip OPEN = "/*";
        mode comment { #[pop] skip CLOSE = "*/"; skip TEXT = r"(?s)."; }
        s: "a"*;
    }
    assert!(comments::parse("a/* x */a").is_ok());
    let (tree, errors) = comments::recover("a/* x");
    assert_eq!(tree.root().text(), "a");
    assert_eq!(errors[0].message(), "the input ends inside what `/*` opened");
}
