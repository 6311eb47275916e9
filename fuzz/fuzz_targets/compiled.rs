//! The compiled parsers of some examples, against their tables. The first byte chooses one.
#![no_main]
#![allow(dead_code, reason = "this uses a part of the tests and of the examples")]

#[path = "../../tests/compiled/src/compare.rs"]
mod compare;
#[path = "../../tests/properties/random.rs"]
mod random;

#[path = "../../examples/interpolation/grammar.rs"]
mod interpolation;
#[path = "../../examples/json/grammar.rs"]
mod json;

mod toml {
    pgen::grammar! { pub mod toml; include "../examples/toml/toml.pgen"; }
}

use compare::{Tally, compare};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((&choice, text)) = data.split_first() {
        let examples = [
            compare::<json::json::Grammar>,
            compare::<interpolation::script::Grammar>,
            compare::<toml::toml::Grammar>,
        ];
        let example = examples[usize::from(choice.wrapping_sub(b'0')) % examples.len()];
        example(&String::from_utf8_lossy(text), &mut Tally::default());
    }
});
