//! The generator's side of the page in `playground/`. It takes and gives JSON, whose types are in
//! `playground/src/protocol.ts`, and all its offsets are in UTF-16 units.

mod answer;
mod rust;

use std::path::PathBuf;

use clap::Parser;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::disk::{self, Files};
use crate::editor::problem::{self, Problem, Severity};
use crate::failure::{Failure, Outcome};
use crate::grammar::{Loaded, Location};
use crate::runtime::Runtime;
use crate::{doc, dump, import, report};
use answer::Offsets;

/// The file that the page's grammar is in.
const GRAMMAR: &str = "grammar.pgen";

#[derive(Deserialize)]
#[serde(tag = "method", rename_all = "lowercase")]
enum Request {
    /// Checks a grammar, and parses an input if it can.
    Parse { grammar: String, input: String },
    /// Runs `pgen` with these arguments, on these files.
    Command { arguments: Vec<String>, files: Files },
    /// Makes a program of a grammar and an input.
    Rust { grammar: String, input: String },
}

/// The commands that the page runs.
#[derive(Parser)]
enum Command {
    Doc(doc::Options),
    Dump(dump::Options),
    Import(import::Options),
}

/// Answers the page's requests. It keeps the last grammar's parser for the next input.
#[derive(Default)]
pub struct Playground {
    built: Option<Built>,
}

struct Built {
    grammar: String,
    problems: Vec<Problem>,
    runtime: Option<Runtime>,
}

impl Playground {
    /// The answer to `request`, or an object with an `error` if that is malformed.
    pub fn answer(&mut self, request: &[u8]) -> String {
        let answer = match serde_json::from_slice(request) {
            Ok(Request::Parse { grammar, input }) => self.parse(grammar, &input),
            Ok(Request::Command { arguments, files }) => command(arguments, files),
            Ok(Request::Rust { grammar, input }) => {
                let is_bytes = load(&grammar).is_ok_and(|it| it.syntax.attributes.bytes);
                json!(rust::program(&grammar, &input, is_bytes))
            }
            Err(error) => json!({ "error": error.to_string() }),
        };
        answer.to_string()
    }

    fn parse(&mut self, grammar: String, input: &str) -> Value {
        let kept = self.built.take().filter(|built| built.grammar == grammar);
        let built = self.built.insert(kept.unwrap_or_else(|| Built::new(grammar)));
        json!({
            "problems": Offsets::after_mark(&built.grammar).problems(&built.problems),
            "input": built.runtime.as_ref().map(|runtime| answer::parsed(runtime, input)),
        })
    }
}

impl Built {
    fn new(grammar: String) -> Built {
        let (mut problems, mut runtime) = (Vec::new(), None);
        if let Ok(mut loaded) = load(&grammar) {
            loaded.is_quiet = true;
            let (made, warnings) = report::capture(|| Runtime::new(&mut loaded, None));
            problems = problem::of_grammar(&mut loaded);
            let refusal = made.as_ref().err().and_then(Failure::message);
            problems.extend(
                refusal.map(|it| Problem::new(Severity::Error, Default::default(), it.to_owned())),
            );
            runtime = made.ok();
            // These are about what only a program can do, and have no place of their own.
            let notes =
                warnings.lines().map(|line| line.trim_start_matches("warning: ").to_owned());
            problems.extend(notes.map(|it| Problem::new(Severity::Info, Default::default(), it)));
        }
        Built { grammar, problems, runtime }
    }
}

fn load(grammar: &str) -> Outcome<Loaded> {
    let location = Location { path: PathBuf::from(GRAMMAR), module: None };
    disk::with_files(Files::from([(location.path.clone(), grammar.to_owned())]), || location.load())
}

fn command(arguments: Vec<String>, files: Files) -> Value {
    let mut out = Vec::new();
    let run = || match Command::try_parse_from(["pgen".to_owned()].into_iter().chain(arguments)) {
        Ok(Command::Doc(options)) => doc::run(&options, &mut out),
        Ok(Command::Dump(options)) => dump::run(&options, &mut out),
        Ok(Command::Import(options)) => import::run(&options, &mut out),
        Err(error) => Err(Failure::Misuse(error.to_string())),
    };
    let (succeeded, messages) =
        report::capture(|| disk::with_files(files, run).map_err(Failure::exit).is_ok());
    json!({ "succeeded": succeeded, "output": String::from_utf8_lossy(&out), "messages": messages })
}
