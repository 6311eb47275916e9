//! Finds the `grammar!` calls in a Rust file.
//!
//! The file is only cut into tokens. That passes over comments and strings, reaches calls at any
//! depth, and works while the Rust around them does not compile.

use std::ops::Range;

use pgen_core::source::Source;
use pgen_core::syntax::LexemeKind;
use proc_macro2::{Group, TokenStream, TokenTree};

use crate::failure::{Failure, Outcome};
use crate::report;

pub struct Call {
    /// The bytes between its brackets.
    pub input: Range<usize>,
    /// The lines of the doc comment on its `mod`.
    pub docs: Vec<String>,
    /// The name after `mod`. The grammar's reader reports it if there is none.
    module: String,
}

/// The call that makes `module`, or else the only one.
pub fn find(source: &Source, module: Option<&str>) -> Outcome<Call> {
    let file = &source.name;
    let mut calls = all_calls(tokens(source)?);
    if calls.is_empty() {
        return Err(Failure::Wrong(format!("`{file}` has no `grammar!`")));
    }
    let modules = calls.iter().map(|call| call.module.as_str());
    let Some(module) = module.map(without_raw_mark) else {
        if calls.len() == 1 {
            return Ok(calls.remove(0));
        }
        return Err(Failure::Misuse(format!(
            "`{file}` has {} grammars\nchoose one with `--mod`: {}",
            calls.len(),
            report::list(modules)
        )));
    };
    match modules.clone().filter(|name| *name == module).count() {
        0 => Err(Failure::unknown("grammar", module, modules)),
        1 => {
            calls.retain(|call| call.module == module);
            Ok(calls.remove(0))
        }
        many => Err(Failure::Misuse(format!(
            "`{file}` has {many} grammars called `{module}`\nrename the one that you mean"
        ))),
    }
}

/// The names of all the grammars' modules. There are none if the file is not Rust.
pub fn modules(source: &Source) -> Vec<String> {
    all_calls(tokens(source).unwrap_or_default()).into_iter().map(|call| call.module).collect()
}

fn tokens(source: &Source) -> Outcome<TokenStream> {
    source.text.parse().map_err(|error: proc_macro2::LexError| {
        let start = error.span().byte_range().start;
let offset = (0..=start).rfind(|&at| source.text.is_char_boundary(at)).unwrap_or(0);
        let (line, column, _) = source.locate(offset);
        Failure::Wrong(format!(
            "{}:{line}:{column}: Rust cannot read this as tokens\n\
             look for a bracket, string or comment that is not closed, or for 'text' in single quotes",
            source.name
        ))
    })
}

fn all_calls(file: TokenStream) -> Vec<Call> {
    let (mut calls, mut streams) = (Vec::new(), vec![file]);
    while let Some(stream) = streams.pop() {
        let trees: Vec<_> = stream.into_iter().collect();
        for (index, tree) in trees.iter().enumerate() {
            let TokenTree::Group(group) = tree else { continue };
            match &trees[..index] {
                [.., TokenTree::Ident(name), TokenTree::Punct(bang)]
                    if name == "grammar" && bang.as_char() == '!' =>
                {
                    calls.push(call(group));
                }
                _ => streams.push(group.stream()),
            }
        }
    }
    calls.sort_by_key(|call| call.input.start);
    calls
}

fn call(group: &Group) -> Call {
    let is_mod = |tree: &TokenTree| matches!(tree, TokenTree::Ident(word) if word == "mod");
    let mut trees = group.stream().into_iter();
    let header = trees.by_ref().take_while(|tree| !is_mod(tree));
    let docs = header.filter_map(doc_line).collect();
    let module = trees.next().map(|name| name.to_string()).unwrap_or_default();
    let input = group.span_open().byte_range().end..group.span_close().byte_range().start;
    Call { input, docs, module: without_raw_mark(&module).to_owned() }
}

/// The text in `[doc = "…"]`, which is what a doc comment becomes.
fn doc_line(tree: TokenTree) -> Option<String> {
    let TokenTree::Group(group) = tree else { return None };
    match &group.stream().into_iter().collect::<Vec<_>>()[..] {
        [TokenTree::Ident(name), _, TokenTree::Literal(text)] if name == "doc" => {
            match LexemeKind::literal(&text.to_string()) {
                LexemeKind::Text(line) | LexemeKind::Raw(line) => Some(line),
                _ => None,
            }
        }
        _ => None,
    }
}

fn without_raw_mark(name: &str) -> &str {
    name.strip_prefix("r#").unwrap_or(name)
}
