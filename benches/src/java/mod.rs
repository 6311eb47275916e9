//! The Java contestants. They must agree on the number of `return` statements.

#[cfg(java_grammars)]
mod with_pgen;

use crate::Result;
use crate::contestant::Contestant;
use crate::input::read_folder;
use crate::options::Options;
use crate::with_tree_sitter::{nodes, parse};

#[cfg(java_grammars)]
pub use with_pgen::{Compact, Published};

pub const TREE_SITTER: Contestant<usize> = Contestant {
    name: "tree-sitter",
    builds: "tree that can be reparsed in part",
    parse: |text| parse(tree_sitter_java::LANGUAGE.into(), text).is_some(),
    summarize: |text| Some(places(text, "return_statement")?.len()),
    recover: None,
};

pub const PARSERS: &[Contestant<usize>] = &[
    #[cfg(java_grammars)]
    with_pgen::PUBLISHED,
    #[cfg(java_grammars)]
    with_pgen::COMPACT,
    TREE_SITTER,
];

/// The files that tree-sitter accepts. `None`, with a note, if Java has not been set up.
pub fn files(options: &Options) -> Result<Option<Vec<String>>> {
    let Some(folder) = options.java.as_ref().filter(|_| cfg!(java_grammars)) else {
        println!("Left out: this needs `--java`, and PGEN_JAVA_GRAMMARS when building.\n");
        return Ok(None);
    };
    let files = read_folder(folder, "java")?.into_iter().map(|file| file.text);
    let (texts, refused): (Vec<_>, Vec<_>) = files.partition(|text| (TREE_SITTER.parse)(text));
    println!("Files left out because tree-sitter refuses them: {}.\n", refused.len());
    Ok(Some(texts))
}

/// Where tree-sitter's nodes or tokens of this kind start. `None` if it refuses the text.
pub fn places(text: &str, kind: &str) -> Option<Vec<usize>> {
    let tree = parse(tree_sitter_java::LANGUAGE.into(), text)?;
    Some(nodes(&tree, &[kind]).iter().map(|node| node.start).collect())
}
