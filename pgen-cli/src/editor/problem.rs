//! Errors and warnings, of a grammar and of an input alike, with the edits that cure them.

use std::ops::Range;

use pgen_core::diagnostic::Diagnostic;
use pgen_core::source::Span;

use super::cures;
use super::index::Index;
use crate::grammar::Loaded;
use crate::runtime::{Error, Findings, Runtime};

/// An editor gets no more of an input's errors than this.
const MOST: usize = 1_000;

/// Something to mark in a text. An input is the source 0.
pub struct Problem {
    pub severity: Severity,
    /// What `#[allow]` calls it, if it is a warning.
    pub name: Option<&'static str>,
    /// What is wrong, and then a line for each piece of advice.
    pub message: String,
    pub span: Span,
    /// Other places that have a part in it.
    pub related: Vec<(Span, String)>,
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Copy, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Info,
}

pub struct Fix {
    pub title: String,
    /// Each place with its new text.
    pub edits: Vec<(Span, String)>,
}

impl Fix {
    pub fn new<'a>(title: String, edits: impl IntoIterator<Item = (Span, &'a str)>) -> Fix {
        let edits = edits.into_iter().map(|(span, text)| (span, text.to_owned())).collect();
        Fix { title, edits }
    }
}

impl Problem {
    pub fn new(severity: Severity, span: Span, message: String) -> Problem {
        Problem { severity, name: None, message, span, related: Vec::new(), fixes: Vec::new() }
    }
}

/// Takes what the generator has found in `loaded` so far.
pub fn of_grammar(loaded: &mut Loaded) -> Vec<Problem> {
    let diagnostics = std::mem::take(&mut loaded.diagnostics).into_sorted();
    let index = Index::new(&loaded.syntax, &loaded.sources);
    let problem = |diagnostic: Diagnostic| {
        let fixes = cures::of(&diagnostic, loaded, &index);
        let Diagnostic { is_error, name, message, span, labels, help } = diagnostic;
        Problem {
            severity: if is_error { Severity::Error } else { Severity::Warning },
            name: (!is_error).then_some(name),
            message: with_help(&message, help.as_deref()),
            span,
            related: labels,
            fixes,
        }
    };
    diagnostics.into_iter().map(problem).collect()
}

/// The syntax errors in `text`, and a note if the rest of it needs one of the grammar's functions.
pub fn of_input(runtime: &Runtime, text: &str, findings: &Findings<'_>) -> Vec<Problem> {
    let errors = findings.errors.iter().take(MOST).map(|error| of_error(error, text));
    let call = findings.tree.as_ref().err().map(|call| {
        let offset = call.offset(text.as_bytes());
        Problem::new(Severity::Info, in_input(offset..offset), runtime.needs(call))
    });
    errors.chain(call).collect()
}

fn of_error(error: &Error, text: &str) -> Problem {
    let opener = error.unclosed().map(|span| (in_input(span), "this is not closed".to_owned()));
    // An editor cannot replace a part of a character.
    let fix = error.fix().filter(|fix| text.get(fix.0.clone()).is_some()).map(|(range, new)| {
        let title = match (&text[range.clone()], new.trim()) {
            ("", new) => format!("Insert `{new}`"),
            (_, "") => "Remove this".to_owned(),
            (_, new) => format!("Change to `{new}`"),
        };
        Fix::new(title, [(in_input(range), new)])
    });
    let message = with_help(error.message(), error.hint());
    let problem = Problem::new(Severity::Error, in_input(error.span()), message);
    Problem { related: Vec::from_iter(opener), fixes: Vec::from_iter(fix), ..problem }
}

fn with_help(message: &str, help: Option<&str>) -> String {
    let lines = help.into_iter().flat_map(str::lines);
    lines.fold(message.to_owned(), |message, line| message + "\nhelp: " + line)
}

fn in_input(Range { start, end }: Range<usize>) -> Span {
    Span { source: 0, start, end }
}
