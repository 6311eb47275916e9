//! Compiles grammars while a test runs, with the macro's own pipeline.
#![allow(dead_code, reason = "each test binary uses a part of this")]

use pgen::__private::{Dynamic, Guard, Language, Scan, Tables};
use pgen_core::compiled::{Obstacle, Program};
use pgen_core::decisions::Decision;
use pgen_core::diagnostic::Diagnostic;
use pgen_core::pipeline::{Analysis, Compiled, Packing};
use pgen_core::pushdown::Effort;
use pgen_core::syntax::Reader;
use pgen_core::views::Views;

/// Nothing is merged, looked ahead or searched for, so every choice is made at run time.
pub const NO_EFFORT: Effort =
    Effort { merge_depth: 1, merges_recursion: false, lookahead: 0, search: 0, examples: false };

/// A grammar whose kinds are numbers, with what is needed to name them.
pub struct Runtime {
    /// For the first start rule.
    pub parser: pgen::Parser<Dynamic>,
    pub language: &'static Language,
    pub analysis: Analysis,
    pub views: Views,
    pub decisions: Vec<Decision>,
    pub warnings: Vec<Diagnostic>,
    /// What the macro would write as a compiled parser.
    pub program: Result<Program, Obstacle>,
}

/// Compiles `text`, which has the syntax of a `.pgen` file and no `#[scan]` or `#[when]`.
pub fn compile(text: &str) -> Result<Runtime, Vec<Diagnostic>> {
    compile_with(text, &[])
}

/// The same with one function for each `#[when]`, in the order in which they are written.
pub fn compile_with(text: &str, guards: &'static [Guard]) -> Result<Runtime, Vec<Diagnostic>> {
    compile_with_effort(text, guards, Effort::default())
}

pub fn compile_with_effort(
    text: &str,
    guards: &'static [Guard],
    effort: Effort,
) -> Result<Runtime, Vec<Diagnostic>> {
    compile_with_functions(text, guards, &[], effort)
}

pub fn compile_with_functions(
    text: &str,
    guards: &'static [Guard],
    scans: &'static [Scan],
    effort: Effort,
) -> Result<Runtime, Vec<Diagnostic>> {
    let Reader { grammar, mut diagnostics, .. } = Reader::from_text(text);
    let analysis = Analysis::new(&grammar, &mut diagnostics).map(|it| Analysis { effort, ..it });
    let compiled = analysis.as_ref().and_then(|analysis| analysis.compile(&mut diagnostics));
    assert_eq!(compiled.is_none(), diagnostics.has_errors(), "tables or an error, not both");
    let warnings = diagnostics.into_sorted();
    let Some((analysis, compiled)) = analysis.zip(compiled) else { return Err(warnings) };
    let Compiled { tables, program, views, decisions, .. } = compiled;
    // The tables number their own questions from the end of the functions.
    let (language, parser) =
        load(tables, &guards[..analysis.grammar.guards.len().min(guards.len())], scans);
    Ok(Runtime { parser, language, analysis, views, decisions, warnings, program })
}

impl Runtime {
    /// The same grammar with its table laid out in another way.
    pub fn with_packing(mut self, packing: Packing) -> Runtime {
        self.analysis.packing = packing;
        let compiled = self.analysis.compile(&mut Default::default()).unwrap();
        let (language, parser) = load(compiled.tables, self.language.guards, self.language.scans);
        Runtime { parser, language, ..self }
    }
}

fn load(
    tables: Vec<u8>,
    guards: &'static [Guard],
    scans: &'static [Scan],
) -> (&'static Language, pgen::Parser<Dynamic>) {
    let tables = Tables::decode(tables.leak());
    let language = Box::leak(Box::new(Language::new(tables, scans, guards)));
    (language, pgen::Parser::with_language(language, 0))
}
