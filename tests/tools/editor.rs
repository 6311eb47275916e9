//! Navigation, hover and completion in rust-analyzer.

use std::io::Write;

use crate::server::Server;

const TEXT: &str = r#"pgen::grammar! {
    pub mod g;
    start binding;
    /// Lower case only.
    token NAME = r"[a-z]+";
    binding: "let" name=NAME "=" value=expr [list<expr>];
    /// Has a value.
    expr -> usize: l=expr "+" r=expr => sum { l + r }
        | word=NAME => variable { word.len() };
    list<Item>: ("," Item)+;
}

pub fn read(b: g::ast::Binding<'_>) {
    if let g::ast::Expr::Sum(sum) = b.value() {
        let _ = (sum.l(), g::Token::Name, g::Rule::Variable);
    }
}
"#;

/// One server does for all, since it takes a while to start.
#[test]
fn rust_analyzer_finds_its_way() {
    let Some(mut server) = Server::start(TEXT) else {
        // Unlike `eprintln!`, this is shown even though the test passes.
        let reason = b"skipped: this needs rust-analyzer and the standard library's source\n";
        return std::io::stderr().write_all(reason).unwrap();
    };
    definitions_are_in_the_grammar(&mut server);
    references_are_found(&mut server);
    hover_shows_what_is_written(&mut server);
    assert_eq!(server.ask("diagnostic", "^pgen")["items"], serde_json::json!([]));
    views_outlive_mistakes(&mut server);
}

fn definitions_are_in_the_grammar(server: &mut Server) {
    for (from, to) in [
        ("b.^value()", "value=expr"),
        ("Expr::^Sum", "sum { l"),
        ("ast::^Binding", "binding: "),
        ("Token::^Name", "NAME = r"),
        ("Rule::^Variable", "variable {"),
        ("value=^expr", "expr -> usize"),
        ("name=^NAME", "NAME = r"),
        ("start ^binding", "binding: "),
        ("[^list<", "list<Item>:"),
        ("^Item)+", "Item>:"),
        ("{ ^word.len", "word=NAME"),
    ] {
        let found = server.places("definition", from);
        assert!(matches!(&found[..], [only] if only.starts_with(to)), "{from}: {found:?}");
    }
}

fn references_are_found(server: &mut Server) {
    for (from, wanted) in [
        ("token ^NAME", &["NAME \"=\"", "NAME => variable"][..]),
        ("^expr -> usize", &["expr \"+\"", "expr => sum", "expr [list", "expr>]"]),
        ("list<^expr>", &["expr \"+\"", "expr => sum", "expr [list", "expr>]"]),
    ] {
        let found = server.places("references", from);
        let is_found = |place: &&str| found.iter().any(|it| it.starts_with(place));
        assert!(wanted.iter().all(is_found), "{from}: {found:?}");
    }
}

fn hover_shows_what_is_written(server: &mut Server) {
    let rule = "expr -> usize:\n    | l=expr \"+\" r=expr => sum { … }\n    | word=NAME";
    for (at, wanted) in [
        ("value=^expr", [rule, "Has a value."]),
        ("name=^NAME", [r#"token NAME = r"[a-z]+";"#, "Lower case only."]),
    ] {
        let hover = server.ask("hover", at);
        let shown = hover["contents"]["value"].as_str().unwrap_or_default();
        assert!(wanted.iter().all(|part| shown.contains(part)), "{at}: {hover}");
    }
}

fn views_outlive_mistakes(server: &mut Server) {
    for (right, wrong) in [
        ("(\",\" Item)+", "(\"+\" Item)+"),
        ("value=expr", "value=exrp"),
        ("value=expr", "value=expr unwritten"),
        ("value=expr", "value=expr ,"),
        ("[list<expr>];", "[list<expr>] more=;"),
        ("[list<expr>];", "[list<expr>]"),
        ("[a-z]+", "[a-z+"),
        ("{ l + r }", ""),
    ] {
        server.change(&TEXT.replace(right, wrong));
        for (at, method) in [("b.^value()", "name"), ("sum.^l()", "r")] {
            let answer = server.ask("completion", at);
            let items = answer["items"].as_array().into_iter().flatten();
            let names: Vec<_> = items.filter_map(|item| item["filterText"].as_str()).collect();
            assert!(names.contains(&method), "with `{wrong}`, at {at}: {names:?}");
        }
    }
}
