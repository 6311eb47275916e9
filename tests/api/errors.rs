//! What an error says.

use pgen::ErrorKind;

use crate::sorted;

pgen::grammar! {
    pub mod config;
    #[label = "a name"] token NAME = r"\p{XID_Start}\p{XID_Continue}*";
    token NUMBER = r"[0-9]+";
    #[label = "a string"] token STRING = r"'[^'\r\n]*'";
    skip SPACE = r"[ \t\r\n]+";

    file: entry*;
    entry: key=NAME "=" value ";";
    #[label = "a value"]
    value: NUMBER | STRING | list;
    list: "[" [value ("," value)*] "]";
}

#[test]
fn messages_use_labels_and_give_the_repair() {
    let cases = [
        ("a = ;", "1:5: expected a value, found `;` (missing a value)"),
        ("a = 1 b = 2;", "1:7: expected `;`, found `b` (missing `;`)"),
        ("a = = 1;", "1:5: expected a value, found `=` (remove `=`)"),
        ("a = 1, b = 2;", "1:6: expected `;`, found `,` (replace `,` with `;`)"),
        ("= 1;", "1:1: expected a name or end of input, found `=` (missing a name)"),
        ("a = 1", "1:6: expected `;`, found end of input (missing `;`)"),
        ("a = €1;", "1:5: expected a value, found `€` (remove `€`)"),
        (
            "a = [1;",
            "1:7: expected `,` or `]`, found `;` (missing `]`; the `[` at 1:5 is not closed)",
        ),
    ];
    let found = cases.map(|(input, _)| config::parse(input).unwrap_err().to_string());
    assert_eq!(found, cases.map(|case| case.1));
}

#[test]
fn an_error_has_its_parts() {
    let error = config::parse("a = 1;\r\né = [[1], ;").unwrap_err();
    assert_eq!((error.span(), error.line(), error.column()), (19..20, 2, 11));
    assert_eq!(error.kind(), ErrorKind::UnexpectedToken);
    assert_eq!(error.found(), Some(config::Token::Semicolon));
    assert_eq!(sorted(error.expected()), r#""[" NUMBER STRING"#);
    assert_eq!(error.unclosed(), Some(13..14));
}

#[test]
fn an_unfinished_token_is_named() {
    let error = config::parse("a = 'text;\nb = 1;").unwrap_err();
    assert_eq!(error.message(), "`'text;` starts a string, but does not complete it");
    assert_eq!((error.kind(), error.found(), error.span()), (ErrorKind::InvalidText, None, 4..10));
    assert_eq!(sorted(error.expected()), r#""[" NUMBER STRING"#);
}

#[test]
fn quoted_input_is_short_and_printable() {
    let error = config::parse(&format!("'\x1b[0m\u{202e}{}'", "x".repeat(500))).unwrap_err();
    let quoted = format!(r"`'\u{{1b}}[0m\u{{202e}}{}…`", "x".repeat(34));
    assert_eq!(error.message(), format!("expected a name or end of input, found {quoted}"));
}

#[test]
fn a_long_list_of_tokens_is_cut_in_the_message_only() {
    pgen::grammar! { mod g; s: 'a' | 'b' | 'c' | 'd' | 'e' | 'f' | 'g' | 'h' | 'i' | 'j'; }
    let error = g::parse("").unwrap_err();
    let message = "expected `a`, `b`, `c`, `d`, `e`, `f`, `g` or one of 3 more, found end of input";
    assert_eq!((error.message(), error.expected().len()), (message, 10));
}

#[test]
fn a_label_stands_for_the_start_of_its_rule_only() {
    pgen::grammar! {
        mod g;
        s: "=" sum | "!" sign "n";
        #[label = "a sum"] sum: sum "+" sum | "n" | "(" sum ")";
        #[inline] #[label = "a sign"] sign: "+" | "-";
    }
    let messages =
        ["=", "=n+", "=(n", "!"].map(|it| g::parse(it).unwrap_err().message().to_owned());
    let wanted = ["a sum", "a sum", "`+` or `)`", "a sign"];
    assert_eq!(messages, wanted.map(|it| format!("expected {it}, found end of input")));
}

pgen::grammar! {
    mod script;
    soft "show";
    token NAME = r"[a-z]+";
    skip SPACE = r"\s+";

    block: stmt*;
    stmt: ["local"] NAME "=" expr
        | "function" NAME body
        | "local" "function" NAME body
        | "if" expr "then" block ["else" block] "end"
        | "while" expr "do" block "end"
        | "do" block "end"
        | "for" NAME "in" expr "do" block "end"
        | "show" expr ";"
        | "goto" NAME
        | "break";
    body: "(" ")" block "end";
    expr: expr "(" [expr ("," expr)*] ")"
        | ("-" | "not" | "#" | "~") expr
        | expr ("*" | "/") expr
        | expr ("+" | "-" | "~") expr
        | expr ("and" | "or" | "in") expr
        | NAME;
}

#[test]
fn keywords_pair_up_like_brackets() {
    for (input, opener) in [
        ("function f() if a then b = c end", "function"),
        ("do end local function f() while a do end", "function"),
        ("while a do do end a = b", "while"),
        ("do if a then a = b else", "if"),
        ("if a then do a = b else end", "do"),
    ] {
        let error = script::parse(input).unwrap_err();
        assert_eq!(error.unclosed().map(|span| &input[span]), Some(opener), "{input}: {error}");
    }
    assert_eq!(
        script::parse("function f() a = b").unwrap_err().to_string(),
        "1:19: expected `end`, found end of input (missing `end`; the `function` at 1:1 is not closed)"
    );
}

#[test]
fn a_closer_without_a_partner_is_removed() {
    for (input, hint) in
        [("a = f())", "remove `)`"), ("do end end", "remove `end`"), ("a = f(a))", "remove `)`")]
    {
        assert_eq!(script::parse(input).unwrap_err().hint(), Some(hint), "{input}");
    }
}

#[test]
fn after_an_operand_what_finishes_something_comes_first() {
    let message = |input| script::parse(input).unwrap_err().message().to_owned();
    assert_eq!(message("a = f(b c)"), "expected `)`, `,` or an operator, found `c`");
    assert_eq!(message("if a b"), "expected `then` or an operator, found `b`");
    assert!(message("do a = b ;").starts_with("expected `end`, `do`, an operator, NAME, "));
    assert_eq!(script::parse("a = f(b c)").unwrap_err().hint(), Some("missing `,`"));
    assert_eq!(message("a = ;"), "expected NAME, `-`, `not`, `#` or `~`, found `;`");
}

#[test]
fn no_hint_offers_a_soft_keyword_as_a_name() {
    let error = script::parse("show show; show show; for in show do end").unwrap_err();
    assert_eq!(error.hint(), Some("missing NAME"));
}
