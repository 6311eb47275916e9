//! `pgen import`: from ANTLR 4's `.g4` files to one `.pgen` file. `docs/antlr.md` is its manual.
//!
//! | Module | Makes |
//! |---|---|
//! | `read` | the `syntax` of one file |
//! | `project` | one grammar of all the files |
//! | `commands` | plain lexer rules of those whose commands no token of pgen can have |
//! | `names` | a name for each thing that is safe in Rust |
//! | `lexer` | the declarations of tokens and fragments |
//! | `rules` | the rules, with what `survey` finds, broken into lines by `layout` |
//! | `document` | the text |
//!
//! The output is to mean what ANTLR's grammar does. Where it cannot, `findings` gets a warning,
//! and the command fails.

mod commands;
mod document;
mod findings;
mod layout;
mod lexer;
mod names;
mod project;
mod read;
mod rules;
mod survey;
mod syntax;

use std::io::Write;
use std::path::{Path, PathBuf};

use pgen_core::diagnostic::Diagnostic;
use pgen_core::pipeline::Analysis;
use pgen_core::source::{Source, Sources};
use pgen_core::syntax::{Reader, Root};

use crate::disk::Disk;
use crate::failure::{Failure, Outcome};
use crate::output::{is_among, save};
use crate::report;
use document::Document;
use findings::{Findings, Imported};
use lexer::{Declarations, Lexer, Vocabulary};
use names::Names;
use project::Project;
use rules::Rules;

#[derive(clap::Args)]
pub struct Options {
    /// A combined grammar, or a parser and its lexer. The files that they name are found too
    #[arg(value_name = "GRAMMAR.g4", required = true)]
    grammars: Vec<PathBuf>,
    /// Where to write the grammar [default: standard output]
    #[arg(short, long, value_name = "FILE.pgen")]
    output: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
    /// Another folder to look in for the files of `import` and `tokenVocab`
    #[arg(long = "lib", value_name = "FOLDER")]
    library: Vec<PathBuf>,
}

pub fn run(options: &Options, out: &mut impl Write) -> Outcome {
    let mut sources = Sources::new();
    for path in &options.grammars {
        if !is_among(&sources, path) {
            sources
                .push(Source::read(&Disk, path, &path.to_string_lossy()).map_err(Failure::Wrong)?);
        }
    }
    let output = options.output.as_deref().filter(|path| path.as_os_str() != "-");
    let mut findings = Findings::default();
    let name = output.unwrap_or(Path::new("<output>"));
    let (text, refusals) =
        translate(&mut sources, &options.library, name, &mut findings).map_err(|error| {
            report::diagnostic(&error, &sources);
            Failure::Reported
        })?;
    match output {
        Some(path) => save(path, text.as_bytes(), options.force, &sources)?,
        None => out.write_all(text.as_bytes()).and_then(|()| out.flush())?,
    }
    let has_differences = findings.has_differences;
    findings.report(&sources);
    if refusals.is_empty() {
        let message = "the output is whole, but differs from ANTLR's grammar as the warnings say";
        return if has_differences { Err(Failure::Wrong(message.to_owned())) } else { Ok(()) };
    }
    let written = vec![Source::new(name, &name.to_string_lossy(), &text)];
    refusals.iter().for_each(|error| report::diagnostic(error, &written));
    Err(Failure::Wrong("the output is whole, but pgen refuses it until you mend it".to_owned()))
}

/// The output, and pgen's errors in it.
fn translate(
    sources: &mut Sources,
    library: &[PathBuf],
    name: &Path,
    findings: &mut Findings,
) -> Imported<(String, Vec<Diagnostic>)> {
    let project = &mut Project::load(sources, library, findings)?;
    commands::rewrite(project, findings);
    let project = &*project;
    warn_of_code(project, findings);
    let names = &mut Names::new(project, findings);
    let lexer = Lexer::new(project, findings)?;
    let vocabulary = Vocabulary::new(project, &lexer, names, findings);
    let declarations = &Declarations::new(project, &lexer, &vocabulary, names, findings);
    let rules = &Rules::new(project, &vocabulary, names, findings)?;
    let document = Document { project, names, rules, declarations };

    let text = document.text(false);
    let (errors, warnings): (Vec<_>, Vec<_>) =
        check(name, &text).into_iter().partition(|it| it.is_error);
    // What no rule uses is common in ANTLR's grammars, and no fault there.
    let has_unused = warnings.iter().any(|warning| warning.name == "unused");
    Ok((if has_unused { document.text(true) } else { text }, errors))
}

fn warn_of_code(project: &Project, findings: &mut Findings) {
    for rule in project.rules() {
        let is_lexical = syntax::is_lexical(&rule.name.text);
        for &span in &rule.predicates {
            let help = match is_lexical {
                true => {
                    "to test the text, use `#[scan(function)]`, or look-ahead at the pattern's end"
                }
                false => {
                    "to test the coming tokens, use `!x`, `&x`, `@newline` or `#[when(function)]`"
                }
            };
            findings.differs(span, "this predicate is left as a comment, so it always holds", help);
        }
        for &span in rule.actions.iter().filter(|_| is_lexical) {
            findings.differs(
                span,
                "this action of the lexer is left as a comment, though it may change the tokens",
                "if it does, use `skip`, `#[push(mode)]`, `#[pop]` or `#[scan(function)]`",
            );
        }
    }
    let actions: usize = project.parser_rules().map(|rule| rule.actions.len()).sum();
    if actions > 0 {
        findings.note(format!("left as comments: {}", report::count(actions, "action")));
    }
}

/// What the macro would say of `text`.
fn check(name: &Path, text: &str) -> Vec<Diagnostic> {
    // Only this ending has a file read in the macro's syntax.
    let source = Source::new(&name.with_extension("pgen"), "", text);
    let Reader { grammar, mut diagnostics, .. } = Root::from_file(source).read(&Disk);
    if let Some(analysis) = Analysis::new(&grammar, &mut diagnostics) {
        analysis.compile(&mut diagnostics);
    }
    diagnostics.into_sorted()
}
