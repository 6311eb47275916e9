//! What the public API cannot show of the lexer.

mod contextual;
mod lanes;

use alloc::boxed::Box;
use alloc::vec::Vec;

use pgen_core::check::Checked;
use pgen_core::pipeline::Analysis;
use pgen_core::syntax::Reader;
use pgen_tables::Tables;

use crate::functions::Scan;
use crate::lexer::{Cursor, Input, Language, Scanner, StoredToken};

fn compile(text: &str, scans: &'static [Scan]) -> (&'static Language, Checked) {
    let Reader { grammar, mut diagnostics, .. } = Reader::from_text(text);
    let analysis = Analysis::new(&grammar, &mut diagnostics).unwrap();
    let compiled = analysis.compile(&mut diagnostics).unwrap_or_else(|| panic!("{diagnostics:?}"));
    let tables = Tables::decode(compiled.tables.leak());
    (Box::leak(Box::new(Language::new(tables, scans, &[]))), analysis.grammar)
}

fn cursor<'s>(language: &'static Language, text: &'s str) -> Cursor<'s> {
    Cursor::new(language, 0, Input::new(text))
}

fn all_tokens(mut scanner: Scanner<'_>) -> Vec<StoredToken> {
    let mut tokens = Vec::new();
    while scanner.fill(&mut tokens) {}
    tokens
}

fn random_numbers() -> impl FnMut(usize) -> usize {
    let mut seed = 7_u32;
    move |below| {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 8) as usize % below
    }
}
