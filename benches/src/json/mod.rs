//! The JSON contestants and their input. All accept the same language: RFC 8259.

pub mod generate;
mod logos_tokens;
mod pgen_grammar;
mod pieces;
mod summary;
mod value;
mod with_lalrpop;
mod with_lelwel;
mod with_logos;
mod with_peg;
mod with_pest;
mod with_pgen;
mod with_pgen_actions;
mod with_serde;
mod with_winnow;

use crate::Result;
use crate::contestant::Contestant;
use crate::input::{self, File, Input};
use crate::options::Options;

pub use pgen_grammar::json as grammar;
pub use pieces::pieces;
pub use summary::{TokenCounts, ValueCounts};
pub use with_logos::{LEXER as REFERENCE_LEXER, token_spans};
pub use with_pgen::error_places;
pub use with_serde::PARSER as REFERENCE_PARSER;

pub const PARSERS: &[Contestant<ValueCounts>] = &[
    with_pgen::PARSER,
    with_pgen_actions::PARSER,
    with_lelwel::PARSER,
    with_peg::PARSER,
    with_lalrpop::PARSER,
    with_lalrpop::PARSER_ON_LOGOS,
    with_pest::PARSER,
    with_winnow::PARSER,
    with_serde::PARSER,
];

/// Those that are also timed on wrong input.
pub const REFUSERS: &[Contestant<ValueCounts>] = &[
    with_pgen::PARSER,
    with_pgen::WITHOUT_HINTS,
    with_pgen_actions::PARSER,
    with_pgen_actions::WITHOUT_HINTS,
    with_peg::PARSER,
    with_serde::PARSER,
];

/// The peers that are parser generators: winnow is combinators, and serde_json is handwritten.
pub const OTHER_GENERATORS: [&str; 5] = [
    with_lelwel::PARSER.name,
    with_peg::PARSER.name,
    with_lalrpop::PARSER.name,
    with_lalrpop::PARSER_ON_LOGOS.name,
    with_pest::PARSER.name,
];

pub const LEXERS: &[Contestant<TokenCounts>] =
    &[with_pgen::LEXER, with_logos::LEXER, with_lelwel::LEXER];

pub fn files(options: &Options) -> Result<Vec<File>> {
    let Some(folder) = &options.json else {
        return Ok(generate::files());
    };
    let files = input::read_folder(folder, "json")?;
    // serde_json goes first because it limits nesting, and most peers would overflow the stack.
    for file in &files {
        serde_json::from_str::<serde_json::Value>(&file.text)
            .map_err(|error| format!("serde_json rejects {}: {error}", file.name))?;
    }
    Ok(files)
}

/// One input for each file.
pub fn inputs(options: &Options) -> Result<Vec<Input>> {
    Ok(files(options)?.into_iter().map(Input::from).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A peer that checked less than the others would have an unfair lead.
    #[test]
    fn all_parsers_are_strict() {
        let invalid = [
            "",
            "[1,]",
            "[01]",
            "[1.]",
            "[+1]",
            "[1 2]",
            "{\"a\"}",
            "{1:2}",
            "[] []",
            "nul",
            "\"\\x\"",
            "\"\\u12\"",
            "\"\t\"",
            "\"open",
            "[\u{c}]",
        ];
        for parser in PARSERS {
            for text in invalid {
                assert!(!(parser.parse)(text), "{} accepts {text:?}", parser.name);
            }
        }
    }

    #[test]
    fn all_parsers_agree_on_generated_input() -> Result<()> {
        let parsers: Vec<_> = PARSERS.iter().collect();
        crate::contestant::check(&REFERENCE_PARSER, &parsers, &inputs(&Options::default())?)
    }
}
