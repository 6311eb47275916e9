//! A client for rust-analyzer, with one open file.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::package::{Package, target_folder};

/// Long enough for the server to build the macro on a busy machine.
const PATIENCE: Duration = Duration::from_secs(600);

pub struct Server {
    process: Child,
    messages: Receiver<Value>,
    uri: String,
    text: String,
    /// Numbers the requests and the versions of the text.
    count: u64,
}

/// The first `rust-analyzer` on the path that runs. That of rustup may be only a proxy.
fn program() -> Option<PathBuf> {
    let runs = |path: &PathBuf| {
        Command::new(path).arg("--version").output().is_ok_and(|it| it.status.success())
    };
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join("rust-analyzer")).find(runs)
}

/// The source of the standard library: the toolchain's, or else Debian's.
fn library() -> Option<PathBuf> {
    let sysroot = Command::new("rustc").args(["--print", "sysroot"]).output().ok()?.stdout;
    let roots = [str::from_utf8(&sysroot).ok()?.trim(), "/usr"];
    let folders = roots.map(|root| Path::new(root).join("lib/rustlib/src/rust/library"));
    folders.into_iter().find(|folder| folder.is_dir())
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let headers = output.lines().map_while(Result::ok).take_while(|line| !line.is_empty());
    let lengths = headers.filter_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok());
    let length = lengths.last()?;
    serde_json::from_reader(output.take(length)).ok()
}

impl Server {
    /// Opens a package whose `src/lib.rs` is `text`, if there is a server.
    pub fn start(text: &str) -> Option<Server> {
        let (program, library) = (program()?, library()?);
        let folder = Package::new("editor", &[("src/lib.rs", text)]).folder;
        let mut command = Command::new(program);
        command.env("CARGO_TARGET_DIR", target_folder()).env("CARGO_NET_OFFLINE", "true");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = command.current_dir(&folder).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(process.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });

        let root = format!("file://{}", folder.display());
        let (uri, text) = (format!("{root}/src/lib.rs"), text.to_owned());
        let mut server = Server { process, messages, uri, text, count: 0 };
        let options = json!({
            "checkOnSave": false, "cachePriming": {"enable": false}, "cargo": {"sysrootSrc": library},
        });
        let capabilities = json!({"experimental": {"serverStatusNotification": true}});
        server.request(
            "initialize",
            json!({"rootUri": root, "capabilities": capabilities, "initializationOptions": options}),
        );
        server.send(json!({"method": "initialized", "params": {}}));
        let document =
            json!({"uri": server.uri, "languageId": "rust", "version": 0, "text": server.text});
        server
            .send(json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}));
        server.wait_for(|message| message["params"]["quiescent"] == true);
        Some(server)
    }

    pub fn change(&mut self, text: &str) {
        (self.text, self.count) = (text.to_owned(), self.count + 1);
        let document = json!({"uri": self.uri, "version": self.count});
        let change = json!({"textDocument": document, "contentChanges": [{"text": text}]});
        self.send(json!({"method": "textDocument/didChange", "params": change}));
    }

    /// Asks at the `^` of `place`, which is a piece of the text but for that.
    pub fn ask(&mut self, method: &str, place: &str) -> Value {
        let offset = self.text.find(&place.replace('^', "")).unwrap() + place.find('^').unwrap();
        let (line, character) = pgen::Lines::new(&self.text).locate_utf16(offset);
        let parameters = json!({
            "textDocument": {"uri": self.uri},
            "position": {"line": line - 1, "character": character - 1},
            "context": {"includeDeclaration": false, "triggerKind": 1},
        });
        self.request(&format!("textDocument/{method}"), parameters)
    }

    /// The places in the answer, each as the rest of its line.
    pub fn places(&mut self, method: &str, place: &str) -> Vec<String> {
        let answer = self.ask(method, place);
        let rest = |location: &Value| {
            assert_eq!(location["uri"], self.uri);
            let number = |name: &str| location["range"]["start"][name].as_u64().unwrap() as usize;
            self.text.lines().nth(number("line")).unwrap()[number("character")..].to_owned()
        };
        let mut places: Vec<_> = answer.as_array().into_iter().flatten().map(rest).collect();
        places.sort();
        places.dedup();
        places
    }

    fn request(&mut self, method: &str, parameters: Value) -> Value {
        const CONTENT_MODIFIED: i32 = -32801;
        loop {
            self.count += 1;
            let id = self.count;
            self.send(json!({"id": id, "method": method, "params": parameters}));
            let mut answer = self.wait_for(|it| it["id"] == id && it["method"].is_null());
            if answer["error"]["code"] != CONTENT_MODIFIED {
                assert!(answer["error"].is_null(), "{answer}");
                return answer["result"].take();
            }
        }
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let (body, input) = (message.to_string(), self.process.stdin.as_mut().unwrap());
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn wait_for(&self, is_wanted: impl FnMut(&Value) -> bool) -> Value {
        let mut messages = std::iter::from_fn(|| self.messages.recv_timeout(PATIENCE).ok());
        messages.find(is_wanted).expect("the server answers")
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
