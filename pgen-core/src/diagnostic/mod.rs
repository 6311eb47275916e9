//! What the generator has to say about a grammar.

mod suggestion;

use crate::source::{Sources, Span};
use crate::util::sort_by_key;

pub(crate) use suggestion::suggestion;

/// The names of all warnings, which are what `#[allow]` takes. `docs/grammar.md` lists them too.
pub const WARNINGS: &[&str] = &[
    "comment_outruns",
    "inverted_levels",
    "merged_levels",
    "not_lazy",
    "pattern_without_r",
    "skip_takes_token",
    "split_level",
    "text_in_other_mode",
    "token_takes_text",
    "undefined_name",
    "unknown_warning",
    "unpaired_labels",
    "unreachable",
    "unskipped_blanks",
    "unused",
    "wide_range",
];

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

    /// A warning at `span`, with one of the names in [`WARNINGS`].
    pub fn warning(name: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        debug_assert!(WARNINGS.contains(&name), "`{name}` is missing from the list of warnings");
        Diagnostic { is_error: false, name, ..Diagnostic::error(span, message) }
    }

    /// Adds another place.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push((span, text.into()));
        self
    }

    /// Advises that `name` was probably meant.
    pub fn suggest(self, name: &str) -> Diagnostic {
        self.help(format!("did you mean `{name}`?"))
    }

    /// The name that it suggests, if it does.
    pub fn meant(&self) -> Option<&str> {
        self.help.as_deref()?.strip_prefix("did you mean `")?.strip_suffix("`?")
    }

    /// Adds advice.
    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }
}

/// The diagnostics of one grammar.
#[derive(Debug, Default)]
pub struct Diagnostics {
    found: Vec<Diagnostic>,
    /// The places that can have an `#[allow]`, each with the warnings that it does allow.
    /// No place stands for the whole grammar.
    scopes: Vec<(Option<Span>, Vec<&'static str>)>,
}

impl Diagnostics {
    /// More than anyone reads, and few enough to compare each with all the others.
    const MOST: usize = 200;

    /// Adds a diagnostic, unless it is there already, as when a template is expanded twice.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let alike = self.found.iter().filter(|other| other.is_error == diagnostic.is_error);
        if alike.count() < Self::MOST
            && !self.found.contains(&diagnostic)
            && !self.is_allowed(&diagnostic)
        {
            self.found.push(diagnostic);
        }
    }

    /// Silences the warnings called `names` that have any of their places in `scope`.
    pub(crate) fn allow(&mut self, scope: Option<Span>, names: &[&'static str]) {
        self.scopes.push((scope, names.to_vec()));
    }

    fn is_allowed(&self, Diagnostic { is_error, name, span, labels, .. }: &Diagnostic) -> bool {
        let has_it =
            |scope: Span| scope.contains(*span) || labels.iter().any(|it| scope.contains(it.0));
        !is_error && self.scopes.iter().any(|it| it.1.contains(name) && it.0.is_none_or(has_it))
    }

    /// Adds a plain error.
    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.push(Diagnostic::error(span, message));
    }

    /// Whether any of them stops the build.
    pub fn has_errors(&self) -> bool {
        self.found.iter().any(|diagnostic| diagnostic.is_error)
    }

    /// In the order of their places. Warnings are left out beside errors, which often cause them.
    pub fn into_sorted(mut self) -> Vec<Diagnostic> {
        let has_errors = self.has_errors();
        let mut found = std::mem::take(&mut self.found);
        found.retain(|it| it.is_error == has_errors && !self.is_allowed(it));
        for Diagnostic { name, span, help, .. } in found.iter_mut().filter(|it| !it.is_error) {
            let is_in_scope =
                self.scopes.iter().any(|(scope, _)| scope.is_some_and(|it| it.contains(*span)));
            let mark = if is_in_scope { "#" } else { "#!" };
            let advice = help.take().map_or(String::new(), |advice| advice + "\n");
            *help = Some(format!("{advice}`{mark}[allow({name})]` silences this warning"));
        }
        sort_by_key(&mut found, |diagnostic| diagnostic.span);
        found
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
