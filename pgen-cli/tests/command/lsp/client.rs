//! A client that works out positions by itself, from the texts that it has sent.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use crate::support::Folder;

/// A server that is silent for this long hangs.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub folder: Folder,
    pub server: Child,
    messages: Receiver<Value>,
    /// The messages that have come while others were waited for.
    pub backlog: Vec<Value>,
    open: BTreeMap<String, String>,
    /// The last id or version.
    counter: i32,
}

impl Client {
    pub fn spawn(folder: Folder, arguments: &str) -> Client {
        let mut command = folder.command(&format!("lsp {arguments}"));
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let length: usize = header["Content-Length:".len()..].trim().parse().unwrap();
                let mut body = vec![0; "\r\n".len() + length];
                if output.read_exact(&mut body).is_ok() {
                    _ = sender.send(serde_json::from_slice(&body).unwrap());
                }
                header.clear();
            }
        });
        Client { folder, server, messages, backlog: Vec::new(), open: BTreeMap::new(), counter: 0 }
    }

    pub fn start(folder: Folder, arguments: &str) -> Client {
        let mut client = Client::spawn(folder, arguments);
        let capabilities = json!({ "workspace": { "semanticTokens": { "refreshSupport": true } } });
        client.request(
            "initialize",
            json!({ "rootUri": client.uri(""), "capabilities": capabilities }),
        );
        client.notify("initialized", json!({}));
        client
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(at) = self.backlog.iter().position(&is_wanted) {
            return self.backlog.remove(at);
        }
        loop {
            match self.messages.recv_timeout(PATIENCE) {
                Ok(message) if is_wanted(&message) => return message,
                Ok(message) => self.backlog.push(message),
                Err(error) => panic!("{error}, after {:#?}", self.backlog),
            }
        }
    }

    pub fn response(&mut self, method: &str, params: Value) -> Value {
        self.counter += 1;
        let id = self.counter;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string(),
        );
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let response = self.response(method, params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    /// The parameters for the place of the `|` in `around`, which is a part of the file's text.
    pub fn at(&self, file: &str, around: &str) -> Value {
        let text = self.text(file);
        let offset = text.find(&around.replacen('|', "", 1)).unwrap() + around.find('|').unwrap();
        let line = text[..offset].rsplit('\n').next().unwrap();
        let position = json!({
            "line": text[..offset].matches('\n').count(),
            "character": line.encode_utf16().count(),
        });
        json!({
            "textDocument": { "uri": self.uri(file) },
            "position": position,
            "positions": [position],
            "range": { "start": position, "end": position },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
        })
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, file: &str, around: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.at(file, around))
    }

    /// Opens the file with `text`, or gives it that text if it is open.
    pub fn set(&mut self, file: &str, text: &str) {
        if self.open.insert(file.to_owned(), text.to_owned()).is_some() {
            return self.change(file, json!([{ "text": text }]));
        }
        self.counter += 1;
        let item = json!({ "uri": self.uri(file), "languageId": "", "version": self.counter, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    /// Sets the text, and returns its diagnostics.
    pub fn check(&mut self, file: &str, text: &str) -> Vec<Value> {
        self.set(file, text);
        self.current_diagnostics()
    }

    /// The diagnostics for the version that has just been sent.
    pub fn current_diagnostics(&mut self) -> Vec<Value> {
        let version = self.counter;
        list(&self.wait_for(|it| it["params"]["version"] == version)["params"]["diagnostics"])
    }

    /// Waits until the file has this many diagnostics.
    pub fn diagnostics(&mut self, file: &str, count: usize) -> Vec<Value> {
        let uri = self.uri(file);
        let is_wanted = |it: &Value| it["uri"] == uri && list(&it["diagnostics"]).len() == count;
        list(&self.wait_for(|message| is_wanted(&message["params"]))["params"]["diagnostics"])
    }

    fn change(&mut self, file: &str, changes: Value) {
        self.counter += 1;
        let id = json!({ "uri": self.uri(file), "version": self.counter });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": id, "contentChanges": changes }),
        );
    }

    pub fn close(&mut self, file: &str) {
        self.open.remove(file);
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(file) } }));
    }

    /// Makes a workspace edit, and tells the server of it range by range.
    pub fn apply(&mut self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().unwrap() {
            let (file, mut edits) = (self.file(uri), list(edits));
            let mut text = self.text(&file);
            edits.sort_by_key(|edit| std::cmp::Reverse(offset(&text, &edit["range"]["start"])));
            for edit in &mut edits {
                let range =
                    offset(&text, &edit["range"]["start"])..offset(&text, &edit["range"]["end"]);
                text.replace_range(range, edit["newText"].as_str().unwrap());
                edit["text"] = edit["newText"].take();
            }
            if let Some(open) = self.open.get_mut(&file) {
                *open = text;
                self.change(&file, edits.into());
            } else {
                std::fs::write(self.folder.path(&file), text).unwrap();
            }
        }
    }

    pub fn text(&self, file: &str) -> String {
        self.open.get(file).cloned().unwrap_or_else(|| self.folder.read(file))
    }

    /// The text in a range of the file.
    pub fn slice(&self, file: &str, range: &Value) -> String {
        let text = self.text(file);
        text[offset(&text, &range["start"])..offset(&text, &range["end"])].to_owned()
    }

    /// Each location as `file:line:text`.
    pub fn spell(&self, locations: &Value) -> Vec<String> {
        let spell = |it: &Value| {
            let (file, range) = (self.file(it["uri"].as_str().unwrap()), &it["range"]);
            format!("{file}:{}:{}", range["start"]["line"], self.slice(&file, range))
        };
        list(locations).iter().map(spell).collect()
    }

    pub fn uri(&self, file: &str) -> String {
        const ESCAPED: &AsciiSet = &CONTROLS.add(b' ');
        let path = self.folder.path("").canonicalize().unwrap().join(file);
        format!("file://{}", utf8_percent_encode(path.to_str().unwrap(), ESCAPED))
    }

    fn file(&self, uri: &str) -> String {
        percent_decode_str(uri.strip_prefix(&self.uri("")).unwrap()).decode_utf8().unwrap().into()
    }

    /// The bytes of memory that the server holds.
    #[cfg(target_os = "linux")]
    pub fn memory(&self) -> usize {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
        1024 * line.trim_end_matches("kB").trim().parse::<usize>().unwrap()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

pub fn list(array: &Value) -> Vec<Value> {
    array.as_array().cloned().unwrap_or_default()
}

/// The string under `key` in each object.
pub fn strings(array: &Value, key: &str) -> Vec<String> {
    list(array).iter().map(|it| it[key].as_str().unwrap().to_owned()).collect()
}

fn offset(text: &str, position: &Value) -> usize {
    let [line, column] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let units: Vec<_> = text[start..].encode_utf16().take(column).collect();
    start + String::from_utf16(&units).unwrap().len()
}
