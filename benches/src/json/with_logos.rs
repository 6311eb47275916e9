//! logos, lexing alone: a ceiling for any parser that looks at each token.

use std::hint::black_box;
use std::ops::Range;

use logos::Logos;

use super::TokenCounts;
use super::logos_tokens::Token;
use crate::contestant::Contestant;

pub const LEXER: Contestant<TokenCounts> = Contestant {
    name: "logos",
    builds: "tokens only, spaces skipped",
    parse: |text| black_box(count_tokens(text)).is_some(),
    summarize: count_tokens,
    recover: None,
};

pub fn token_spans(text: &str) -> Vec<Range<usize>> {
    Token::lexer(text).spanned().map(|(_, span)| span).collect()
}

fn count_tokens(text: &str) -> Option<TokenCounts> {
    let mut counts = TokenCounts::default();
    for (token, span) in Token::lexer(text).spanned() {
        counts.add(token.ok()? == Token::String, span);
    }
    Some(counts)
}
