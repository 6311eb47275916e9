//! LALRPOP: LR(1) tables with actions. It runs twice, because its own lexer is the default and
//! an outside one is what people turn to for speed.

use std::hint::black_box;
use std::sync::LazyLock;

use lalrpop_util::lalrpop_mod;
use logos::Logos;

use super::ValueCounts;
use super::logos_tokens::Token;
use super::value::Value;
use crate::contestant::{Contestant, accepted};

lalrpop_mod!(own_lexer, "/json/own_lexer.rs");
lalrpop_mod!(
    #[allow(unused_imports, reason = "LALRPOP repeats them in each module")]
    logos_lexer,
    "/json/logos_lexer.rs"
);

pub const PARSER: Contestant<ValueCounts> = Contestant {
    name: "lalrpop",
    builds: "values: borrowed strings, vectors",
    parse: |text| accepted(WITH_OWN_LEXER.parse(text)),
    summarize: |text| Some(WITH_OWN_LEXER.parse(text).ok()?.counts()),
    recover: None,
};

pub const PARSER_ON_LOGOS: Contestant<ValueCounts> = Contestant {
    name: "lalrpop-logos",
    builds: "values: borrowed strings, vectors",
    parse: |text| black_box(parse_on_logos(text)).is_some(),
    summarize: |text| Some(parse_on_logos(text)?.counts()),
    recover: None,
};

/// A token and its text, for the actions.
#[derive(Clone, Debug)]
pub struct Lexeme<'a>(pub Token, pub &'a str);

/// Making this parser compiles its patterns, which a program would do only once.
static WITH_OWN_LEXER: LazyLock<own_lexer::JsonParser> = LazyLock::new(own_lexer::JsonParser::new);

fn parse_on_logos(text: &str) -> Option<Value<'_>> {
    let tokens = Token::lexer(text)
        .spanned()
        .map(|(token, span)| Ok((span.start, Lexeme(token?, &text[span.clone()]), span.end)));
    logos_lexer::JsonParser::new().parse(tokens).ok()
}
