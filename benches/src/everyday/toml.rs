//! TOML, with the example's grammar. It has no actions, so here the contestants build different things.

use super::{Language, filled, word, words};
use crate::contestant::{Contestant, accepted};

pub const LANGUAGE: Language = Language {
    name: "TOML",
    parsers: &[
        Contestant {
            name: "pgen",
            builds: "a lossless tree",
            parse: |text| accepted(grammar::parse(text)),
            summarize: |text| {
                let tree = grammar::parse(text).ok()?;
                Some(format!("{:?}", Vec::from_iter(tree.ast().tables().map(pairs_in))))
            },
            recover: None,
        },
        Contestant {
            name: "winnow",
            builds: "toml_edit's lossless document",
            parse: |text| accepted(toml_edit::ImDocument::parse(text)),
            summarize: |text| {
                let document = toml_edit::ImDocument::parse(text).ok()?;
                let tables = document.iter().filter_map(|(_, item)| item.as_table());
                Some(format!("{:?}", Vec::from_iter(tables.map(toml_edit::Table::len))))
            },
            recover: None,
        },
    ],
    text,
    count: 100,
    goals: &[],
};

pgen::grammar! {
    pub mod grammar;
    include "../examples/toml/toml.pgen";
}

fn pairs_in(table: grammar::ast::Table<'_>) -> usize {
    match table {
        grammar::ast::Table::PlainTable(table) => table.pairs().count(),
        grammar::ast::Table::ArrayTable(table) => table.pairs().count(),
    }
}

fn text(random: &mut fastrand::Rng) -> String {
    let mut count = 0;
    let line = || {
        count += 1;
        match random.u8(..10) {
            form if form == 0 || count == 1 => format!("\n[{}-{count}]\n", word(random, 3, 9)),
            1 => format!("# {}\n", words(random, 6)),
            _ => format!("{}_{count} = {}\n", word(random, 3, 10), value(random, 2)),
        }
    };
    filled(8000, line)
}

fn value(random: &mut fastrand::Rng, depth: u8) -> String {
    match random.u8(..if depth == 0 { 9 } else { 11 }) {
        ..4 => format!("\"{}\"", words(random, 3)),
        4..6 => random.u32(..100_000).to_string(),
        6 => format!("{:.2}", random.f32() * 100.0),
        7 => random.bool().to_string(),
        8 => format!("2026-0{}-1{}", random.u8(1..10), random.u8(..10)),
        9 => format!(
            "[{}]",
            Vec::from_iter((0..random.u8(..5)).map(|_| value(random, depth - 1))).join(", ")
        ),
        _ => format!("{{ version = {}, path = {} }}", value(random, depth - 1), value(random, 0)),
    }
}
