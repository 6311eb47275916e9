//! What the generator has to say about a grammar.

use crate::source::{Sources, Span};
use crate::util::sort;

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Whether it stops the build.
    pub is_error: bool,
    /// What a warning is called. It is empty for an error.
    pub name: &'static str,
    /// What is wrong. The first line stands by itself.
    pub message: String,
    /// Where.
    pub span: Span,
    /// Other places that have a part in it.
    pub labels: Vec<(Span, String)>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    /// An error at `span`.
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        let (message, labels) = (message.into(), Vec::new());
        Diagnostic { is_error: true, name: "", message, span, labels, help: None }
    }

    /// A warning at `span`.
    pub fn warning(name: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { is_error: false, name, ..Diagnostic::error(span, message) }
    }

    /// Adds another place.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push((span, text.into()));
        self
    }

    /// Adds advice.
    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }
}

/// The diagnostics of one grammar.
#[derive(Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    /// More than anyone reads, and few enough to compare each with all the others.
    const MOST: usize = 200;

    /// Adds a diagnostic, unless it is there already, as when a template is expanded twice.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let alike = self.0.iter().filter(|other| other.is_error == diagnostic.is_error);
        if alike.count() < Self::MOST && !self.0.contains(&diagnostic) {
            self.0.push(diagnostic);
        }
    }

    /// Adds a plain error.
    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.push(Diagnostic::error(span, message));
    }

    /// Whether any of them stops the build.
    pub fn has_errors(&self) -> bool {
        self.0.iter().any(|diagnostic| diagnostic.is_error)
    }

    /// In the order of their places. Warnings are left out beside errors, which often cause them.
    pub fn into_sorted(mut self) -> Vec<Diagnostic> {
        if self.has_errors() {
            self.0.retain(|diagnostic| diagnostic.is_error);
        }
        sort::by_key(&mut self.0, |diagnostic| diagnostic.span);
        self.0
    }
}

/// A place in a file, as its name, line and column, then the line with a caret under it.
pub fn quote(sources: &Sources, span: Span) -> String {
    /// How many characters are shown on either side of the place.
    const REACH: usize = 100;
    let source = &sources[span.source];
    let (line, column, text) = source.locate(span.start);
    let cut = (column - 1).saturating_sub(REACH);
    let printable = |character: char| if character.is_control() { ' ' } else { character };
    let text: String = text.chars().skip(cut).take(2 * REACH).map(printable).collect();
    let caret = column - cut;
    format!("{}:{line}:{column}\n  | {text}\n  | {:>caret$}", source.name, "^")
}
