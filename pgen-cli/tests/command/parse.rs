use serde_json::{Value, json};

use crate::support::{AMBIGUOUS, BLOCKS, FUNCTIONS, Folder, LANG};

fn sexp(grammar: &str, options: &str, input: &str) -> String {
    let arguments = format!("parse g.pgen - --format sexp {options}");
    Folder::with(grammar).feed(&arguments, input).ok().trim_end().to_owned()
}

#[test]
fn all_errors_are_printed_beside_the_tree() {
    let run = Folder::with(LANG).feed("parse g.pgen -", "let a 1;\nb;\nc;\nd;\nlet e 2;");
    let run = run.says(1, &["<stdin>:1:7", "<stdin>:5:7"]);
    assert!(run.out.starts_with("file@0..") && run.out.contains("missing"), "{}", run.out);
}

#[test]
fn json_has_the_whole_text_and_the_errors() {
    let text = "let a 1; // \"é\"\n";
    let run = Folder::with(LANG).feed("parse g.pgen - --format json", text).says(1, &[]);
    let value: Value = serde_json::from_str(&run.out).unwrap();
    let texts = value["tree"].as_array().unwrap().iter().filter_map(|it| it["text"].as_str());
    assert_eq!(texts.collect::<String>(), text);
    assert_eq!((&value["file"], &value["errors"][0]["column"]), (&json!("<stdin>"), &json!(7)));
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let folder = Folder::with(LANG).and("bad", "1 1;").and("good", "1;");
    let run = folder.run("parse g.pgen none bad good").says(1, &["`none`", "bad:1:", "2 of 3"]);
    assert!(run.out.contains("==> good <==\nfile@0..2"), "{}", run.out);
    assert_eq!(folder.run("parse g.pgen bad good --quiet").says(1, &["bad:1:"]).out, "");
    let quiet = folder.run("parse g.pgen good good --quiet");
    assert_eq!((quiet.code, &*quiet.out, &*quiet.err), (0, "", ""));
}

