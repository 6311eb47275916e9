//! `pgen check`, and how every command finds its grammar.

use crate::support::{AMBIGUOUS, FUNCTIONS, Folder, LANG};

#[test]
fn a_good_grammar_gets_its_sizes() {
    let run = Folder::with(LANG).run("check g.pgen");
    assert_eq!(run.err, "");
    let out = run.ok();
    let figure = |name| out.lines().find_map(|it| it.strip_prefix(name)?.trim().parse().ok());
    assert_eq!(figure("rules:"), Some(3));
    assert!(figure("states:") > Some(3) && figure("table bytes:") > Some(256), "{out}");
}

#[test]
fn decisions_are_listed() {
    let merged = Folder::with(r#"s: a | b; a: "m"* "x"; b: "m"* "y";"#).run("check g.pgen").ok();
    assert!(merged.contains(r#"s: merging of rules that begin alike, at "m""#), "{merged}");
    let peeked = Folder::with(r#"s: list [","]; list: "x" ("," "x")*;"#).run("check g.pgen").ok();
    assert!(peeked.contains(r#"list: lookahead of 2 tokens, at ",""#), "{peeked}");
}

#[test]
fn errors_come_all_at_once_with_snippets() {
    for line_end in ["\n", "\r\n", "\r"] {
        let grammar = ["\u{feff}s: \"é\" one;", "t: two;"].join(line_end);
        let words = ["g.pgen:1:8", "1 | s: \"é\" one;", "g.pgen:2:4", "2 | t: two;", "^^^"];
        assert_eq!(Folder::with(&grammar).run("check g.pgen").says(1, &words).out, "");
    }
    Folder::with(AMBIGUOUS).run("check g.pgen").says(1, &["conflict", "help"]);
    Folder::with("").run("check g.pgen").says(1, &["no rule"]);
}

#[test]
fn a_warning_is_no_failure() {
    let run = Folder::with(r#"s: "x"; t: "y";"#).run("check g.pgen");
    assert!(run.says(0, &["warning", "`t` is never used"]).out.contains("rules:"));
}

#[test]
fn an_error_can_span_two_files() {
    let folder = Folder::with("s: \"x\";\ninclude \"more.pgen\";").and("more.pgen", "s: \"y\";");
    folder.run("check g.pgen").says(1, &["defined twice", "more.pgen:1:1", "g.pgen:1:1"]);
}

#[test]
fn functions_are_not_needed() {
    let folder = Folder::with(FUNCTIONS);
    for command in ["check", "dump", "doc"] {
        let run = folder.run(&format!("{command} g.pgen"));
        assert_eq!((run.code, &*run.err), (0, ""));
    }
}

#[test]
fn a_classic_file_needs_no_declarations() {
    let folder = Folder::new().and("Grammar", "# Lists.\nlist: '(' (NAME | list)* ')'\n");
    assert!(folder.run("check Grammar").ok().contains("rules:       1"));
    for command in ["parse Grammar -", "generate Grammar"] {
        folder.run(command).says(2, &["`NAME`", "include"]);
    }
}

const RUST: &str = r####"
    // grammar! { mod in_comment; }
    /* /* nested */ grammar! { mod in_block; } */
    const TEXT: [&str; 2] = ["é grammar! { mod in_string; }", r#"" grammar! { mod in_raw; }"#];
    macro_rules! grammar { () => {} }
    fn f<'a>(_: &'a str) -> char {
        mod inner { pgen::grammar!(pub(crate) mod r#type; s: "}" '"';); }
        '{'
    }
    grammar! { #[allow(unused)] mod second; t: "y"; }
"####;

#[test]
fn grammars_are_found_anywhere_in_rust_but_not_in_its_text() {
    for text in [RUST.to_owned(), format!("\u{feff}{}", RUST.replace('\n', "\r\n"))] {
        let folder = Folder::new().and("a.rs", text);
        folder.run("check a.rs").says(2, &["2 grammars", "`type`, `second`"]);
        folder.run("check a.rs --mod in_string").says(2, &["no grammar `in_string`"]);
        assert_eq!(folder.run("dump a.rs --mod type --stage first").ok(), "s: \"}\"\n");
        assert_eq!(folder.run("dump a.rs --mod second --stage first").ok(), "t: \"y\"\n");
    }
}

#[test]
fn rust_files_that_will_not_do() {
    let check =
        |text: &str, options| Folder::new().and("a.rs", text).run(&format!("check a.rs {options}"));
    check("fn main() {}", "").says(1, &["has no `grammar!`"]);
    check("\ngrammar! { mod g; s: \"x; }", "").says(1, &["a.rs:2:22", "not closed"]);
    check("grammar! { s: \"x\"; }", "").says(1, &["name of its module"]);
    check("grammar! {}", "").says(1, &["name of its module"]);
    check(&"fn f() { grammar! { mod g; } }".repeat(2), "--mod g").says(2, &["2 grammars called"]);
    check(&("(".repeat(100_000) + &")".repeat(100_000)), "").says(1, &["has no `grammar!`"]);
}

#[test]
fn include_is_relative_to_the_nearest_manifest() {
    let folder = Folder::new()
        .and("Cargo.toml", "")
        .and("rules.pgen", "outer: \"x\";")
        .and("member/Cargo.toml", "")
        .and("member/rules.pgen", "inner: \"x\";")
        .and("member/src/deep/a.rs", "grammar! { mod g; include \"rules.pgen\"; }");
    assert_eq!(folder.run("dump member/src/deep/a.rs --stage first").ok(), "inner: \"x\"\n");
}

#[test]
fn unreadable_grammars_are_named() {
    let folder = Folder::new().and("wide.pgen", b"\xff\xfes\0:\0");
    folder.run("check wide.pgen").says(1, &["wide.pgen", "UTF-16"]);
    folder.run("check none.pgen").says(1, &["none.pgen", "no file"]);
    folder.run("check .").says(1, &["not a regular file"]);
}

#[test]
fn it_says_which_rules_run_on_tables_and_why() {
    let large: String = (0..800).map(|number| format!(" \"k{number}\"")).collect();
    for (grammar, words) in [
        (r#"s: "(" s* ")";"#, "compiled:    all rules\n"),
        (r#"s: "{" "if" s* "{" "end";"#, "compiled:    all rules\n"),
        (r#"s: open s* close; open: "<" "a"; close: "<" "/";"#, "compiled:    all rules\n"),
        (r#"indent; s: "x" NEWLINE;"#, "all rules run on tables: the grammar has `indent`"),
        (&format!("s:{large};"), "all rules run on tables: the grammar is too large"),
        (
            r#"s -> u8: "(" t ")"; t -> u8: a="m"* "x" => { 1 } | b="m"* "y" => { 2 };"#,
            "which run on tables:\n  t: too many children",
        ),
    ] {
        let out = Folder::with(grammar).run("check g.pgen").ok();
        assert!(out.contains(words), "{grammar}\n{out}");
    }
}

#[test]
fn names_the_format_of_another_tool() {
    for (file, words) in [
        ("g.pest", ["for pest", "coming-from.md#from-pest"]),
        ("g.lalrpop", ["for LALRPOP", "coming-from.md#from-lalrpop"]),
        ("g.Y", ["for yacc or Bison", "coming-from.md"]),
        ("g.g4", ["for ANTLR", "`pgen import`"]),
    ] {
        let folder = Folder::new().and(file, "a = { b }");
        let run = folder.run(&format!("check {file}")).says(1, &words);
        assert_eq!(run.err.lines().count(), 2, "{}", run.err);
    }
}
