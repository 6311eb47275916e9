//! The playground's side in Rust. `playground/tests` tries the page in a browser.

use pgen_cli::playground::Playground;
use serde_json::{Value, json};

use crate::support::{FUNCTIONS, Folder, LANG};

fn ask(request: Value) -> Value {
    serde_json::from_str(&Playground::default().answer(request.to_string().as_bytes())).unwrap()
}

fn parse(grammar: &str, input: &str) -> Value {
    ask(json!({ "method": "parse", "grammar": grammar, "input": input }))
}

#[test]
fn offsets_are_in_utf16_units() {
    let answer = parse(r#"s: "🦀" itme; item: "x";"#, "");
    assert!(answer["input"].is_null());
    let change = &answer["problems"][0]["fixes"][0]["changes"][0];
    assert_eq!(*change, json!({ "from": 8, "to": 12, "insert": "item" }));

    let input = &parse(r#"s: "🦀" last="x" ";";"#, "🦀x")["input"];
    let row =
        json!({ "depth": 1, "role": "text", "kind": "\"x\"", "label": "last", "from": 2, "to": 3 });
    assert_eq!(input["rows"][2], row);
    assert_eq!(input["rows"][3]["role"], "missing");
    assert_eq!(input["problems"][0]["from"], 3);
}

#[test]
fn says_what_needs_a_rust_function() {
    let answer = parse(FUNCTIONS, "a `");
    assert_eq!(answer["problems"][0]["severity"], "info");
    assert_eq!(answer["input"]["problems"][0]["from"], 2);
}

#[test]
fn a_grammar_for_bytes_reads_the_input_as_utf_8() {
    let answer = parse(
        r#"#![bytes] token LEAD = r"\xc3"; token REST = r"[\x80-\xbf]"; s: LEAD REST "x";"#,
        "éx",
    );
    assert_eq!((&answer["problems"], &answer["input"]["problems"]), (&json!([]), &json!([])));
    let highlights = answer["input"]["highlights"].as_array().unwrap().iter();
    assert_eq!(
        Vec::from_iter(highlights.map(|it| json!([it["from"], it["to"]]))),
        [json!([0, 1]), json!([1, 2])]
    );
}

#[test]
fn a_command_sees_only_the_files_of_its_request() {
    let run = |arguments: [&str; 2]| {
        ask(json!({ "method": "command", "arguments": arguments, "files": { "g.pgen": LANG } }))
    };
    assert_eq!(run(["dump", "g.pgen"])["output"], Folder::with(LANG).run("dump g.pgen").ok());
    let refused = run(["dump", "Cargo.toml"]);
    assert_eq!(refused["succeeded"], false);
    assert!(refused["messages"].as_str().unwrap().starts_with("error: cannot read `Cargo.toml`"));
    assert!(ask(json!({ "method": "none" }))["error"].is_string());
}

#[test]
fn the_program_has_the_same_grammar() {
    for (grammar, input) in [(LANG, "let x = 1;"), ("s: \"a\n\nb\"; // The end.", "a\n\nb")] {
        let program = ask(json!({ "method": "rust", "grammar": grammar, "input": input }));
        let folder = Folder::with(grammar).and("main.rs", program.as_str().unwrap());
        let [copied, original] =
            ["main.rs", "g.pgen"].map(|it| folder.feed(&format!("parse {it} -"), input).ok());
        assert_eq!(copied, original);
    }
}
