//! The contestants that work out a formula of whole numbers. They must agree on its value.

mod with_peg;
mod with_pgen;

use crate::contestant::Contestant;

pub use with_peg::PARSER as REFERENCE;

pub const TEXT: &str = "(1 + 23) * 4 + 5";

pub const PARSERS: &[Contestant<i64>] = &[with_pgen::PARSER, with_peg::PARSER];

#[cfg(test)]
mod tests {
    use super::{PARSERS, TEXT};

    #[test]
    fn all_parsers_know_arithmetic() {
        for parser in PARSERS {
            let values = [TEXT, " 9 - 4 - 6 / 3 ", "1 +"].map(parser.summarize);
            assert_eq!(values, [Some(101), Some(3), None], "{}", parser.name);
        }
    }
}
