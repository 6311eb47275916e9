//! Tokens that depend on what is around them: on the parser, the text before, the modes or a state.

use std::ops::Range;

use pgen::{ErrorKind, Scanned};

use crate::check;

#[test]
fn an_immediate_token_comes_before_trivia() {
    pgen::grammar! {
        mod g;
        skip SPACE = r"\s+";
        skip COMMENT = r"#.*";
        #[contextual(immediate)] token TEXT = r"[^']+";
        s: ("'" [TEXT] "'")*;
    }
    check(
        g::Parser::new(),
        &[(" '  a' # b", "(s '   a ')"), ("'#' ''", "(s ' # ' ' ')"), ("' '", "(s '   ')")],
    );
}

#[test]
fn a_lines_indentation_comes_before_an_immediate_token() {
    pgen::grammar! {
        mod g;
        indent;
        skip SPACE = r" +";
        #[contextual(immediate)] token TEXT = r"[ a-z]+";
        s: (TEXT [":" TEXT] NEWLINE [INDENT s DEDENT])+;
    }
    check(
        g::Parser::new(),
        &[("a: b\n  c\n\nd", "(s a :  b NEWLINE INDENT (s c NEWLINE) DEDENT d NEWLINE)")],
    );
}

#[test]
fn a_fallback_gives_way_to_any_token_that_can_come() {
    pgen::grammar! {
        mod g;
        token N = r"[a-z]+";
        #[contextual(fallback)] token REST = r"[^\r\n]+";
        skip SPACE = r"\s+";
        s: ("add" N | REST)*;
    }
    check(g::Parser::new(), &[("add x\naddress 1\n? a", "(s add x address 1 ? a)")]);
    assert_eq!(g::parse("add x\naddress 1").unwrap().ast().rest().count(), 1);
}

#[test]
fn a_line_starts_after_any_line_end_and_after_a_byte_order_mark() {
    pgen::grammar! {
        mod g;
        token FIRST = r"^#";
        token HEAD = r"(?m)^[#\n]";
        token HASH = r"#";
        skip SPACE = r"\s";
        s: (FIRST | HEAD | HASH)*;
    }
    use g::Token::*;
    let kinds = |text| {
        g::parse(text)
            .unwrap()
            .tokens()
            .filter(|it| !it.is_trivia())
            .map(|it| it.kind())
            .collect::<Vec<_>>()
    };
    assert_eq!(kinds("\u{feff}## #\r\n#\r#\n#"), [First, Hash, Hash, Head, Head, Head]);
}

#[test]
fn a_token_that_cannot_stand_here_is_not_unfinished() {
    pgen::grammar! { mod g; token HEAD = r"(?m)^#+"; s: (HEAD | "a")*; }
    check(g::Parser::new(), &[("a#", "1:2: expected HEAD, `a` or end of input, found `#`")]);
}

#[test]
fn a_closer_repeats_its_opener() {
    pgen::grammar! {
        mod g;
        token LONG = r"(?s)\[(=*)\[.*?\]\1\]";
        token DOCUMENT = r"<<(['`]?)([A-Z]+)\1\n(.*\n)*?\2(?!\w)";
        skip SPACE = r"\s+";
        s: (LONG | DOCUMENT | "[" "]")*;
    }
    let cases = [
        ("[==[a]]b]=]c]==] [[d]] []", "(s [==[a]]b]=]c]==] [[d]] [ ])"),
        ("<<'A'\nAB\n A\nA <<B\nB", r"(s <<'A'\nAB\n A\nA <<B\nB)"),
    ];
    check(g::Parser::new(), &cases);
    assert_eq!(g::parse("<<A\nB").unwrap_err().kind(), ErrorKind::InvalidText);
}

#[test]
fn backreferences_take_linear_time() {
    pgen::grammar! { mod g; token RAW = r"(?s)(#+)'.*?\1'"; token LINE = r"(=+)<.*?>\1"; skip END = "\n"; s: (RAW | LINE | "=" | "<")*; }
    // In quadratic time none of these would end.
    let fence = "#".repeat(300_000);
    assert!(g::parse(&format!("{fence}'{fence}{fence}'")).is_ok());
    assert!(g::parse(&"=<\n".repeat(100_000)).is_ok());
    assert!(!g::recover(&"=<?".repeat(100_000)).1.is_empty());
    assert_eq!(g::parse(&"=<".repeat(200_000)).unwrap_err().kind(), ErrorKind::TooComplex);
}

