//! oxc's parser: handwritten recursive descent, into an arena.

use std::hint::black_box;

use oxc_allocator::Allocator;
use oxc_ast::AstKind;
use oxc_ast::ast::Program;
use oxc_ast_visit::Visit;
use oxc_parser::{ParseOptions, Parser};
use oxc_span::SourceType;

use crate::contestant::Contestant;

pub const PARSER: Contestant<usize> = Contestant {
    name: "oxc",
    builds: "AST with decoded literals, in a new arena",
    parse: |text| black_box(parse(&Allocator::default(), text)).is_some(),
    summarize: |text| {
        let mut returns = Returns(0);
        returns.visit_program(&parse(&Allocator::default(), text)?);
        Some(returns.0)
    },
    recover: None,
};

/// Like the example's grammar, it takes scripts and modules, and `return` anywhere.
fn parse<'a>(arena: &'a Allocator, text: &'a str) -> Option<Program<'a>> {
    let options = ParseOptions { allow_return_outside_function: true, ..ParseOptions::default() };
    let parsed = Parser::new(arena, text, SourceType::unambiguous()).with_options(options).parse();
    parsed.diagnostics.is_empty().then_some(parsed.program)
}

struct Returns(usize);

impl<'a> Visit<'a> for Returns {
    fn enter_node(&mut self, node: AstKind<'a>) {
        self.0 += usize::from(matches!(node, AstKind::ReturnStatement(_)));
    }
}
