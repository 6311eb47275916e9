//! `parse` and `recover` on the example grammars and on one that decides at run time. The first
//! byte chooses one.
#![no_main]

use std::sync::LazyLock;

use pgen::Start;

#[path = "../../tests/properties/consistency.rs"]
mod consistency;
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

use support::Runtime;

static EXAMPLES: LazyLock<[Runtime; 5]> = LazyLock::new(|| {
    [
        example::<json::json::Grammar>(include_str!("../../examples/json/grammar.rs")),
        example::<calculator::calc::Grammar>(include_str!("../../examples/calculator/grammar.rs")),
        example::<interpolation::script::Grammar>(include_str!(
            "../../examples/interpolation/grammar.rs"
        )),
        example::<python::python::Grammar>(include_str!("../../examples/python/grammar.rs")),
        support::compile(include_str!("../seeds/inline_grammar/run_time")).unwrap(),
    ]
});

/// The macro's tables and functions, with the rules and views that the same text gives here.
fn example<S: Start>(source: &str) -> Runtime {
    let (_, rest) = source.split_once("pub mod ").unwrap();
    let (_, rest) = rest.split_once(';').unwrap();
    let (grammar, _) = rest.split_once("\n}\n").unwrap();
    let language = S::language();
    let parser = pgen::Parser::with_language(language, 0);
    Runtime { language, parser, ..support::compile(grammar).unwrap() }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((&choice, text)) = data.split_first() {
        let example = &EXAMPLES[usize::from(choice.wrapping_sub(b'0')) % EXAMPLES.len()];
        _ = consistency::checked_parse(example, 0, &String::from_utf8_lossy(text));
    }
});
