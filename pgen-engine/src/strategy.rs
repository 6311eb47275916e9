//! Chooses how a text gets its tokens. The tables and the cursor define the result, and every other
//! way only gives it sooner.

use pgen_tables::Tables;

use crate::lexer::is_best_in_wide_lanes;

/// What a text is read for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Tree,
    Values,
    /// A sink, or no output at all.
    Moves,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Strategy {
    /// The grammar's code lexes and parses in one loop.
    Code,
    /// The lexer asks the driver which contextual tokens can come.
    Lockstep,
    /// The whole text is lexed at once if it turns out to be short, and else in blocks.
    AtOnce,
    /// A block of text is lexed, and then parsed.
    Blocks,
}

/// Which lexer finds the tokens.
#[derive(Clone, Copy, PartialEq)]
pub enum Lexing {
    /// The grammar's own, which `has_code` if the grammar is small.
    Own {
        has_code: bool,
    },
    Outside,
}

impl Strategy {
    /// It is inlined so that a program links only the strategies that its grammars can have.
    #[inline(always)]
    pub fn choose(tables: &Tables, text: &str, lexing: Lexing, purpose: Purpose) -> Strategy {
        let Lexing::Own { has_code } = lexing else { return Strategy::Blocks };
        match purpose {
            Purpose::Values if has_code => Strategy::Code,
            // Only a tree is built so fast that wide lanes make up for the blocks.
            Purpose::Tree if has_code && !is_best_in_wide_lanes(tables, text) => Strategy::Code,
            _ if tables.has_contextual_tokens() => Strategy::Lockstep,
            _ if tables.header().indent == 1 || tables.tests_gaps() => Strategy::Blocks,
            _ => Strategy::AtOnce,
        }
    }
}
