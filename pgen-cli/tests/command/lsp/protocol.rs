use serde_json::{Value, json};

use super::client::Client;
use crate::support::{Folder, LANG};

#[test]
fn keeps_to_the_life_cycle() {
    let mut client = Client::spawn(Folder::new(), "--stdio");
    let mut code = |method| client.response(method, json!({}))["error"]["code"].as_i64();
    assert_eq!(code("textDocument/hover"), Some(-32002));
    assert_eq!(code("initialize"), None);
    assert_eq!(code("initialize"), Some(-32600));
    assert_eq!(code("textDocument/hover"), Some(-32602));
    assert_eq!(code("no/such"), Some(-32601));
    assert_eq!(code("shutdown"), None);
    assert_eq!(code("textDocument/hover"), Some(-32600));
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));

    Folder::new().run("lsp").says(1, &["without `shutdown`"]);
    Folder::new().run("lsp --grammar absent.pgen").says(1, &["there is no file"]);
    Folder::new().run("lsp --start rule").says(2, &["--grammar"]);
}

#[test]
fn a_malformed_message_gets_an_error_and_the_next_an_answer() {
    let mut client = Client::start(Folder::new(), "");
    let framed =
        |body: &[u8]| [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
    for (bytes, id, code) in [
        (framed(b"{"), Value::Null, -32700),
        (framed(b"\"\xff\""), Value::Null, -32700),
        (framed(&[b'['; 100_000]), Value::Null, -32700),
        (framed(br#"[1, "shutdown"]"#), Value::Null, -32600),
        (framed(br#"{"id": "x", "method": 1}"#), json!("x"), -32600),
        (framed(br#"{"id": [], "method": "shutdown"}"#), Value::Null, -32600),
        (b"Content-Length: 99999999999999999\r\n\r\n{}".to_vec(), Value::Null, -32700),
        (b"Content-Length: 2\r\n\r\n{\"too\": \"long\"}".to_vec(), Value::Null, -32700),
        (b"Hello\r\n\r\n".to_vec(), Value::Null, -32700),
    ] {
        client.write(bytes);
        let answer = client.wait_for(|_| true);
        assert_eq!((answer.get("id"), &answer["error"]["code"]), (Some(&id), &json!(code)));
        assert_eq!(client.response("no/such", Value::Null)["error"]["code"], -32601);
    }
    client.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    assert_eq!(client.wait_for(|_| true)["method"], "window/logMessage");
}

/// Every request, at every place of every prefix of a text, and far outside it.
#[test]
fn no_text_and_no_position_makes_a_request_fail() {
    let grammar = "\u{feff}/// é\r\n#[push(m)] token A = r\"(?&B)🦀\";\rmode m { skip B = ' '; }\nl<X>: | X @f => k;";
    let of_grammars =
        "codeAction completion definition documentSymbol hover prepareRename references";
    let of_languages = "codeAction completion foldingRange selectionRange semanticTokens/full";
    for (arguments, text, methods) in [
        ("", grammar, of_grammars),
        ("--grammar g.pgen", "\u{feff}let é🦀 =\r\n(1 // a\r;", of_languages),
    ] {
        let mut client = Client::start(Folder::with(LANG), arguments);
        for (end, _) in text.char_indices() {
            client.check("a.pgen", &text[..end]);
            let mut params = client.at("a.pgen", "|");
            for (line, character) in [(0, 0), (1, end as u32 % 40), (3, 4), (u32::MAX, u32::MAX)] {
                params["position"] = json!({ "line": line, "character": character });
                params["positions"][0] = params["position"].clone();
                params["range"]["start"] = params["position"].clone();
                for method in methods.split(' ') {
                    let response =
                        client.response(&format!("textDocument/{method}"), params.clone());
                    assert!(response["error"].is_null(), "{method} in {:?}", &text[..end]);
                }
            }
        }
    }
}

/// Each text has a long literal, so that keeping any part of 1,000 of them would show.
#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_over_ten_thousand_edits() {
    let long = "x".repeat(4_000);
    let grammar = format!("#[label = \"{long}\"] s: \"NUMBER\";");
    let input = format!("let {long} = NUMBER");
    for (arguments, text, errors) in [("", grammar, 0), ("--grammar g.pgen", input, 1)] {
        let mut client = Client::start(Folder::with(LANG), arguments);
        let mut edit = |count| {
            for number in 1..=count {
                client.set("a.pgen", &text.replace("NUMBER", &number.to_string()));
                if number % 10 == 0 {
                    assert_eq!(client.current_diagnostics().len(), errors);
                    client.backlog.clear();
                }
            }
            client.memory()
        };
        let (before, after) = (edit(1_000), edit(10_000));
        println!("lsp {arguments}: from {before} to {after} bytes");
        assert!(after < before + (2 << 20), "from {before} to {after} bytes");
    }
}
