//! Seeded Python 3.8, for runs without a folder of real files.

use fastrand::Rng;

use crate::input::{File, SEED, pick};

/// A spread of tokens and line starts, for making garbage.
pub const TOKENS: &[&str] = &[
    "def", "class", "if", "else", "for", "in", "return", "lambda", "not", "name", "other", "1",
    "'text'", "(", ")", "[", "]", "{", "}", ",", ":", ".", "=", "+", "*", "\n", "\n   ",
];

const NAMES: &[&str] = &["self", "item", "count", "result", "path", "x", "max_length", "options"];
const LITERALS: &[&str] =
    &["0", "1", "255", "2.5e3", "None", "True", "'utf-8'", "\"no such file\""];
const OPERATORS: &[&str] = &["+", "-", "*", "%", "==", "<", "and", "or", "in"];

pub fn files() -> Vec<File> {
    let mut random = Rng::with_seed(SEED);
    (0..100)
        .map(|number| File {
            name: format!("generated {number}"),
            text: module(&mut random, 20_000),
        })
        .collect()
}

/// One module of about this many bytes.
pub fn mixed(bytes: usize) -> String {
    module(&mut Rng::with_seed(SEED), bytes)
}

fn module(random: &mut Rng, bytes: usize) -> String {
    let mut text = "import os.path\nfrom collections import deque\n".to_owned();
    while text.len() < bytes {
        text += &format!("\n\nclass Record{}(object):\n", random.u16(..));
        for _ in 0..random.usize(1..6) {
            text += &format!("\n    def step_{}(self, item, *, count=1):\n", random.u16(..));
            text += "        \"\"\"Moves the item on, and returns what is left of it.\"\"\"\n";
            block(random, 2, &mut text);
        }
    }
    text
}

fn block(random: &mut Rng, depth: usize, text: &mut String) {
    let indent = "    ".repeat(depth);
    for _ in 0..random.usize(1..5) {
        let (name, value) = (pick(random, NAMES), expression(random, 2));
        let line = match random.usize(..if depth < 5 { 8 } else { 5 }) {
            0 => format!("{name} = {value}"),
            1 => format!("self.{name} += {value}"),
            2 => format!("{name}.append({value})"),
            3 => format!("return {value}"),
            4 => format!("{name} = {value}  # The caller checks this."),
            5 => format!("if {value}:"),
            6 => format!("for {name} in {value}:"),
            _ => format!("with {value} as {name}:"),
        };
        *text += &format!("{indent}{line}\n");
        if line.ends_with(':') {
            block(random, depth + 1, text);
        }
    }
}

fn expression(random: &mut Rng, depth: usize) -> String {
    let name = pick(random, NAMES);
    let shape = random.usize(..if depth == 0 { 3 } else { 8 });
    let mut inner = || expression(random, depth - 1);
    match shape {
        0 => name.to_owned(),
        1 => format!("self.{name}"),
        2 => pick(random, LITERALS).to_owned(),
        3 => format!("{name}({}, key={})", inner(), inner()),
        4 => format!("{name}[{}]", inner()),
        5 => format!("[{}, {}]", inner(), inner()),
        _ => {
            let (left, right) = (inner(), inner());
            format!("{left} {} {right}", pick(random, OPERATORS))
        }
    }
}
