//! The code around a wrong grammar draws no errors of its own.

macro_rules! uses {
    ($g:ident) => {
        const _: () = {
            use $g::{Token::*, ast::Expr::*};

            fn _read(text: &str) -> Option<usize> {
                Some(match $g::parse(text).ok()?.ast().value() {
                    Sum(sum) if matches!(sum.op().kind(), Plus | Minus) => sum.l().node().span().end,
                    Sum(_) | Number(_) => $g::build(text).ok()?,
                })
            }
        };
    };
}

pgen::grammar! {
    mod conflict;
    file -> usize: value=expr ("!" | "!" "!")* "?" twice => { value };
    expr -> usize: l=expr op=("+" | "-") r=expr => sum { l + op.len() + r } | "1" => number { 1 };
    twice: one | other;
    one: "x";
    other: "x";
}
uses!(conflict);

pgen::grammar! {
    mod misspelt;
    file -> usize: value=exrp => { value };
    expr -> usize: l=expr op=("+" | "-") r=expr => sum { l + op.len() + r } | "1" => number { 1 };
}
uses!(misspelt);

pgen::grammar! {
    mod unreadable;
    file -> usize: value=expr, "." => { value };
    expr -> usize: l=expr op=("+" | "-") r=expr => sum { l + op.len() + r } | "1" => number;
}
uses!(unreadable);

pgen::grammar! {
    #![greedy]
    mod clash;
    a_b: "a" aB;
    aB: "b";
}

fn main() {}
