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

mod scans {
    use std::cell::Cell;

    thread_local!(pub static CALLS: Cell<usize> = const { Cell::new(0) });

    fn angles(rest: &str) -> Option<usize> {
        CALLS.set(CALLS.get() + 1);
        rest.find('>').map(|at| at + 1)
    }

    pgen::grammar! {
        pub mod ordinary;
        #[scan(angles)] token TAG = "<";
        s: (TAG | "a")*;
    }
    pgen::grammar! {
        pub mod contextual;
        #[contextual] #[scan(angles)] token TAG = "<";
        token LESS = "<";
        s: (TAG | LESS | "a")*;
    }
    pgen::grammar! {
        pub mod contested;
        #[scan(angles)] token TAG = "<";
        #[contextual] token LESS = "<";
        s: (TAG | LESS | "a")*;
    }
}

#[test]
fn every_failed_scan_is_an_error_and_recovery_says_where_it_gives_up() {
    fn check_scans<S: pgen::Start>(parser: pgen::Parser<S>) {
        let unfinished = "1:5: `<` starts TAG, but does not complete it";
        check(parser, &[("<a>a<a", unfinished), ("a<a>", "(s a <a>)")]);
        let (_, errors) = parser.recover(&"<aaaa".repeat(100));
        assert!(errors.iter().map(|it| it.kind()).eq([ErrorKind::InvalidText; 100]));

        for (piece, count) in [("<aaaa", 10_000), ("<a", 10_000), ("<", 10_000), ("<a", 100_000)] {
            let text = piece.repeat(count);
            scans::CALLS.set(0);
            let (_, errors) = parser.recover(&text);
            assert!(scans::CALLS.get() <= 3 * 101, "{piece}: {} calls", scans::CALLS.get());

            // Recovery is quiet about errors that come close together, but never about this one.
            let limits: Vec<_> =
                errors.iter().filter(|it| it.kind() == ErrorKind::TooComplex).collect();
            assert_eq!(limits, [errors.last().unwrap()], "{piece}");
            assert_eq!(limits[0].span(), 100 * piece.len()..text.len());
            assert!(limits[0].message().ends_with("the rest of the input is not read"));
        }
    }
    check_scans(scans::ordinary::Parser::new());
    check_scans(scans::contextual::Parser::new());
    check_scans(scans::contested::Parser::new());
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

#[test]
fn trivia_that_only_switches_modes_opens_nothing() {
    pgen::grammar! {
        mod g;
        #[pop] #[push(body)] skip RULE = "---";
        mode body { token TEXT = r"[a-z]+"; }
        s: "a" TEXT?;
    }
    check(g::Parser::new(), &[("a---ab", "(s a ab)")]);
}

#[test]
fn one_declaration_puts_a_token_in_several_modes() {
    pgen::grammar! {
        mod g;
        #[push(tag)] token OPEN = "<";
        mode main, tag { token NAME = r"[a-z]+"; token IS = "="; skip SPACE = " "; }
        mode tag { #[pop] token CLOSE = ">"; }
        s: (NAME "=" NAME | "<" NAME "=" NAME ">")*;
    }
    check(g::Parser::new(), &[("a = b <c = d>", "(s a = b < c = d >)")]);
}

#[test]
fn a_lazy_repeat_leaves_the_rest_of_its_pattern_greedy() {
    pgen::grammar! {
        mod g;
        token NAME = r"[a-z]+";
        token REGEX = r"<.+?>[gim]*";
        skip COMMENT = r"//[^\n]*\n|/\*(?s:.*?)\*/";
        s: (NAME | REGEX)*;
    }
    assert_eq!(cut(g::tokens("a//b\n/*c*/<d>gi<e>/**/")), "Name:a Regex:<d>gi Regex:<e>");
}

#[test]
fn nested_lazy_loops_stop_where_the_regex_crate_does() {
    pgen::grammar! { mod g; token T = r"(.*?)+.\b"; s: T*; }
    let wanted = regex::Regex::new(r"^(.*?)+.\b").unwrap().find("  ab").unwrap();
    assert_eq!(g::tokens("  ab").next().unwrap().span(), wanted.range());
}

#[test]
fn a_fragment_is_a_group_with_flags_of_its_own() {
    pgen::grammar! {
        mod g;
        fragment SIGN = r"\+|-";
        fragment UNIT = r"(?i)px";
        fragment DOTS = ". .";
        fragment HEX = r"[0-9a-f]";
        token SIZE = r"(?x) (?&SIGN)? (?&INT) (?&UNIT) s? (?&DOTS)?";
        token INT = r"[0-9]+";
        #[ignore_case] token COLOUR = r"#(?&HEX){3}";
        token OTHER = r"[(?&HEX)]|\(?&S";
        s: (SIZE | INT | COLOUR | OTHER)*;
    }
    assert_eq!(
        cut(g::tokens("+1PXs. .2#aB0&S?")),
        "Size:+1PXs. . Int:2 Colour:#aB0 Other:&S Other:?"
    );
    assert_eq!(cut(g::tokens("1pxS")), "Size:1px Invalid:S");
}

#[test]
fn a_pattern_can_look_at_the_next_character() {
    pgen::grammar! {
        mod g;
        token CALL = r"[a-z]+(?=\()";
        token NAME = r"[a-z]+";
        token INT = r"[0-9]+\b";
        token CHAIN = r"\?\.(?![0-9])";
        token REST = r"#[a-z]*(;|(?![\s\S]))";
        s: (CALL | NAME | INT | CHAIN | REST | "(" | "?" | ".")*;
    }
    assert_eq!(
        cut(g::tokens("f(x?.y?.5?.")),
        "Call:f LParen:( Name:x Chain:?. Name:y Question:? Dot:. Int:5 Chain:?."
    );
    assert_eq!(cut(g::tokens("#a;#b")), "Rest:#a; Rest:#b");
    for wrong in ["1a", "1é", "#a("] {
        assert_eq!(g::parse(wrong).unwrap_err().span().start, 0);
    }
}

pgen::grammar! {
    mod quotes;
    #[label = "a string"]
    token STRING = r#"b?'([^'\\\n\t]|\\[n'\\]|\\u[0-9]{2})*'|"""([^"\\]|\\n)*""""#;
    skip COMMENT = r"(?s)/\*.*?\*/";
    skip SPACE = r"\s+";
    s: (STRING | "(" STRING ")")*;
}

#[test]
fn a_mistake_in_a_closed_string_is_pointed_at() {
    for (string, wrong, message) in [
        (r"'a\n\qb'", r"\q", r"`\q` is no valid escape in a string"),
        (r"b'\q\'\\'", r"\q", r"`\q` is no valid escape in a string"),
        (r"'\u1x'", r"\u1x", r"`\u1x` is no valid escape in a string"),
        (r"'\u1'", r"\u1", r"`\u1` is no valid escape in a string"),
        ("'\\\\\t'", "\t", r"`\t` cannot stand here in a string"),
        ("\"\"\"a\n\\é\nb\"\"\"", r"\é", r"`\é` is no valid escape in a string"),
    ] {
        let input = format!("({string}) 'x'");
        let (_, errors) = quotes::recover(&input);
        let found: Vec<_> = errors.iter().map(|it| (&input[it.span()], it.message())).collect();
        assert_eq!(found, [(wrong, message)], "{input}");
    }
}

#[test]
fn mistakes_on_many_lines_take_linear_time() {
    let comments = "/*\n'a' 'b' 'c'\n".repeat(10_000);
    assert_eq!(quotes::recover(&comments).1.len(), 10_000);
    let input = format!("\"\"\"{}", "\\q\n\\\"\"\"".repeat(50_000));
    assert!(quotes::tokens(&input).count() > 50_000);
}

#[test]
fn the_token_that_took_the_text_is_named() {
    pgen::grammar! {
        mod g;
        #![allow(text_in_other_mode)]
        token HEX = r"[0-9a-f]+";
        token WORD = r"[a-z]+";
        #[label = "a list"] token LIST = r"\[[a-z]+\]";
        #[push(tag)] token OPEN = "<";
        token IS = "=";
        mode tag { token _NOTHING = "~"; token _OTHER_IS = "="; }
        s: "[" | "=" WORD | "#" (HEX | LIST) | "<" IS;
    }
    for (input, message) in [
        ("[a]", "`[a]`, which is read as a list"),
        ("=face", "`face`, which is read as HEX"),
        ("<=", "`=`, which is not that token here"),
        ("=12", "found `12`"),
        ("=[a]", "found `[a]`"),
    ] {
        let error = g::parse(input).unwrap_err();
        assert!(error.message().ends_with(message), "{error}");
    }
}

#[test]
fn what_is_left_open_names_its_closer() {
    for (input, hint) in [
        ("('a)", "missing `'`"),
        ("b'a\\\n'b'", "missing `'`"),
        ("\"\"\"a\n", "missing `\"\"\"`"),
        ("'a' /* b", "missing `*/`"),
    ] {
        assert_eq!(quotes::parse(input).unwrap_err().hint(), Some(hint), "{input}");
    }
    assert_eq!(strings::parse("a /* /* */").unwrap_err().hint(), Some("missing `*/`"));
}
