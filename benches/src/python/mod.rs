//! The Python contestants and their input. They must agree on the number of functions defined.

mod corpus;
mod cpython;
pub mod generate;
mod tree_sitter_heap;
#[cfg(cpython_grammar)]
mod with_pgen;
mod with_pgen_example;
mod with_ruff;
mod with_tree_sitter;

use crate::contestant::Contestant;

pub use corpus::{accepted_files, input};
pub use cpython::CPython;
pub use tree_sitter_heap::counting_tree_sitter;
pub use with_pgen_example::python as grammar;
pub use with_ruff::token_spans;

pub const PARSERS: &[Contestant<usize>] = &[
    #[cfg(cpython_grammar)]
    with_pgen::COLLAPSED,
    #[cfg(cpython_grammar)]
    with_pgen::FULL,
    with_pgen_example::PARSER,
    with_ruff::PARSER,
    with_tree_sitter::PARSER,
];

pub fn note_missing_grammar() {
    if !cfg!(cpython_grammar) {
        println!("pgen with CPython's grammar is left out: PGEN_CPYTHON_GRAMMAR was not set.\n");
    }
}
