//! The example languages as an editor sees them: each with its tokens, its errors, and the extents of
//! the parts that an outline would list.

// The workspace formats the examples' files, and the examples use what is unused here.
#[rustfmt::skip]
#[allow(dead_code)]
#[path = "../../../examples/lua/ast.rs"]
pub mod ast;
#[rustfmt::skip]
#[path = "../../../examples/shell/documents.rs"]
pub mod documents;
#[rustfmt::skip]
#[path = "../../../examples/lua/literals.rs"]
pub mod literals;
#[rustfmt::skip]
#[path = "../../../examples/lua/grammar.rs"]
mod lua_example;
pub mod with_tree_sitter;

use std::ops::Range;
use std::path::PathBuf;

use crate::Result;
use crate::contestant::Contestant;
use crate::input::{File, read_files};
use crate::options::Options;
use crate::{everyday, javascript, json, python, sql};
use lua_example::lua;

pgen::grammar! {
    mod rust;
    include "../examples/rust/rust.pgen";
}

pgen::grammar! {
    pub mod shell;
    include "../examples/shell/shell.pgen";
}

pgen::grammar! {
    mod template;
    include "../examples/template/template.pgen";
}

/// Each mutant is parsed whole, so a few large files would take most of the time.
const MOST_BYTES: usize = 100_000;

pub type Spans = Vec<Range<usize>>;

pub struct Example {
    pub name: &'static str,
    extension: &'static str,
    /// What the nodes are whose extents count.
    pub parts: &'static str,
    /// The first line of a block, before its end has been typed.
    pub opener: &'static str,
    /// Its summary is the spans of the significant tokens.
    pub parser: Contestant<Spans>,
    /// The extents of the parts, whether or not the text is valid.
    pub extents: fn(&str) -> Spans,
}

macro_rules! example {
    ($name:literal, $extension:literal, $opener:literal, $($grammar:ident)::+, $parts:literal: $kinds:pat) => {{
        use $($grammar)::+::{Rule, parse, recover};
        Example {
            name: $name,
            extension: $extension,
            parts: $parts,
            opener: $opener,
            parser: Contestant {
                name: "pgen",
                builds: "lossless tree",
                parse: |text| parse(text).is_ok(),
                summarize: |text| {
                    let tree = parse(text).ok()?;
                    let typed = tree.tokens().filter(|it| !it.is_trivia() && !it.text().trim().is_empty());
                    Some(typed.map(|token| token.span()).collect())
                },
                recover: Some(|text| recover(text).1.len()),
            },
            extents: |text| {
                let tree = recover(text).0;
                let parts = tree.root().descendants().filter(|node| matches!(node.kind(), $kinds));
                parts.map(|node| node.span()).collect()
            },
        }
    }};
}

pub const EXAMPLES: &[Example] = &[
    example!("JSON", "json", "\"x\": {", json::grammar, "objects": Rule::Object),
    example!("TOML", "toml", "x = [", everyday::toml::grammar, "tables": Rule::PlainTable | Rule::ArrayTable),
    example!("Template", "html", "{% if x %}", template, "blocks": Rule::Block | Rule::For),
    example!("SQL", "sql", "x IN (", sql::grammar, "tables": Rule::CreateTable),
    example!("Lua", "lua", "if x then", lua, "functions": Rule::Function),
    example!("Shell", "sh", "if x; then", shell, "functions": Rule::Function),
    example!("Rust", "rs", "if x {", rust, "functions": Rule::Function),
    example!("JavaScript", "js", "if (x) {", javascript::grammar, "functions":
        Rule::FunctionDeclaration | Rule::FunctionExpression | Rule::ClassMethod),
    example!("Python", "py", "if x:", python::grammar, "functions": Rule::FunctionDef),
];

impl Example {
    /// The valid files in the folders that the user has named, or else among the examples.
    pub fn files(&self, options: &Options) -> Result<Vec<File>> {
        let own = [PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples"))];
        let mut files = Vec::new();
        for folder in if options.files.is_empty() { &own[..] } else { &options.files } {
            files.extend(read_files(folder, self.extension)?);
        }
        files.retain(|file| file.text.len() <= MOST_BYTES && (self.parser.parse)(&file.text));
        Ok(files)
    }
}
