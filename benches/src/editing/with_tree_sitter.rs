//! tree-sitter's grammars for the example languages.

use tree_sitter::{Language, Parser};

use super::Spans;
use crate::with_tree_sitter::nodes;

pub struct Peer {
    language: Language,
    /// The kinds that correspond to the example's parts.
    kinds: &'static [&'static str],
}

impl Peer {
    pub fn of(example: &str) -> Option<Peer> {
        let (language, kinds): (_, &[&str]) = match example {
            "Python" => (tree_sitter_python::LANGUAGE, &["function_definition"]),
            #[cfg(feature = "heavy-peers")]
            "JSON" => (tree_sitter_json::LANGUAGE, &["object"]),
            #[cfg(feature = "heavy-peers")]
            "TOML" => (tree_sitter_toml_ng::LANGUAGE, &["table", "table_array_element"]),
            #[cfg(feature = "heavy-peers")]
            "Template" => (tree_sitter_tera::LANGUAGE, &["block_statement", "for_statement"]),
            #[cfg(feature = "heavy-peers")]
            "SQL" => (tree_sitter_sequel::LANGUAGE, &["create_table"]),
            #[cfg(feature = "heavy-peers")]
            "Lua" => (tree_sitter_lua::LANGUAGE, &["function_declaration", "function_definition"]),
            #[cfg(feature = "heavy-peers")]
            "Shell" => (tree_sitter_bash::LANGUAGE, &["function_definition"]),
            #[cfg(feature = "heavy-peers")]
            "Rust" => (tree_sitter_rust::LANGUAGE, &["function_item", "function_signature_item"]),
            #[cfg(feature = "heavy-peers")]
            "JavaScript" => (
                tree_sitter_javascript::LANGUAGE,
                &["function_declaration", "function_expression", "method_definition"],
            ),
            _ => return None,
        };
        Some(Peer { language: language.into(), kinds })
    }

    /// The extents of the parts, and whether the text has an error.
    pub fn extents(&self, text: &str) -> (Spans, bool) {
        let mut parser = Parser::new();
        parser.set_language(&self.language).expect("the crates' versions fit");
        let tree = parser.parse(text, None).expect("nothing cancels the parse");
        (nodes(&tree, self.kinds), tree.root_node().has_error())
    }
}
