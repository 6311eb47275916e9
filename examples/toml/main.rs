//! Lists the keys and values of TOML files. The grammar, `toml.pgen`, needs no Rust and no modes.
//!
//! ```text
//! cargo run --example toml -- Cargo.toml
//! ```

use std::process::ExitCode;

use toml::ast::{Document, Key, Pair, Table};

#[cfg(test)]
mod tests;

pgen::grammar! {
    mod toml;
    include "examples/toml/toml.pgen";
}

fn main() -> ExitCode {
    let mut code = ExitCode::SUCCESS;
    for path in std::env::args().skip(1) {
        let text = std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}\n"));
        let listed = text.and_then(|text| match toml::parse(&text) {
            Ok(tree) => Ok(list(tree.ast())),
            Err(error) => Err(error.render(&path, &text).to_string()),
        });
        match listed {
            Ok(lines) => lines.iter().for_each(|line| println!("{line}")),
            Err(message) => {
                eprint!("{message}");
                code = ExitCode::FAILURE;
            }
        }
    }
    code
}

/// A line for each pair, with its whole key and the kind of its value.
fn list(document: Document<'_>) -> Vec<String> {
    let line = |table: &str, pair: Pair<'_>| {
        format!("{table}{}: {}", dotted(pair.key()), pair.value().node().kind())
    };
    let mut lines: Vec<_> = document.pairs().map(|pair| line("", pair)).collect();
    for table in document.tables() {
        let (name, pairs) = match table {
            Table::PlainTable(table) => (dotted(table.name()) + ".", table.pairs()),
            Table::ArrayTable(table) => (dotted(table.name()) + "[].", table.pairs()),
        };
        lines.extend(pairs.map(|pair| line(&name, pair)));
    }
    lines
}

fn dotted(key: Key<'_>) -> String {
    key.parts().map(|part| part.text()).collect::<Vec<_>>().join(".")
}
