//! pgen with actions.

use crate::contestant::{Contestant, accepted};

pub const PARSER: Contestant<i64> = Contestant {
    name: "pgen-actions",
    builds: "a number",
    parse: |text| accepted(formula::build(text)),
    summarize: |text| formula::build(text).ok(),
    recover: None,
};

pgen::grammar! {
    mod formula;

    token NUMBER = r"[0-9]+";
    skip SPACE = r" +";

    expr -> i64:
        | l=expr op=("*" | "/") r=expr => { if op == "*" { l * r } else { l / r } }
        | l=expr op=("+" | "-") r=expr => { if op == "+" { l + r } else { l - r } }
        | "(" expr ")"
        | digits=NUMBER                => { digits.parse()? };
}
