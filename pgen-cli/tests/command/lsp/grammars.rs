use serde_json::{Value, json};

use super::client::{Client, list, strings};
use crate::support::Folder;

const MAIN: &str = "include \"lib é/words.pgen\";\r\n\
                    start file;\r\n\
                    /// A ``` file.\r\n\
                    file: \"🦀\" list<item> => full | WORD => word;\r\n\
                    item: WORD | \"(\" file \")\";\r\n";
const WORDS: &str = "fragment LETTER = r\"[a-z]\";\n\
                     token WORD = r\"(?&LETTER)+\";\n\
                     list<item>: item (\",\" item)*;\n";
const SHARED: &str = "lib é/words.pgen";

fn project() -> Client {
    let folder = Folder::with(MAIN).and(SHARED, WORDS);
    Client::start(folder, "")
}

fn rename(client: &mut Client, file: &str, around: &str, name: &str) -> Value {
    let mut params = client.at(file, around);
    params["newName"] = json!(name);
    client.response("textDocument/rename", params)
}

#[test]
fn diagnostics_follow_the_text_and_go_when_it_is_closed() {
    let mut client = project();
    assert!(client.check("g.pgen", MAIN).is_empty());
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}s: \"🦀\" one\r\n  \"é🦀\" two;");
        let errors = client.check("g.pgen", &text);
        let marked: Vec<_> = errors.iter().map(|it| client.slice("g.pgen", &it["range"])).collect();
        assert_eq!(marked, ["one", "two"]);
        assert_eq!(errors[0]["severity"], 1);
    }
    let warning = &client.check("g.pgen", r#"s: "x"; t: "y";"#)[0];
    assert_eq!((&warning["severity"], &warning["code"]), (&json!(2), &json!("unused")));
    assert!(warning["message"].as_str().unwrap().contains("\nhelp: remove it"));
    client.backlog.clear();
    client.close("g.pgen");
    client.diagnostics("g.pgen", 0);
}

#[test]
fn an_included_file_is_checked_as_a_part_of_its_grammar() {
    let mut client = project();
    assert!(client.check(SHARED, WORDS).is_empty());
    // The includer is not open, and the edit is not saved.
    client.set(SHARED, &WORDS.replace("list<", "lust<"));
    let errors = client.diagnostics("g.pgen", 1);
    assert_eq!(client.slice("g.pgen", &errors[0]["range"]), "list");
    client.backlog.clear();
    std::fs::write(client.folder.path("g.pgen"), MAIN.replace("list<", "lust<")).unwrap();
    client.diagnostics("g.pgen", 0);
}

#[test]
fn a_macro_can_be_the_includer() {
    let rust = "pgen::grammar! { mod m; include \"rules.pgen\"; token A = \"a\"; }";
    let folder =
        Folder::new().and("Cargo.toml", "").and("src/main.rs", rust).and("rules.pgen", "s: A;");
    let mut client = Client::start(folder, "");
    assert!(client.check("rules.pgen", "s: A A;").is_empty());
    let found = client.ask("definition", "rules.pgen", "|A");
    assert_eq!(client.spell(&found), ["src/main.rs:0:A"]);
}

