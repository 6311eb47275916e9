//! What the importer has to say. Unlike a grammar's diagnostics, none is ever left out.

use pgen_core::diagnostic::Diagnostic;
use pgen_core::source::{Sources, Span};

use crate::report;

/// An error stops the import.
pub type Imported<T> = Result<T, Diagnostic>;

#[derive(Default)]
pub struct Findings {
    warnings: Vec<Diagnostic>,
    notes: Vec<(Option<Span>, String)>,
    /// Whether any warning is of something that ANTLR does otherwise.
    pub has_differences: bool,
}

impl Findings {
    /// For what changes the language or the trees. `help` says what to do.
    pub fn differs(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.has_differences = true;
        self.warn(span, message, help);
    }

    /// For what its author hardly meant, though the output does as ANTLR does.
    pub fn warn(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        let error = Diagnostic::error(span, message).help(help);
        self.warnings.push(Diagnostic { is_error: false, ..error });
    }

    /// For what is only good to know.
    pub fn note(&mut self, message: String) {
        self.notes.push((None, message));
    }

    /// For what changes the language only in a way that its author hardly meant.
    pub fn note_at(&mut self, span: Span, message: String) {
        self.notes.push((Some(span), message));
    }

    pub fn report(mut self, sources: &Sources) {
        self.warnings.sort_by_key(|warning| warning.span);
        self.warnings.dedup();
        self.warnings.iter().for_each(|warning| report::diagnostic(warning, sources));
        for (span, message) in self.notes {
            let place = span.map_or(String::new(), |Span { source, start, .. }| {
                let (line, column, _) = sources[source].locate(start);
                format!("{}:{line}:{column}: ", sources[source].name)
            });
            report::note(&(place + &message));
        }
    }
}
