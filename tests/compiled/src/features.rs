//! What the random grammars do not have.

use pgen::Start;

use crate::compare::{Tally, compare};
use crate::random::{assert_often, for_each_seed};

/// Compares texts that are made of `pieces`.
fn check<S: Start>(pieces: &[&str]) {
    let mut tally = Tally::default();
    for_each_seed(3000, |random| {
        let mark = if random.percent(5) { "\u{feff}" } else { "" };
        let text = random.several(0..=7, |random| random.pick(pieces)).concat();
        compare::<S>(&format!("{mark}{text}"), &mut tally);
    });
    assert_often("valid inputs", tally.valid, 100);
    assert_often("invalid inputs", tally.invalid, 100);
}

pgen::grammar! {
    mod json;
    token STRING = r#""([^"\\\x00-\x1F]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#;
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    skip SPACE = r"[ \t\n\r]+";
    value: "[" [value ("," value)*] "]" | STRING | NUMBER | "true";
}

#[test]
fn tokens_that_fall_back_or_fail() {
    check::<json::Grammar>(&[
        "[", "]", ",", "1", "12", "0", ".", "e", "\"", "\"é\"", "\\", "tr", " ",
    ]);
}

#[test]
fn a_run_ends_at_any_place_of_a_block() {
    let mut tally = Tally::default();
    for (first, last) in [("a", "\""), ("é", "\""), ("🦀", "\\n\""), ("\u{7f}", "\u{1f}\"")] {
        for (length, after) in (0..40).flat_map(|length| (0..20).map(move |it| (length, it))) {
            let (text, blanks) = ("x".repeat(length), " ".repeat(after));
            let digits = "1".repeat(length + 1);
            compare::<json::Grammar>(
                &format!("[{digits},\"{first}{text}{last}]{blanks}"),
                &mut tally,
            );
        }
    }
    assert_eq!((tally.valid, tally.invalid), (2400, 800));
}

#[test]
fn lists_and_the_stack_grow_in_the_middle_of_a_token() {
    let mut tally = Tally::default();
    for size in (0..70).chain([700]) {
        compare::<json::Grammar>(&("[".repeat(size) + "1" + &"]".repeat(size)), &mut tally);
        compare::<json::Grammar>(&format!("[{}1]", "[[]],".repeat(size)), &mut tally);
        compare::<json::Grammar>(&format!("[{}]", "[[]],".repeat(size + 1)), &mut tally);
    }
    assert_eq!((tally.valid, tally.invalid), (142, 71));
}

#[test]
fn modes() {
    pgen::grammar! {
        mod g;
        token NAME = r"[a-z]+";
        #[push(text)] token OPEN = "'";
        #[pop] token CLOSE = "}";
        #[push(comment)] skip COMMENT = "<";
        mode text {
            token TEXT = r"[^'{]+";
            #[push(main)] token HOLE = "{";
            #[pop] token END = "'";
        }
        mode comment {
            skip WORDS = r"[^<>]+";
            #[push(comment)] skip INNER = "<";
            #[pop] skip OUT = ">";
        }
        file: item*;
        item: NAME | OPEN (TEXT | HOLE item CLOSE)* END;
    }
    check::<g::Grammar>(&["a", "a", "'", "''", "{a}", "{", "}", "<", ">", "<é>"]);
}

#[test]
fn functions_that_scan() {
    fn counted(text: &str) -> Option<usize> {
        text.get(..1 + usize::from(text.as_bytes()[0] - b'0')).map(str::len)
    }
    pgen::grammar! {
        mod g;
        #[scan(counted)] token COUNTED = r"[0-9]";
        token NAME = r"[a-z]+";
        file: (COUNTED | NAME)* ENDMARKER;
    }
    check::<g::Grammar>(&["0", "1", "3", "a", "ab", "é", "?"]);
}

#[test]
fn failed_attempts_are_not_made_again() {
    pgen::grammar! {
        mod g;
        skip COMMENT = r"/\*[^!]*!";
        file: ("/" | "*")*;
    }
    check::<g::Grammar>(&["/", "*", "/*", "!", "x"]);
    // This would take 10¹¹ steps otherwise.
    let text = "/*".repeat(300_000);
    assert!(g::parse(&text).is_ok());
    assert_eq!(g::tokens(&text).count(), text.len());
}