#[test]
fn files_that_include_each_other_get_the_error() {
    let folder = Folder::with(r#"include "a.pgen";"#).and("a.pgen", "");
    let mut client = Client::start(folder, "");
    let errors = client.check("a.pgen", r#"include "g.pgen"; s: "x";"#);
    assert!(errors[0]["message"].as_str().unwrap().contains("includes itself"));
}

#[test]
fn definitions_and_references_cross_includes() {
    let mut client = project();
    client.set("g.pgen", MAIN);
    let mut ask = |method, file, around| {
        let found = client.ask(method, file, around);
        client.spell(&found).join(" ").replace(SHARED, "words")
    };
    assert_eq!(ask("definition", "g.pgen", "list|<"), "words:2:list");
    assert_eq!(ask("definition", "g.pgen", "<|item"), "g.pgen:4:item");
    assert_eq!(ask("definition", "g.pgen", "wor|ds.pgen"), "words:0:");
    assert_eq!(ask("definition", SHARED, "(?&LET|TER"), "words:0:LETTER");
    assert_eq!(ask("definition", "g.pgen", "fu|ll"), "");
    assert_eq!(ask("references", SHARED, "|WORD"), "g.pgen:3:WORD g.pgen:4:WORD words:1:WORD");
    // The template's parameter is not the rule of that name.
    assert_eq!(ask("references", "g.pgen", "|item:"), "g.pgen:3:item g.pgen:4:item");
    assert_eq!(ask("references", SHARED, "|item"), ["words:2:item"; 3].join(" "));

    client.set("g.pgen", &format!("{MAIN}half: ( WORD"));
    let found = client.ask("definition", "g.pgen", "( WO|RD");
    assert_eq!(client.spell(&found), [format!("{SHARED}:1:WORD")]);
}

#[test]
fn rename_reaches_every_grammar_that_shares_the_name() {
    let other = "include \"../../lib é/words.pgen\"; token TWO = r\"(?&WORD)!\"; s: WORD TWO;";
    let folder = Folder::with(MAIN).and(SHARED, WORDS).and("far/away/other.pgen", other);
    let mut client = Client::start(folder.and("apart.pgen", "token WORD = \"w\"; s: WORD;"), "");
    client.set("g.pgen", MAIN);
    let edit = rename(&mut client, "g.pgen", "WO|RD", "NAME");
    client.apply(&edit["result"]);
    for (file, old) in [("g.pgen", MAIN), (SHARED, WORDS), ("far/away/other.pgen", other)] {
        assert_eq!(client.text(file), old.replace("WORD", "NAME"));
    }
    assert!(client.text("apart.pgen").contains("WORD"));

    let text = "flag on; start s in inner; mode inner { #[push(inner)] token A = 'a'; } s: t<+on>; t: !@on | A;";
    client.set("modes.pgen", text);
    for (around, old, new) in [("in |inner", "inner", "deep"), ("@|on", "on", "off")] {
        let expected = client.text("modes.pgen").replace(old, new);
        let edit = rename(&mut client, "modes.pgen", around, new);
        client.apply(&edit["result"]);
        assert_eq!(client.text("modes.pgen"), expected);
    }
}

#[test]
fn a_parameter_is_renamed_in_its_templates_type() {
    let mut client = project();
    client.set("g.pgen", "list<X> -> Vec<(X, m::X)>: all=X* => { all };");
    let edit = rename(&mut client, "g.pgen", "=|X", "Item");
    client.apply(&edit["result"]);
    assert_eq!(client.text("g.pgen"), "list<Item> -> Vec<(Item, m::X)>: all=Item* => { all };");
}

#[test]
fn rename_refuses_what_would_change_the_grammar() {
    let mut client = project();
    for (more, around, name, why) in [
        ("", "|item:", "file", "is taken"),
        ("", "|item:", "full", "is taken"),
        ("", "|item:", "ENDMARKER", "is taken"),
        ("", "|item:", "a b", "is not a name"),
        ("", "|item:", "1", "is not a name"),
        ("", "|item:", "", "is not a name"),
        ("", "|start", "x", "no name here"),
        ("end: ENDMARKER;", "|ENDMARKER", "x", "does not define"),
        ("half: ( item", "|item:", "x", "has a syntax error"),
    ] {
        client.set("g.pgen", &format!("{MAIN}{more}"));
        let response = rename(&mut client, "g.pgen", around, name);
        assert!(response["error"]["message"].to_string().contains(why), "{name}: {response}");
    }
}

#[test]
fn hover_has_the_declaration_and_the_first_set_as_text() {
    let mut client = project();
    client.check("g.pgen", MAIN);
    let mut hover = |around| client.ask("hover", "g.pgen", around)["contents"]["value"].clone();
    let rule = "````pgen\n/// A ``` file.\nfile: \"🦀\" list<item> => full | WORD => word;\n````";
    assert_eq!(hover("\" fi|le"), format!("{rule}\n\nFIRST:\n\n```text\n\"🦀\" WORD\n```"));
    assert_eq!(hover("|WORD"), "```pgen\ntoken WORD = r\"(?&LETTER)+\";\n```");
    assert!(hover("|list").as_str().unwrap().contains("‹item›"));
}

#[test]
fn completion_goes_by_the_place() {
    let mut client = project();
    let mut offered = |more: &str| {
        client.set("g.pgen", &format!("{MAIN}flag on; mode inner {{}}\n{more}§"));
        strings(&client.ask("completion", "g.pgen", "|§"), "label").join(" ")
    };
    assert_eq!(offered("pair<X>: ( it"), "ENDMARKER WORD X file item list pair");
    assert_eq!(offered("token A = r\"(?&"), "A LETTER WORD");
    assert_eq!(offered("s: !@"), "error newline on space trivia");
    assert_eq!(offered("#[push("), "inner main");
    assert!(offered("#![allow(un").contains("unreachable"));
    assert!(offered("to").contains(" token"));
    for attribute in offered("#[").split(' ') {
        let run = Folder::with(&format!("#[{attribute}] s: \"x\";")).run("check g.pgen");
        assert!(!run.err.contains("unknown attribute"), "{}", run.err);
    }
}

#[test]
fn the_outline_has_the_files_own_declarations() {
    let mut client = project();
    client.set("g.pgen", MAIN);
    let outline = client.ask("documentSymbol", "g.pgen", "|");
    assert_eq!(strings(&outline, "name"), ["file", "item"]);
    assert_eq!(strings(&outline[0]["children"], "name"), ["full", "word"]);
    assert_eq!(client.slice("g.pgen", &outline[1]["range"]), r#"item: WORD | "(" file ")";"#);
}

#[test]
fn a_document_need_not_be_a_file() {
    let mut client = project();
    let item =
        json!({ "uri": "untitled:One", "languageId": "pgen", "version": 1, "text": "s: t;" });
    client.notify("textDocument/didOpen", json!({ "textDocument": item }));
    let published = client.wait_for(|message| message["params"]["uri"] == "untitled:One");
    assert_eq!(list(&published["params"]["diagnostics"]).len(), 1);
}

/// Each token's automaton has thousands of states, so the check takes many seconds.
#[test]
fn a_slow_grammar_holds_up_neither_requests_nor_other_grammars() {
    let token = |number| format!("token T{number} = r\"[ab]*a[ab]{{12}}{number}\";\n");
    let slow = (0..300).map(token).collect::<String>() + "s: T0;";
    let mut client = project();
    client.set("slow.pgen", &slow);
    assert!(client.check("g.pgen", MAIN).is_empty());
    let found = client.ask("definition", "slow.pgen", "s: |T0");
    assert_eq!(client.spell(&found), ["slow.pgen:0:T0"]);
    assert!(client.backlog.iter().all(|it| it["params"]["uri"] != client.uri("slow.pgen")));
}
