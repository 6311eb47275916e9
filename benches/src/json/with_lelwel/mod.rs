//! lelwel: the closest peer, with a lossless tree and recovery. It lexes with logos.

mod lexer;
mod parser;

use std::hint::black_box;

use logos::Logos;

use super::{TokenCounts, ValueCounts};
use crate::contestant::Contestant;
use lexer::Token;
use parser::{Cst, Node, NodeRef, Parser, Rule};

pub const PARSER: Contestant<ValueCounts> = Contestant {
    name: "lelwel",
    builds: "lossless tree",
    parse: |text| black_box(parse(text)).1 == 0,
    summarize: |text| {
        let (tree, errors) = parse(text);
        (errors == 0)
            .then(|| ValueCounts::of(NodeRef::ROOT, |root, counts| walk(&tree, root, counts)))
    },
    recover: Some(|text| black_box(parse(text)).1),
};

/// logos as a lossless parser uses it, which is the same work as pgen's lexer does.
pub const LEXER: Contestant<TokenCounts> = Contestant {
    name: "logos-spaces",
    builds: "tokens, spaces too",
    parse: |text| black_box(count_tokens(text)).is_some(),
    summarize: count_tokens,
    recover: None,
};

fn parse(text: &str) -> (Cst<'_>, usize) {
    let mut errors = Vec::new();
    let tree = Parser::new(text, &mut errors).parse(&mut errors);
    (tree, errors.len())
}

fn walk(tree: &Cst<'_>, node: NodeRef, counts: &mut ValueCounts) {
    match tree.get(node) {
        Node::Rule(rule, _) => {
            let mut children = tree.children(node);
            match rule {
                Rule::Object => counts.objects += 1,
                Rule::Array => counts.arrays += 1,
                Rule::Member => {
                    if let Some((key, _)) =
                        children.find_map(|child| tree.match_token(child, Token::String))
                    {
                        counts.key(key);
                    }
                }
                _ => {}
            }
            children.for_each(|child| walk(tree, child, counts));
        }
        Node::Token(Token::String, index) => counts.string(tree.span_text(index)),
        Node::Token(Token::Number, index) => counts.number(tree.span_text(index)),
        Node::Token(Token::True | Token::False | Token::Null, _) => counts.words += 1,
        Node::Token(..) => {}
    }
}

fn count_tokens(text: &str) -> Option<TokenCounts> {
    let mut counts = TokenCounts::default();
    for (token, span) in Token::lexer(text).spanned() {
        match token.ok()? {
            Token::Space => {}
            kind => counts.add(kind == Token::String, span),
        }
    }
    Some(counts)
}