#[test]
fn a_chain_of_boxes_stops_at_the_limit() {
    struct Sum(#[expect(dead_code)] Option<Box<(Sum, Sum)>>);
    pgen::grammar! {
        mod g;
        e -> Sum: l=e "+" r=e => { Sum(Some(Box::new((l, r)))) } | "1" => { Sum(None) };
    }
    assert!(g::build(&("1+".repeat(10_000) + "1")).is_ok());
    for end in ["", "1"] {
        let error = g::build(&("1+".repeat(300_000) + end)).err().unwrap();
        assert_eq!((error.kind(), error.span()), (pgen::ErrorKind::TooDeep, 20_002..20_003));
    }
}

#[test]
fn a_tag_that_ends_a_node_starts_like_one_inside_it() {
    pgen::grammar! {
        mod g;
        skip SPACE = " ";
        element: open (element | "x")* close | "{" "i" element* ["{" "e" element*] "{" "z";
        open: "<" "a" ">";
        close: "<" "/" ">";
    }
    check::<g::Grammar>(&[
        "<a>", "<a>", "</>", "</>", "< / >", "x", "{i", "{e", "{z", "{z", "{i{z", "<a></>",
        "<a>x</>", "{i{e{z",
    ]);
}

#[test]
fn a_call_goes_on_with_its_line() {
    pgen::grammar! {
        mod g;
        skip SPACE = r"\s+";
        file: (e end)*;
        #[inline] end: ";" | @newline !";" | &ENDMARKER;
        #[greedy] e: e "(" e ")" | "(" e ")" | "x";
    }
    check::<g::Grammar>(&["x", "x", "(x)", "(x)", "(", ")", " ", "\n", "\n", ";"]);
}

#[test]
fn any_nesting_fits_a_small_stack_and_runs_each_action_once() {
    pgen::grammar! {
        mod g;
        context calls: usize;
        e -> [usize; 40]:
            | "-" r=e => { *calls += 1; r }
            | #[right] l=e "^" r=e => { *calls += 1; [l[0] + r[0]; 40] }
            | "[" all=list "]" => { *calls += 1; all }
            | "1" => { *calls += 1; [1; 40] };
        list -> [usize; 40]: first=e ("," e)* => { first };
    }
    let parse = || {
        for (before, after, own) in [("[", "]", 1), ("[1,-", "]", 3), ("-", "", 1), ("1^", "", 2)] {
            // A later item of a list is a level of its own.
            let count = if before.contains(',') { 4_999 } else { 9_999 };
            let (text, mut calls) = (before.repeat(count) + "1" + &after.repeat(count), 0);
            assert!(
                g::build(&text, &mut calls).is_ok() && g::Parser::new().compiled_accepts(&text)
            );
            assert_eq!(calls, 1 + own * count, "{before}");
        }
        let error = g::build(&"[".repeat(10_001), &mut 0).unwrap_err();
        assert_eq!(error.kind(), pgen::ErrorKind::TooDeep);
    };
    std::thread::Builder::new().stack_size(256 * 1024).spawn(parse).unwrap().join().unwrap();
}

pgen::grammar! {
    mod around;
    token TEXT = r"((?!-->|é!)[a>é!-])+";
    token HEAD = r"(?m)^#";
    token RAW = r"(#+)'.*?'\1";
    skip COMMENT = r"(?<![^ ])#.*";
    skip SPACE = r"\s";
    s: (TEXT "-->" | HEAD | RAW | "#" "'" | "é!")*;
}

#[test]
fn look_around_and_backreferences() {
    check::<around::Grammar>(&["a-->", "a", "-", "-->", "é", "!", "#", "#''#", "'", " ", "\n"]);
}

pgen::grammar! {
    mod holes;
    #[contextual(immediate)] token TEXT = r"[^{']+";
    #[contextual(fallback)] token REST = r"[a-z ]+";
    token N = r"[a-z]";
    skip SPACE = r" +";
    skip COMMENT = r"#.*";
    s: (TEXT | hole)*;
    hole: "{" (N | string | "a" "a" REST | "!" ("a" | REST))* "}";
    string: "'" [TEXT] [hole] "'";
}

#[test]
fn immediate_tokens_and_fallbacks() {
    check::<holes::Grammar>(&["{", "}", "{}", "{'", "'}", "{!", " ", " ", "a", "b", "#", "\n"]);
}

pgen::grammar! {
    mod counted;
    state usize;
    #[scan(count)] token PLUS = "+";
    #[scan(take)] token TAKE = r"[a-z]";
    token NAME = r"[a-z]";
    token PAIR;
    #[push(inner, inner)] token OPEN = "(";
    mode inner { #[pop(2)] token CLOSE = ")"; }
    skip SPACE = " ";
    s: (early PLUS "." | late PLUS | TAKE | PAIR NAME | NAME | "(" "." ")")*;
    early: PLUS;
    late: PLUS;
}

type Scanned = pgen::Scanned<counted::Token>;

fn count(count: &mut usize, _: &str, _: std::ops::Range<usize>) -> Scanned {
    *count += 1;
    Scanned::Length(1)
}

/// Any call too many or too few would show in a later token.
fn take(count: &mut usize, _: &str, _: std::ops::Range<usize>) -> Scanned {
    match std::mem::take(count) {
        0 => Scanned::No,
        2 => Scanned::As(counted::Token::Pair, 1),
        _ => Scanned::Length(1),
    }
}

#[test]
fn functions_with_a_state_are_called_once_for_each_token() {
    check::<counted::Grammar>(&["++", "++", "+", ".", "a", "a", " ", "(.)", "("]);
}