#[test]
fn a_token_enters_and_leaves_several_modes() {
    pgen::grammar! {
        mod g;
        token A = r"a";
        #[push(outer, inner)] token OPEN = "<";
        mode outer { token B = r"a"; #[pop] token CLOSE = ">"; }
        mode inner { token C = r"a"; #[pop] token BAR = "|"; #[pop(2)] token DOT = "."; }
        s: (A | OPEN C (BAR B CLOSE | DOT))*;
    }
    check(g::Parser::new(), &[("a<a|a>a<a.a", "(s a < a | a > a < a . a)")]);
}

#[test]
fn quoted_text_belongs_to_the_modes_in_which_it_can_come() {
    pgen::grammar! {
        mod g;
        token TEXT = r"[^{]+";
        #[push(code)] token OPEN = "{{";
        token BRACE = "{";
        mode code {
            #[pop] token CLOSE = "}}";
            #[push(code)] token INNER = "{";
            token NAME = r"[a-z]+";
            #[push(comment)] skip NOTE = "(";
        }
        mode comment { #[pop] skip END = ")"; skip ANY = r"."; }
        start page, sum in code;
        page: (TEXT | "{" | "{{" sum "}}")*;
        sum: (!"not" NAME | "{" sum "}}") ("+" NAME)*;
    }
    let cases = [
        ("{{a(+)+b}}+{{{c}}}}not{", "(page {{ (sum a + b) }} + {{ (sum { (sum c) }}) }} not {)"),
        ("{{not}}", "1:3: expected `{` or NAME, found `not`"),
    ];
    check(g::Parser::new(), &cases);
    let sums = g::Parser::new().start::<g::start::Sum>();
    check(sums, &[("a+b", "(sum a + b)"), ("a+", "1:3: expected NAME, found end of input")]);
    assert_eq!(sums.tokens("a+b").count(), 3);
}

#[test]
fn a_skip_joins_a_line_to_the_one_before() {
    pgen::grammar! {
        mod g;
        indent;
        token N = r"[a-z]+";
        skip JOIN = r"\s+(?=[.])";
        skip BLANK = r"\s+";
        s: (N ("." N)* NEWLINE)*;
    }
    check(g::Parser::new(), &[("a \r\n  .b\n\n .c \nd", "(s a . b . c NEWLINE d NEWLINE)")]);
}

pgen::grammar! {
    mod documents;
    state Vec<String>;
    skip BLANK = " ";
    #[scan(word)] token WORD = r"[a-z]+";
    token OTHER = r"[a-z]";
    #[scan(open)] token OPEN = r"<<[A-Z]+";
    #[contextual] token SHIFT = r"<<[A-Z]+!";
    #[scan(line_end)] token NL = r"\n";
    token BODY;
    file: line*;
    line: (WORD | OTHER | OPEN | "=" SHIFT)* (NL | BODY);
}

type Found = Scanned<documents::Token>;

fn word(_: &mut Vec<String>, text: &str, found: Range<usize>) -> Found {
    if text[found.clone()].starts_with('x') { Scanned::No } else { Scanned::Length(found.len()) }
}

fn open(closers: &mut Vec<String>, text: &str, found: Range<usize>) -> Found {
    closers.push(format!("\n{}\n", &text[found.start + 2..found.end]));
    Scanned::Length(found.len())
}

fn line_end(closers: &mut Vec<String>, text: &str, found: Range<usize>) -> Found {
    let mut last = found.start;
    for closer in closers.iter() {
        let Some(at) = text[last..].find(closer) else { return Scanned::More };
        last += at + closer.len() - 1;
    }
    match std::mem::take(closers).len() {
        0 => Scanned::Length(1),
        _ => Scanned::As(documents::Token::Body, last + 1 - found.start),
    }
}

#[test]
fn a_function_keeps_a_state_and_can_refuse_or_rename_its_token() {
    let cases = [
        (
            "cat <<A <<B\nx (\nA\ny\nB\nls\n",
            r"(file (line cat <<A <<B \nx (\nA\ny\nB\n) (line ls \n))",
        ),
        ("xab =<<A!\nb\n", r"(file (line x ab = <<A! \n) (line b \n))"),
    ];
    check(documents::Parser::new(), &cases);
    check(documents::Parser::new().on_tables(), &cases);
    assert_eq!(documents::parse("cat <<A\nx\n").unwrap_err().kind(), ErrorKind::InvalidText);
}

#[test]
fn recovery_goes_on_with_the_state_at_its_repair() {
    let text = "cat ? <<A\n(\nA\nls <<B ? a\n)\nB\n".repeat(50);
    let (tree, errors) = documents::recover(&text);
    assert_eq!(errors.len(), 100);
    assert_eq!(tree.ast().line().filter(|line| line.body().is_some()).count(), 100);
}

#[test]
fn a_large_state_is_not_copied_for_each_token() {
    let text = "<<A".repeat(100_000) + "\n" + &"A\n".repeat(100_000);
    assert!(documents::parse(&text.replace("<<", " <<")).is_ok());
}

#[test]
fn a_fallback_knows_which_name_a_soft_keyword_is() {
    pgen::grammar! {
        mod g;
        soft "b";
        token LABEL = r"[a-z](?=!)";
        token NAME = r"[a-z]";
        #[contextual(fallback)] token REST = r"b[a-c]*";
        s: LABEL "!" => label | REST => rest | "-" ("b" | NAME) => other;
    }
    for parser in [g::Parser::new(), g::Parser::new().on_tables()] {
        for (text, kind) in [("b", g::Rule::Rest), ("b!", g::Rule::Label)] {
            assert_eq!(parser.parse(text).unwrap().root().kind(), kind);
            assert_eq!(parser.parse_prefix(text).unwrap().0.root().kind(), kind);
        }
    }
}

#[test]
fn a_prefix_shows_a_soft_keyword_the_contested_text_after_it() {
    pgen::grammar! {
        mod g;
        soft "b";
        token LABEL = r"[a-z](?=!)";
        token NAME = r"[a-z]";
        #[contextual] token BANGS = r"!+";
        s: LABEL "!" "!" | NAME BANGS | "-" "b";
    }
    for parser in [g::Parser::new(), g::Parser::new().on_tables()] {
        let (tree, _) = parser.parse_prefix("b!!?").unwrap();
        assert_eq!(tree.text(), "b!!");
    }
}
