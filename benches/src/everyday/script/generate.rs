//! Random expressions and scripts.

use crate::everyday::{filled, word, words};
use crate::input::pick;

const NAMES: &[&str] = &[
    "i",
    "n",
    "x",
    "item",
    "count",
    "total",
    "index",
    "result",
    "format",
    "left_side",
    "input2",
    "width",
];
const OPERATORS: &[&str] = &[
    "+", "+", "+", "-", "-", "*", "*", "/", "<", ">", "==", "!=", "&&", "||", "<<", ">>", "&", "|",
];

pub fn expression(random: &mut fastrand::Rng) -> String {
    chain(random, 4, 2)
}

pub fn script(random: &mut fastrand::Rng) -> String {
    filled(15_000, || statement(random, 0))
}

/// Up to so many operators between operands.
fn chain(random: &mut fastrand::Rng, operators: u8, depth: u8) -> String {
    let mut text = operand(random, depth);
    for _ in 0..random.u8(..=operators) {
        text += &format!(" {} {}", pick(random, OPERATORS), operand(random, depth));
    }
    text
}

fn operand(random: &mut fastrand::Rng, depth: u8) -> String {
    let name = pick(random, NAMES);
    let list = |random: &mut fastrand::Rng| {
        Vec::from_iter((0..random.u8(..4)).map(|_| chain(random, 1, depth - 1))).join(", ")
    };
    match random.u8(..if depth == 0 { 14 } else { 20 }) {
        ..7 => name.to_owned(),
        7..11 => (random.u16(..5000) >> random.u8(..10)).to_string(),
        11 => format!("\"{}\"", words(random, 2)),
        12 => random.bool().to_string(),
        13 => format!("{name}.{}", word(random, 7, 9)),
        14 | 15 => format!("{name}({})", list(random)),
        16 => format!("({})", chain(random, 2, depth - 1)),
        17 => format!("{name}[{}]", chain(random, 1, depth - 1)),
        18 => format!("{}{}", pick(random, &["-", "!"]), operand(random, depth - 1)),
        _ => format!("[{}]", list(random)),
    }
}

fn statement(random: &mut fastrand::Rng, depth: usize) -> String {
    let (indentation, name, value) =
        ("    ".repeat(depth), pick(random, NAMES), chain(random, 2, 2));
    let block = |random: &mut fastrand::Rng| {
        let lines: String = (0..random.u8(1..5)).map(|_| statement(random, depth + 1)).collect();
        format!("{{\n{lines}{indentation}}}")
    };
    let line = match random.u8(..if depth == 3 { 15 } else { 20 }) {
        ..5 => format!("let {name} = {value};"),
        5..9 => format!("{name} = {value};"),
        9..12 => format!("{name}({value});"),
        12 => format!("return {value};"),
        13 => "break;".to_owned(),
        14 => format!("// {}", words(random, 6)),
        15 => format!("if {value} {}", block(random)),
        16 => format!("if {value} {} else {}", block(random), block(random)),
        17 => format!("while {value} {}", block(random)),
        18 => format!("for {name} in {value} {}", block(random)),
        _ => format!("fn {}({name}, other) {}", word(random, 7, 12), block(random)),
    };
    format!("{indentation}{line}\n")
}
