//! All that goes to standard error. It has colour only on a terminal.

use std::cell::RefCell;
use std::io::Write;

use annotate_snippets::renderer::{
    DEFAULT_ERROR_STYLE, DEFAULT_LINE_NUM_STYLE, DEFAULT_NOTE_STYLE, DEFAULT_WARNING_STYLE, Style,
};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use pgen_core::diagnostic::Diagnostic;
use pgen_core::source::{Source, Sources, Span};

thread_local! {
    /// What would have been printed, while [`capture`] runs.
    static CAPTURED: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Runs `work`, and returns what it reports as plain text, for those who see no standard error.
pub fn capture<T>(work: impl FnOnce() -> T) -> (T, String) {
    let outer = CAPTURED.replace(Some(String::new()));
    let result = work();
    (result, CAPTURED.replace(outer).unwrap_or_default())
}

/// Here and in [`warning`] and [`note`], the lines after the first are indented.
pub fn error(message: &str) {
    plain("error", DEFAULT_ERROR_STYLE, message);
}

pub fn warning(message: &str) {
    plain("warning", DEFAULT_WARNING_STYLE, message);
}

pub fn note(message: &str) {
    plain("note", DEFAULT_NOTE_STYLE, message);
}

/// A grammar's error or warning, with a snippet of each file that has a part in it.
pub fn diagnostic(diagnostic: &Diagnostic, sources: &Sources) {
    let level = if diagnostic.is_error { Level::ERROR } else { Level::WARNING };
    let (title, explanation) =
        diagnostic.message.split_once('\n').unwrap_or((&diagnostic.message, ""));
    let mut places: Vec<_> =
        diagnostic.labels.iter().map(|(span, label)| (*span, Some(printable(label)))).collect();
    if places.iter().all(|(span, _)| *span != diagnostic.span) {
        places.push((diagnostic.span, None));
    }
    let mut files: Vec<_> = places.iter().map(|(span, _)| span.source).collect();
    files.sort_by_key(|&file| (file != diagnostic.span.source, file));
    files.dedup();

    let snippets = files.into_iter().filter_map(|file| {
        let mark = |(span, label): &(Span, Option<String>)| {
            let is_primary = *span == diagnostic.span;
            let kind = if is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(span.start..span.end).label(label.clone())
        };
        let marks = places.iter().filter(|(span, _)| span.source == file).map(mark);
        let source = sources.get(file)?;
        let path = printable(&source.path.to_string_lossy());
        Some(Snippet::source(with_line_feeds(source)).path(path).annotations(marks))
    });
    let explanation =
        (!explanation.is_empty()).then(|| Level::NOTE.message(printable(explanation)));
    let help = diagnostic.help.iter().flat_map(|help| help.lines());
    let group = Group::with_title(level.primary_title(printable(title)))
        .elements(snippets)
        .elements(explanation)
        .elements(help.map(|line| Level::HELP.message(printable(line))));
    print(&(Renderer::styled().render(&[group]) + "\n\n"));
}

/// An input's error as [`pgen::Error::render`] gives it, in the colours of the grammar's.
pub fn rendered(error: &str) {
    let (red, blue) = (DEFAULT_ERROR_STYLE, DEFAULT_LINE_NUM_STYLE);
    let mut coloured = String::new();
    for line in error.lines() {
        coloured += &match (line.strip_prefix("error"), line.split_once(" |")) {
            (Some(message), _) => format!("{red}error{red:#}{message}\n"),
            (_, Some((gutter, marks))) if gutter.trim().is_empty() => {
                format!("{blue}{gutter} |{blue:#}{red}{marks}{red:#}\n")
            }
            (_, Some((gutter, text))) if gutter.trim().parse::<usize>().is_ok() => {
                format!("{blue}{gutter} |{blue:#}{text}\n")
            }
            _ => format!("{line}\n"),
        };
    }
    print(&(coloured + "\n"));
}

/// The first few of `names`, in backticks.
pub fn list<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<_> = names.by_ref().take(SHOWN).map(|name| format!("`{name}`")).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// `1 file`, `2 files`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `text` with escapes for the characters that could give orders to a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if character.is_control() && character != '\n' {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

fn plain(level: &str, style: Style, message: &str) {
    let message = printable(message).replace('\n', "\n  ");
    print(&format!("{style}{level}{style:#}: {message}\n"));
}

/// The renderer knows no line that ends in a lone CR. Every offset stays as it is.
fn with_line_feeds(source: &Source) -> String {
    let pieces: Vec<_> = source.text.split("\r\n").map(|piece| piece.replace('\r', "\n")).collect();
    pieces.join("\r\n")
}

fn print(text: &str) {
    CAPTURED.with_borrow_mut(|captured| match captured {
        Some(captured) => captured.extend(anstream::adapter::strip_str(text)),
        // There is nowhere left to complain to if this fails.
        None => _ = anstream::stderr().write_all(text.as_bytes()),
    });
}
