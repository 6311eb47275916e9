//! rust-peg, with its precedence climbing.

use crate::contestant::{Contestant, accepted};

pub const PARSER: Contestant<i64> = Contestant {
    name: "peg",
    builds: "a number",
    parse: |text| accepted(formula::whole(text)),
    summarize: |text| formula::whole(text).ok(),
    recover: None,
};

peg::parser! {
    grammar formula() for str {
        pub rule whole() -> i64 = _ value:expr() { value }

        // Each token takes the spaces after it, so that none are read twice.
        rule expr() -> i64 = precedence! {
            l:(@) "+" _ r:@ { l + r }
            l:(@) "-" _ r:@ { l - r }
            --
            l:(@) "*" _ r:@ { l * r }
            l:(@) "/" _ r:@ { l / r }
            --
            "(" _ value:expr() ")" _ { value }
            value:number() _ { value }
        }

        rule number() -> i64 = digits:$(['0'..='9']+) {? digits.parse().or(Err("a number")) }
        rule _ = quiet! { " "* }
    }
}
