//! pgen with the grammar of the Python example.

// The workspace formats that file.
#[rustfmt::skip]
#[path = "../../../examples/python/grammar.rs"]
mod grammar;

use std::hint::black_box;

use crate::contestant::{Contestant, accepted};
pub use grammar::python;

pub const PARSER: Contestant<usize> = Contestant {
    name: "pgen-example",
    builds: "lossless tree: the example's",
    parse: |text| accepted(python::parse(text)),
    summarize: |text| {
        let tree = python::parse(text).ok()?;
        // By keyword, so that the example stays free to rename its nodes.
        Some(tree.tokens().filter(|token| token.text() == "def").count())
    },
    recover: Some(|text| black_box(python::recover(text)).1.len()),
};
