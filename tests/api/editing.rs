//! What an editor asks for: labels, hints as edits, and completion.

use crate::lang;

#[test]
fn a_child_knows_its_label() {
    let tree = lang::parse("let a = f(1);").unwrap();
    let token = |offset| tree.token_at(offset).unwrap();
    assert_eq!([0, 3, 4, 10].map(|at| token(at).label()), [None, None, Some("name"), None]);
    let labels: Vec<_> = token(10).parent().ancestors().map(|it| it.label()).collect();
    assert_eq!(
        (token(10).parent().label(), labels),
        (Some("args"), vec![Some("value"), Some("stmts"), None])
    );
}

#[test]
fn a_label_reaches_through_hidden_nodes() {
    pgen::grammar! {
        mod hidden;
        token N = r"[0-9]";
        top: "(" inner=sum ")";
        #[collapse] sum: terms=N ("+" terms=N)*;
    }
    let label = |text| hidden::parse(text).unwrap().token_at(1).unwrap().label();
    assert_eq!([label("(1)"), label("(1+2)")], [Some("inner"), Some("terms")]);
}

#[test]
fn a_fix_mends_the_input() {
    pgen::grammar! {
        mod tests;
        token NAME = r"[a-z]+";
        token TEXT = r"'[a-z]*'";
        skip SPACE = " ";
        test: "if" NAME ("+" | "<" | "==") NAME "then" (NAME NAME | TEXT) | "set" NAME "=" NAME;
    }
    for (wrong, mended) in [
        ("if a = b then c d", "if a == b then c d"),
        ("if a < b thne c d", "if a < b then c d"),
        ("if a < b c d", "if a < b then c d"),
        ("if a < b then c+d", "if a < b then c d"),
        ("if a < b then 'c", "if a < b then 'c'"),
    ] {
        let (error, mut text) = (tests::parse(wrong).unwrap_err(), wrong.to_owned());
        let (span, new) = error.fix().unwrap();
        text.replace_range(span, new);
        assert_eq!(text, mended);
        assert_eq!(tests::recover(wrong).1[0].fix(), error.fix());
    }
    assert_eq!(tests::parse("set a =").unwrap_err().fix(), None);
    assert_eq!(tests::Parser::new().hints(false).parse("set a b").unwrap_err().fix(), None);
}

/// What can come at the `|` of `text`.
fn completion<S: pgen::Start>(parser: pgen::Parser<S>, text: &str) -> String {
    format!("{:?}", parser.complete(&text.replace('|', ""), text.find('|').unwrap()))
}

#[test]
fn completion_gives_each_token_with_its_place() {
    let at = |text| completion(lang::Parser::new(), text);
    assert_eq!(at("let |"), "4..4 [name=Name in Binding]");
    assert_eq!(at("let ab|c = 1;"), "4..6 [name=Name in Binding]");
    assert_eq!(at("let a |"), "6..6 [Eq in Binding]");
    assert_eq!(at("let = ; ) ) let é|"), "16..18 [name=Name in Binding]");
    assert_eq!(at("let // no |\n"), "10..10 []");
    assert!(at("f(1, |").contains("Number in Number"));
    assert_eq!(lang::Parser::new().complete("let", usize::MAX).range(), 0..3);
}

#[test]
fn completion_follows_the_indentation_of_the_cursor() {
    pgen::grammar! {
        mod blocks;
        indent;
        skip SPACE = " ";
        file: "if" NEWLINE INDENT ("pass" NEWLINE)+ DEDENT "else" NEWLINE;
    }
    assert_eq!(completion(blocks::Parser::new(), "if\n  pass\n  |"), "12..12 [Pass in File]");
    assert_eq!(completion(blocks::Parser::new(), "if\n  pass\n|"), "10..10 [Else in File]");
}
