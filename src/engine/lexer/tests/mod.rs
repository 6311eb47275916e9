//! What the public API cannot show of the lexer.

mod contextual;
mod lanes;

use alloc::boxed::Box;

use pgen_core::check::Checked;
use pgen_core::pipeline::Analysis;
use pgen_core::syntax::Reader;
use pgen_core::table::Tables;

use crate::engine::language::{Language, Scan};

fn compile(text: &str, scans: &'static [Scan]) -> (&'static Language, Checked) {
    let Reader { grammar, mut diagnostics, .. } = Reader::from_text(text);
    let analysis = Analysis::new(&grammar, &mut diagnostics).unwrap();
    let compiled = analysis.compile(&mut diagnostics).unwrap_or_else(|| panic!("{diagnostics:?}"));
    let tables = Tables::decode(compiled.tables.leak());
    (Box::leak(Box::new(Language { tables, scans, guards: &[] })), analysis.grammar)
}

fn random_numbers() -> impl FnMut(usize) -> usize {
    let mut seed = 7_u32;
    move |below| {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 8) as usize % below
    }
}
