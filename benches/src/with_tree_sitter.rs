//! tree-sitter: generated GLR tables, run by a C library.

use tree_sitter::{Language, Parser, Tree};

/// A new parser each time costs little beside a file's parse, and leaves no block alive when
/// the `heap` section changes the allocator.
pub fn parse(language: Language, text: &str) -> Option<Tree> {
    let mut parser = Parser::new();
    parser.set_language(&language).expect("the crates' versions fit");
    parser.parse(text, None).filter(|tree| !tree.root_node().has_error())
}

/// Where the nodes of this kind start.
pub fn starts(tree: &Tree, kind: &str) -> Vec<usize> {
    let mut cursor = tree.walk();
    let mut starts = Vec::new();
    loop {
        if cursor.node().kind() == kind {
            starts.push(cursor.node().start_byte());
        }
        if cursor.goto_first_child() {
            continue;
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return starts;
            }
        }
    }
}
