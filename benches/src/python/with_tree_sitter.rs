//! tree-sitter-python.

use tree_sitter_python::LANGUAGE;

use crate::contestant::Contestant;
use crate::with_tree_sitter::{nodes, parse};

pub const PARSER: Contestant<usize> = Contestant {
    name: "tree-sitter",
    builds: "tree that can be reparsed in part",
    parse: |text| parse(LANGUAGE.into(), text).is_some(),
    summarize: |text| Some(nodes(&parse(LANGUAGE.into(), text)?, &["function_definition"]).len()),
    recover: None,
};
