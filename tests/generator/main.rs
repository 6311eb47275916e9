//! The generator, stage by stage, on grammars that are compiled while the tests run.

#[path = "../support/mod.rs"]
mod support;

mod conflicts;
mod files;
mod library;
mod limits;
mod lints;
mod names;
mod rules;
mod sizes;
mod stages;
mod syntax;
mod tokens;
mod views;

use pgen_core::diagnostic::Diagnostic;
use pgen_core::pipeline::{Analysis, Compiled};
use pgen_core::source::Sources;
use pgen_core::syntax::Reader;

/// What the macro would work with.
struct Outcome {
    compiled: Option<Compiled>,
    diagnostics: Vec<Diagnostic>,
    sources: Sources,
}

fn run(reader: Reader) -> Outcome {
    let Reader { grammar, sources, mut diagnostics, .. } = reader;
    let analysis = Analysis::new(&grammar, &mut diagnostics);
    let compiled = analysis.and_then(|analysis| analysis.compile(&mut diagnostics));
    Outcome { compiled, diagnostics: diagnostics.into_sorted(), sources }
}

/// Checks all the diagnostics of `marked`, a grammar in which their places stand between `«` and
/// `»`. Each must say the parts of its entry in `wanted`, between which `…` stands for anything.
#[track_caller]
fn check(marked: &str, wanted: &[&str]) {
    check_read(Reader::from_text, marked, wanted);
}

#[track_caller]
fn check_read(read: fn(&str) -> Reader, marked: &str, wanted: &[&str]) {
    let mut text = marked.replace(['«', '»'], "");
    let Outcome { compiled, diagnostics, .. } = run(read(&text));
    assert_eq!(compiled.is_some(), !diagnostics.iter().any(|diagnostic| diagnostic.is_error));
    let marks = diagnostics.iter().flat_map(|it| [(it.span.start, '«'), (it.span.end, '»')]);
    let mut marks: Vec<_> = marks.collect();
    marks.sort_by_key(|&(offset, _)| offset);
    marks.into_iter().rev().for_each(|(offset, mark)| text.insert(offset, mark));
    let found: Vec<_> = diagnostics.iter().map(words).collect();
    let all_said = found.iter().zip(wanted).all(|(found, parts)| says(found, parts));
    assert!(
        text == marked && found.len() == wanted.len() && all_said,
        "wanted {marked}\n{wanted:#?}\nfound {text}\n{found:#?}"
    );
}

fn words(diagnostic: &Diagnostic) -> String {
    let level = if diagnostic.is_error { "" } else { "warning: " };
    let labels = diagnostic.labels.iter().map(|(_, label)| format!("\nnote: {label}"));
    let help = diagnostic.help.iter().map(|help| format!("\nhelp: {help}"));
    format!("{level}{}{}", diagnostic.message, labels.chain(help).collect::<String>())
}

fn says(text: &str, parts: &str) -> bool {
    parts.split('…').try_fold(text, |rest, part| Some(rest.split_once(part)?.1)).is_some()
}

#[track_caller]
fn tables(reader: Reader) -> Vec<u8> {
    let Outcome { compiled, diagnostics, .. } = run(reader);
    compiled.unwrap_or_else(|| panic!("{diagnostics:#?}")).tables
}
