//! tree-sitter-python: generated GLR tables, run by a C library.

use tree_sitter::{Node, Parser, Tree};

use crate::contestant::Contestant;

pub const PARSER: Contestant<usize> = Contestant {
    name: "tree-sitter",
    builds: "tree that can be reparsed in part",
    parse: |text| parse(text).is_some(),
    summarize: |text| Some(count_functions(parse(text)?.root_node())),
    recover: None,
};

/// A new parser each time costs little beside a file's parse, and leaves no block alive when
/// the `heap` section changes the allocator.
fn parse(text: &str) -> Option<Tree> {
    let mut parser = Parser::new();
    parser
        .set_language(&tree_sitter_python::LANGUAGE.into())
        .expect("the two crates' versions fit");
    parser.parse(text, None).filter(|tree| !tree.root_node().has_error())
}

fn count_functions(root: Node<'_>) -> usize {
    let mut cursor = root.walk();
    let mut count = 0;
    loop {
        count += usize::from(cursor.node().kind() == "function_definition");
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
