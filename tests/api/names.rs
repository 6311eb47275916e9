//! Names that Rust, or the generated code, has another use for.

use pgen::View;

#[test]
fn keywords_name_rules_labels_and_kinds() {
    pgen::grammar! {
        mod g;
        token N = r"[0-9]";
        fn: type self crate super=N Self=N _=N r#async=N _1=N gen=N dyn;
        type: "t";
        self: "s";
        crate: "c";
        dyn: "m" => match | "l" => loop | "u" => _ | "v" => _2;
    }
    let tree = g::parse_fn("tsc123456u").unwrap();
    let it = tree.ast();
    assert_eq!([it.r#type().text(), it.self_().text(), it.crate_().text()], ["t", "s", "c"]);
    let labelled = [it.super_(), it.Self_(), it.__(), it.r#async(), it._1(), it.r#gen()];
    assert_eq!(labelled.map(|token| token.text()).concat(), "123456");
    assert!(matches!(it.r#dyn(), g::ast::Dyn::__(_)));
    assert_eq!([g::Rule::Self_, g::Rule::_2].map(|kind| kind.to_string()), ["self", "_2"]);
}

#[test]
fn a_keyword_names_the_module() {
    pgen::grammar! { mod type; #[scan(one)] token T = "t"; s: T; }
    pgen::grammar! { mod r#match; s: "m"; }
    pgen::grammar! { mod self; s: "s"; }
    fn one(_: &str) -> Option<usize> {
        Some(1)
    }
    assert!(r#type::parse("t").is_ok() && r#match::parse("m").is_ok() && self_::parse("s").is_ok());
}

#[test]
fn labels_win_over_methods_and_the_trait_still_reaches_those() {
    pgen::grammar! {
        mod g;
        token N = r"[0-9]";
        s: text=N span=N node=N clone=N cast=N fmt=N handle=N into=N inner_handle=N;
    }
    let tree = g::parse("123456789").unwrap();
    let s = tree.ast();
    let labelled =
        [s.text(), s.span(), s.node(), s.clone(), s.cast(), s.fmt(), s.handle(), s.into()];
    assert_eq!(labelled.map(|token| token.text()).concat(), "12345678");
    assert_eq!((View::text(s), View::span(s), View::node(s)), ("123456789", 0..9, tree.root()));
    assert_eq!(format!("{s:?}"), "s@0..9");
}

#[test]
fn rules_may_have_the_names_of_generated_and_standard_items() {
    pgen::grammar! {
        mod g;
        start grammar, tokens, start, parse;
        grammar: error | token | rule | visitor | view | option | node | "self" | "Self";
        error: "e" => ok | "f" => err | "g" => some | "h" => none;
        token: "t" (leaf | tree | ast | fields | handle | str | usize | copy | walk)*;
        rule: "r"; visitor: "v"; view: "w"; option: "o" node?; node: "n"; leaf: "l"; tree: "T";
        ast: "a"; fields: "F"; handle: "H"; str: "S"; usize: "U"; copy: "C"; walk: "W";
        tokens: "1"; start: "2"; parse: "3";
    }
    use g::ast::{Error, Grammar};
    assert!(matches!(g::parse("h").unwrap().ast(), Grammar::Error(Error::None(_))));
    assert!(matches!(g::parse("self").unwrap().ast(), Grammar::Self_(_)));
    assert_eq!(g::parse_start("2").unwrap().root().kind(), g::Rule::Start);
    assert_eq!(g::parse_tokens("1").unwrap().root().kind(), g::Rule::Tokens);
}

#[test]
fn names_that_would_meet_get_a_suffix() {
    pgen::grammar! {
        mod g;
        token NAME = r"[0-9]";
        token ERROR = "e";
        token INVALID = "i";
        token IGNORED = "g";
        token PLUS = "p";
        s: NAME name name=ERROR INVALID IGNORED PLUS "+" item=(name | ERROR) s_item;
        name: "name" | "Name";
        s_item: name | NAME;
    }
    use g::Token::*;
    let kinds: Vec<_> = g::tokens("1nameNameeigp+?").map(|token| token.kind()).collect();
    let wanted = [Name, NameKeyword, NameKeyword2, Error, Invalid, Ignored, Plus, PlusToken];
    assert_eq!((&kinds[..8], kinds[8]), (&wanted[..], InvalidToken));

    let tree = g::parse("1nameeigp+e2").unwrap();
    let s = tree.ast();
    assert_eq!([s.name().text(), s.name_rule().text(), s.name_token().text()], ["e", "name", "1"]);
    assert!(matches!(s.item(), g::ast::SItemChoice::Error(_)));
    assert!(matches!(s.s_item(), g::ast::SItem::NameToken(_)));
}

#[test]
fn names_need_not_be_ascii() {
    pgen::grammar! {
        mod g;
        token GRÖSSE = r"[0-9]";
        équation: 名前 "→" größe=GRÖSSE;
        名前: "été";
    }
    let tree = g::parse_équation("été→1").unwrap();
    let it: g::ast::Équation<'_> = tree.ast();
    assert_eq!((it.名前().text(), it.größe().kind()), ("été", g::Token::Grösse));
    assert_eq!(g::Token::U2192.to_string(), "\"→\"");
}

#[test]
fn any_text_has_a_name() {
    pgen::grammar! {
        mod g;
        s: ('!' | '"' | '#' | '$' | '%' | '&' | '\'' | '(' | ')' | '*' | '+' | ',' | '-' | '.' | '/'
            | ':' | ';' | '<' | '=' | '>' | '?' | '@' | '[' | '\\' | ']' | '^' | '_' | '`' | '{'
            | '|' | '}' | '~' | "<<=" | "``" | "__" | "0" | "1st" | "not in" | "#if" | " " | "\n"
            | "\0" | "\u{202e}" | "\u{1f980}")*;
    }
    use g::Token::*;
    let punctuation: String = ('!'..='~').filter(char::is_ascii_punctuation).collect();
    assert_eq!(g::parse(&punctuation).unwrap().root().children().count(), 32);
    let kinds: Vec<_> = g::tokens("\\<<=__01stnot in#if\n").map(|token| token.kind()).collect();
    assert_eq!(kinds, [Backslash, LtLtEq, UnderscoreUnderscore, _0, _1st, NotIn, HashIf, U000a]);
    assert_eq!([Quote, U000a].map(|token| token.to_string()), [r#""\"""#, r#""\n""#]);
}
