//! tree-sitter: generated GLR tables, run by a C library.

use tree_sitter::{Language, Parser, Tree};

/// A new parser each time costs little beside a file's parse, and leaves no block alive when
/// the `heap` section changes the allocator.
pub fn parse(language: Language, text: &str) -> Option<Tree> {
    let mut parser = Parser::new();
    parser.set_language(&language).expect("the crates' versions fit");
    parser.parse(text, None).filter(|tree| !tree.root_node().has_error())
}

/// How many nodes have this kind.
pub fn count(tree: &Tree, kind: &str) -> usize {
    let mut cursor = tree.walk();
    let mut count = 0;
    loop {
        count += usize::from(cursor.node().kind() == kind);
        if cursor.goto_first_child() {
            continue;
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return count;
            }
        }
    }
}
