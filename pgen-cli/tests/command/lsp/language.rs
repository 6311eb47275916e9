use serde_json::json;

use super::client::{Client, list, strings};
use crate::support::{FUNCTIONS, Folder};

const GRAMMAR: &str = r##"
    token NAME = r"[a-zé]+";
    token NUMBER = r"[0-9]+";
    token TEXT = r#""[^"]*""#;
    skip SPACE = r"\s+";
    skip COMMENT = r"/\*(?s:.*?)\*/";
    soft "show";

    file: stmt*;
    stmt: "let" NAME "=" expr ";" | "show" expr ";" | "loop" block;
    block: "{" stmt* "}";
    expr: expr "+" expr | "(" expr ")" | NAME | NUMBER | TEXT | "true";
"##;

fn server() -> Client {
    Client::start(Folder::with(GRAMMAR), "--grammar g.pgen")
}

#[test]
fn all_errors_are_marked_and_their_fixes_cure_them() {
    let mut client = server();
    let errors = client.check("a", "show \"🦀\" + (1;\r\nlet é = \"🦀\"\r\nlet b = 2;");
    let marked: Vec<_> = errors.iter().map(|it| client.slice("a", &it["range"])).collect();
    assert_eq!(marked, [";", "let"]);
    assert_eq!(client.slice("a", &errors[0]["relatedInformation"][0]["location"]["range"]), "(");
    for (around, title, left) in [("|show", "Insert `)`", 1), ("|let b", "Insert `;`", 0)] {
        let actions = client.ask("codeAction", "a", around);
        assert_eq!(strings(&actions, "title"), [title]);
        client.apply(&actions[0]["edit"]);
        assert_eq!(client.current_diagnostics().len(), left);
    }
    assert_eq!(client.text("a"), "show \"🦀\" + (1);\r\nlet é = \"🦀\";\r\nlet b = 2;");
}

#[test]
fn completes_the_keywords_that_can_come() {
    let mut client = server();
    client.set("a", "let = 1;\r\nshow \"🦀\" + tr;\r\nloop {  }");
    let items = client.ask("completion", "a", "tr|;");
    // A soft keyword fits as a name.
    assert_eq!(strings(&items, "label"), ["show", "true"]);
    assert_eq!(client.slice("a", &items[0]["textEdit"]["range"]), "tr");
    assert_eq!(strings(&client.ask("completion", "a", "{ | }"), "label"), ["let", "loop", "show"]);
}

#[test]
fn semantic_tokens_go_by_the_tree_and_stay_within_lines() {
    let mut client = server();
    client.set("a", "show \"🦀\" + show; /* a\r\n🦀 */ let é = 1");
    let data = client.ask("semanticTokens/full", "a", "|")["data"].clone();
    let (mut found, mut line, mut column) = (Vec::new(), 0, 0);
    for token in serde_json::from_value::<Vec<usize>>(data).unwrap().chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let [start, end] =
            [column, column + token[2]].map(|it| json!({ "line": line, "character": it }));
        let class = ["keyword", "operator", "comment", "string", "number", "variable"][token[3]];
        found
            .push(format!("{class} {}", client.slice("a", &json!({ "start": start, "end": end }))));
    }
    let expected = "keyword show, string \"🦀\", operator +, variable show, operator ;, comment /* a, \
                    comment 🦀 */, keyword let, variable é, operator =, number 1";
    assert_eq!(found.join(", "), expected);
}

#[test]
fn folds_and_selections_follow_the_nodes() {
    let mut client = server();
    client.set("a", "show 1;\n/* a\n*/\nloop {\n  loop {\n    show (ab + 1);\n  }\n}\n");
    let folds = list(&client.ask("foldingRange", "a", "|"));
    let folds: Vec<_> =
        folds.iter().map(|it| format!("{}-{}", it["startLine"], it["endLine"])).collect();
    assert_eq!(folds, ["1-2", "3-7", "4-6"]);

    let selections = client.ask("selectionRange", "a", "ab| +");
    let ranges = std::iter::successors(Some(&selections[0]), |it| it.get("parent"));
    let texts: Vec<_> = ranges.map(|it| client.slice("a", &it["range"])).collect();
    assert_eq!(texts[..4], ["ab", "ab + 1", "(ab + 1)", "show (ab + 1);"]);
    assert_eq!(texts.last(), Some(&client.text("a")));

    // At the end of a word, a blank outside ASCII is no more meant than any other.
    client.set("a", "show ab\u{a0}+ 1;");
    let selections = client.ask("selectionRange", "a", "ab|");
    assert_eq!(client.slice("a", &selections[0]["range"]), "ab");

    client.set("a", &format!("show 1{};", " + 2".repeat(50_000)));
    let selections = client.ask("selectionRange", "a", "|1");
    assert_eq!(client.slice("a", &selections[0]["parent"]["range"]), "1 + 2");
}

#[test]
fn reloads_when_a_file_of_the_grammar_changes() {
    let folder = Folder::with(r#"include "part.pgen"; skip SPACE = " ";"#);
    let mut client = Client::start(folder, "--grammar g.pgen");
    // Renaming keeps the server from seeing half a file.
    let save = |client: &mut Client, text: &str| {
        client.backlog.clear();
        std::fs::write(client.folder.path("draft"), text).unwrap();
        std::fs::rename(client.folder.path("draft"), client.folder.path("part.pgen")).unwrap();
    };
    let shown = |client: &mut Client| {
        client.wait_for(|it| it["method"] == "window/showMessage")["params"]["message"].to_string()
    };
    assert!(shown(&mut client).contains("cannot read `part.pgen`"));
    client.set("a", "x y");
    save(&mut client, r#"s: "x";"#);
    client.diagnostics("a", 1);
    save(&mut client, r#"s: "x" "y";"#);
    client.diagnostics("a", 0);
    client.wait_for(|message| message["method"] == "workspace/semanticTokens/refresh");
    // The last good grammar stays.
    save(&mut client, "s: nothing;");
    assert!(shown(&mut client).contains("there is no rule or token `nothing`"));
    assert_eq!(client.check("a", "x").len(), 1);
    client.close("a");
    client.diagnostics("a", 0);
}

#[test]
fn says_where_an_input_needs_a_rust_function() {
    let mut client = Client::start(Folder::with(FUNCTIONS), "--grammar g.pgen --start item");
    let notes = client.check("a", "`raw`");
    assert_eq!(notes[0]["severity"], 3);
    assert!(notes[0]["message"].as_str().unwrap().contains("`#[scan(raw_string)]`"));
    assert_eq!(client.check("a", "one two")[0]["severity"], 1);
}

#[test]
fn a_token_of_bytes_may_end_inside_a_character() {
    let grammar = r#"#![bytes] token HIGH = r"[\x80-\xff]"; file: ("go" HIGH ";")*;"#;
    let mut client = Client::start(Folder::with(grammar), "--grammar g.pgen");
    let errors = client.check("a", "goé;");
    assert_eq!(strings(&json!(errors), "message").len(), 1);
    assert!(errors[0]["message"].as_str().unwrap().contains(r"`\xa9`"));
    assert_eq!(client.ask("codeAction", "a", "go|é"), json!([]));
    let data = client.ask("semanticTokens/full", "a", "|")["data"].clone();
    assert_eq!(Vec::from_iter(list(&data).chunks(5).map(|it| it[2].clone())), [2, 1, 1]);
    assert_eq!(strings(&client.ask("completion", "a", "|go"), "label"), ["go"]);
}
