//! The Java contestants. They must agree on the number of `return` statements.

#[cfg(java_grammars)]
mod with_pgen;

use crate::contestant::Contestant;
use crate::with_tree_sitter::{count, parse};

pub const TREE_SITTER: Contestant<usize> = Contestant {
    name: "tree-sitter",
    builds: "tree that can be reparsed in part",
    parse: |text| parse(tree_sitter_java::LANGUAGE.into(), text).is_some(),
    summarize: |text| {
        Some(count(&parse(tree_sitter_java::LANGUAGE.into(), text)?, "return_statement"))
    },
    recover: None,
};

pub const PARSERS: &[Contestant<usize>] = &[
    #[cfg(java_grammars)]
    with_pgen::PUBLISHED,
    #[cfg(java_grammars)]
    with_pgen::COMPACT,
    TREE_SITTER,
];