#[test]
fn other_encodings_are_named() {
    let folder = Folder::with(LANG);
    let cases: [(&[u8], _); 4] = [
        (b"\xff\xfe1\0;\0", "UTF-16"),
        (b"\xfe\xff\x001\0;", "UTF-16"),
        (b"1\0;\0", "UTF-16"),
        (b"1;\n// \xe9", "line 2 has the byte 0xe9"),
    ];
    for (bytes, cause) in cases {
        folder.feed("parse g.pgen -", bytes).says(1, &["<stdin>", cause]);
    }
    assert_eq!(sexp(LANG, "", "\u{feff}1;\r\n"), r#"(file (eval (number "1") ";"))"#);
}

#[test]
fn a_file_that_is_too_large_is_not_read() {
    let folder = Folder::with(LANG);
    // It has no content on the disk.
    std::fs::File::create(folder.path("huge")).unwrap().set_len(5 << 30).unwrap();
    folder.run("parse g.pgen huge").says(1, &["`huge`", "under 4 GiB", "has 5368709120 bytes"]);
}

#[test]
fn any_rule_can_start() {
    assert_eq!(sexp(LANG, "--start file", ""), "(file)");
    assert_eq!(sexp(LANG, "--start expr", "-1\n"), r#"(negate "-" (number "1"))"#);
    assert_eq!(sexp(LANG, "--start sign", "+"), r#"(whole_sign "+")"#);
    assert_eq!(sexp(r#"start a, b; a: "x"; b: "y";"#, "--start b", "y"), r#"(b "y")"#);
    assert_eq!(sexp(BLOCKS, "--start stmt", "a"), r#"(stmt (expr "a") NEWLINE)"#);
    assert_eq!(sexp(BLOCKS, "--start expr", "a"), r#"(whole_expr (expr "a") NEWLINE)"#);
    let inline = r#"indent; s: x NEWLINE; #[inline] x: "x";"#;
    assert_eq!(sexp(inline, "--start x", "x\n"), r#"(whole_x "x" NEWLINE)"#);

    let folder = Folder::with(LANG);
    folder.run("parse g.pgen - --start comma").says(2, &["template"]);
    folder.run("parse g.pgen - --start exp").says(2, &["no rule `exp`", "`expr`"]);
}

#[test]
fn a_wrong_grammar_parses_nothing() {
    assert_eq!(Folder::with(AMBIGUOUS).feed("parse g.pgen -", "x").says(1, &["conflict"]).out, "");
}

#[test]
fn only_an_input_that_needs_a_function_is_refused() {
    let folder = Folder::with(FUNCTIONS);
    let parse = |input| folder.feed("parse g.pgen - --format sexp", input);
    let run = parse("a").says(0, &["warning", "#[scan(raw_string)]", "#[when(is_cast)]"]);
    assert_eq!(run.out, "(file (item \"a\"))\n");
    assert_eq!(
        parse("a\n `b`").says(2, &["<stdin>:2:2: this needs `#[scan(raw_string)]`"]).out,
        ""
    );
    assert_eq!(parse("a (b) c").says(2, &["<stdin>:1:3: this needs `#[when(is_cast)]`"]).out, "");
}

#[test]
fn an_error_before_any_function_is_needed_is_an_error() {
    let python = include_str!("../../../examples/python/grammar.rs");
    let folder = Folder::new().and("python.rs", python);
    let parse = |input| folder.feed("parse python.rs - --format sexp", input);
    for (input, place) in
        [("x = = 1\n", "<stdin>:1:5"), ("f(a b)\n", "<stdin>:1:5"), ("x = (", "<stdin>:1:6")]
    {
        let run = parse(input).says(1, &["error: expected", place]);
        assert!(run.out.starts_with("(module") && !run.err.contains("this needs"), "{}", run.err);
    }
    assert!(folder.feed("parse python.rs - --trace -q", "x = = 1").out.ends_with("fail at 1:5\n"));
    let run = parse("x = = 1\ny = 2\nz = 3\nmatch x:\n  case 1: pass\n");
    let run = run.says(1, &["<stdin>:1:5", "note: <stdin>:4:1: this needs"]);
    assert_eq!((&*run.out, run.err.matches("error:").count()), ("", 1));
    Folder::with(FUNCTIONS)
        .feed("parse g.pgen -", ") a `b`")
        .says(1, &["<stdin>:1:1", "note: <stdin>:1:5"]);
}

#[test]
fn a_token_with_no_pattern_draws_a_warning() {
    let run = Folder::with(r#"token T; s: T | "x";"#).feed("parse g.pgen -", "x");
    run.says(0, &["`T`", "outside lexer"]);
}

fn trace(grammar: &str, input: &str) -> Vec<String> {
    let run = Folder::with(grammar).feed("parse g.pgen - --trace --quiet", input);
    run.out.lines().map(str::to_owned).collect()
}

#[test]
fn a_trace_shows_empty_nodes_and_those_open_at_an_error() {
    let grammar = r#"s: t "!"; t: opt "a" "b" "c"; opt: "o"?;"#;
    let start = ["push s", "  push t", "    push opt", "    pop opt", r#"    shift "a" at 1:1"#];
    let good = trace(grammar, "abc!");
    assert_eq!(good[..5], start);
    assert_eq!(good[7..], ["  pop t", r#"  shift "!" at 1:4"#, "pop s", "accept"]);
    let bad = trace(grammar, "ac!");
    assert_eq!(bad[..5], start);
    assert_eq!(bad[5..], ["    fail at 1:2"]);
    assert_eq!(trace(grammar, "!"), ["fail at 1:1"]);
}

#[test]
fn deep_input_overflows_nothing() {
    let (folder, depth) = (Folder::with(r#"s: "(" s? ")";"#), 9_000);
    let text = "(".repeat(depth) + &")".repeat(depth);
    for options in ["--format tree", "--format sexp", "--format json", "--trace --quiet"] {
        let out = folder.feed(&format!("parse g.pgen - {options}"), &text).ok();
        assert!((depth..depth * 500).contains(&out.len()), "{options}: {}", out.len());
    }
}
