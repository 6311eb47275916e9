//! ruff's parser: handwritten recursive descent.

use std::ops::Range;

use ruff_python_ast::Stmt;
use ruff_python_ast::statement_visitor::{StatementVisitor, walk_stmt};
use ruff_python_ast::token::TokenKind;
use ruff_python_parser::parse_module;

use crate::contestant::{Contestant, accepted};

pub const PARSER: Contestant<usize> = Contestant {
    name: "ruff",
    builds: "AST with decoded literals, and tokens",
    parse: |text| accepted(parse_module(text)),
    summarize: |text| {
        let mut functions = Functions(0);
        functions.visit_body(parse_module(text).ok()?.suite());
        Some(functions.0)
    },
    recover: None,
};

/// The tokens that can be seen: no comments, line ends or indentation. An f-string is one token,
/// as it is in Python 3.8.
pub fn token_spans(text: &str) -> Vec<Range<usize>> {
    let Ok(module) = parse_module(text) else {
        return Vec::new();
    };
    let mut spans = Vec::new();
    let mut open_strings = Vec::new();
    for token in module.tokens() {
        let (kind, range) = token.as_tuple();
        let mut span = Range::<usize>::from(range);
        match kind {
            TokenKind::FStringStart => open_strings.push(span.start),
            TokenKind::FStringEnd => span.start = open_strings.pop().unwrap_or(span.start),
            _ => {}
        }
        let visible = kind != TokenKind::Comment && !text[span.clone()].trim().is_empty();
        if visible && open_strings.is_empty() {
            spans.push(span);
        }
    }
    spans
}

struct Functions(usize);

impl StatementVisitor<'_> for Functions {
    fn visit_stmt(&mut self, statement: &Stmt) {
        self.0 += usize::from(statement.is_function_def_stmt());
        walk_stmt(self, statement);
    }
}
