//! pgen, walked through its typed views.

use std::hint::black_box;

use super::pgen_grammar::json::{self, Token, ast::Value};
use super::{TokenCounts, ValueCounts};
use crate::contestant::{Contestant, accepted};

pub const PARSER: Contestant<ValueCounts> = Contestant {
    name: "pgen",
    builds: "lossless tree",
    parse: |text| accepted(json::parse(text)),
    summarize: |text| {
        let tree = json::parse(text).ok()?;
        Some(ValueCounts::of(tree.ast(), walk))
    },
    recover: Some(|text| black_box(json::recover(text)).1.len()),
};

pub const WITHOUT_HINTS: Contestant<ValueCounts> = Contestant {
    name: "pgen-no-hints",
    parse: |text| accepted(json::Parser::new().hints(false).parse(text)),
    recover: None,
    ..PARSER
};

pub const LEXER: Contestant<TokenCounts> = Contestant {
    name: "pgen",
    builds: "tokens, spaces too",
    parse: |text| black_box(count_tokens(text)).is_some(),
    summarize: count_tokens,
    recover: None,
};

/// Where the error starts, with hints and without.
pub fn error_places(text: &str) -> [Option<usize>; 2] {
    [true, false]
        .map(|hints| Some(json::Parser::new().hints(hints).parse(text).err()?.span().start))
}

fn walk(value: Value<'_>, counts: &mut ValueCounts) {
    match value {
        Value::Object(object) => {
            counts.objects += 1;
            for member in object.member() {
                counts.key(member.string().text());
                walk(member.value(), counts);
            }
        }
        Value::Array(array) => {
            counts.arrays += 1;
            array.value().for_each(|value| walk(value, counts));
        }
        Value::String(token) => counts.string(token.text()),
        Value::Number(token) => counts.number(token.text()),
        Value::True(_) | Value::False(_) | Value::Null(_) => counts.words += 1,
    }
}

fn count_tokens(text: &str) -> Option<TokenCounts> {
    let mut counts = TokenCounts::default();
    for lexeme in json::tokens(text) {
        match lexeme.kind() {
            Token::Invalid => return None,
            _ if lexeme.is_trivia() => {}
            kind => counts.add(kind == Token::String, lexeme.span()),
        }
    }
    Some(counts)
}
