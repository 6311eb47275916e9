//! tree-sitter: generated GLR tables, run by a C library.

use std::ops::Range;

use tree_sitter::{Language, Parser, Tree};

/// A new parser each time costs little beside a file's parse, and leaves no block alive when
/// the `heap` section changes the allocator.
pub fn parse(language: Language, text: &str) -> Option<Tree> {
    let mut parser = Parser::new();
    parser.set_language(&language).expect("the crates' versions fit");
    parser.parse(text, None).filter(|tree| !tree.root_node().has_error())
}

/// The extents of the nodes of these kinds.
pub fn nodes(tree: &Tree, kinds: &[&str]) -> Vec<Range<usize>> {
    let mut cursor = tree.walk();
    let mut extents = Vec::new();
    loop {
        if kinds.contains(&cursor.node().kind()) {
            extents.push(cursor.node().byte_range());
        }
        if cursor.goto_first_child() {
            continue;
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return extents;
            }
        }
    }
}
