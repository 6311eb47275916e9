//! The AVX-512 passes against the portable ones. The first byte chooses an example's lexer, and
//! the rest is repeated to a length that the second chooses, since short texts are never wide.
#![no_main]

use std::sync::LazyLock;

use pgen::__private::{Dynamic, Language};
use pgen::{Parser, Start};

#[path = "../../tests/support/mod.rs"]
mod support;

#[path = "../../examples/calculator/grammar.rs"]
mod calculator;
#[path = "../../examples/interpolation/grammar.rs"]
mod interpolation;
#[path = "../../examples/json/grammar.rs"]
mod json;
#[path = "../../examples/python/grammar.rs"]
mod python;

/// So many kinds of token fit no page.
static LARGE: LazyLock<&Language> = LazyLock::new(|| {
    let words: Vec<_> = (0..300).map(|number| format!("\"{number}\"")).collect();
    support::compile(&format!("s: {};", words.join(" | "))).unwrap().language
});

/// Each grammar's usual parser, and one whose tables have no pages.
static PAIRS: LazyLock<[[Parser<Dynamic>; 2]; 4]> = LazyLock::new(|| {
    assert_eq!(LARGE.tables.accept_pages.count(), 0);
    [
        json::json::Grammar::language(),
        calculator::calc::Grammar::language(),
        interpolation::script::Grammar::language(),
        python::python::Grammar::language(),
    ]
    .map(|usual| {
        assert_ne!(usual.tables.accept_pages.count(), 0);
        let mut tables = usual.tables;
        tables.accept_pages = LARGE.tables.accept_pages;
        let portable = Box::leak(Box::new(Language::new(tables, usual.scans, usual.guards)));
        [usual, portable].map(|language| Parser::with_language(language, 0))
    })
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, length, piece @ ..] = data else { return };
    let piece = String::from_utf8_lossy(piece);
    let text = piece.repeat((1024 + 150 * usize::from(*length)) / piece.len().max(1));
    let [wide, portable] = PAIRS[usize::from(*choice) % PAIRS.len()];
    let tokens = |parser: Parser<Dynamic>| parser.tokens(&text).map(|it| (it.kind(), it.span()));
    assert!(tokens(wide).eq(tokens(portable)));
    // A tree's tokens have been listed as words too.
    if let Ok(tree) = wide.parse(&text) {
        assert!(tree.tokens().map(|token| token.span()).eq(tokens(portable).map(|it| it.1)));
    }
});
