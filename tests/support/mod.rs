//! Compiles grammars while a test runs, with the macro's own pipeline.

use pgen::__private::{Dynamic, Language, Tables};
use pgen_core::diagnostic::Diagnostic;
use pgen_core::pipeline::Analysis;
use pgen_core::syntax::Reader;

/// A grammar whose kinds are numbers, with what is needed to name them.
pub struct Runtime {
    pub parser: pgen::Parser<Dynamic>,
    pub analysis: Analysis,
}

/// Compiles `text`, which has the syntax of a `.pgen` file and no `#[scan]` or `#[when]`.
pub fn compile(text: &str) -> Result<Runtime, Vec<Diagnostic>> {
    let Reader { grammar, mut diagnostics, .. } = Reader::from_text(text);
    let analysis = Analysis::new(&grammar, &mut diagnostics);
    let compiled = analysis.as_ref().and_then(|analysis| analysis.compile(&mut diagnostics));
    let (analysis, compiled) = analysis.zip(compiled).ok_or_else(|| diagnostics.into_sorted())?;
    let tables = Tables::decode(compiled.tables.leak());
    let language = Box::leak(Box::new(Language { tables, scans: &[], guards: &[] }));
    Ok(Runtime { parser: pgen::Parser::with_language(language, 0), analysis })
}
