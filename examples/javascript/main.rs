//! Lists the statements of JavaScript files. The grammar, `javascript.pgen`, needs no Rust.
//!
//! ```text
//! cargo run --release --example javascript -- app.js
//! ```

use std::process::ExitCode;

#[cfg(test)]
mod tests;

pgen::grammar! {
    mod javascript;
    include "examples/javascript/javascript.pgen";
}

fn main() -> ExitCode {
    let mut code = ExitCode::SUCCESS;
    for path in std::env::args().skip(1) {
        if let Err(message) = list(&path) {
            eprint!("{message}");
            code = ExitCode::FAILURE;
        }
    }
    code
}

/// Prints the place and the kind of each statement at the top level.
fn list(path: &str) -> Result<(), String> {
    let text = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}\n"))?;
    let tree = javascript::parse(&text).map_err(|error| error.render(path, &text).to_string())?;
    let lines = tree.lines();
    for statement in tree.root().children().filter_map(|child| child.as_node()) {
        let (line, column) = lines.locate(statement.span().start);
        println!("{path}:{line}:{column}: {}", statement.kind());
    }
    Ok(())
}
