//! pgen with CPython's grammar file, unchanged. build.rs writes the two modules.

use std::hint::black_box;

use crate::contestant::{Contestant, accepted};

include!(concat!(env!("OUT_DIR"), "/cpython_grammars.rs"));

// A macro, because each grammar has types of its own.
macro_rules! contestant {
    ($grammar:ident, $name:literal, $builds:literal) => {
        Contestant {
            name: $name,
            builds: $builds,
            parse: |text| accepted($grammar::parse(text)),
            summarize: |text| {
                let tree = $grammar::parse(text).ok()?;
                let nodes = tree.root().descendants();
                Some(nodes.filter(|node| node.kind() == $grammar::Rule::Funcdef).count())
            },
            recover: Some(|text| black_box($grammar::recover(text)).1.len()),
        }
    };
}

pub const COLLAPSED: Contestant<usize> =
    contestant!(collapsed, "pgen-collapsed", "lossless tree: CPython's, collapsed");

pub const FULL: Contestant<usize> =
    contestant!(full, "pgen-full", "lossless tree: CPython's, every node");
