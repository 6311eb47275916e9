//! Lists the statements of JavaScript files. The grammar, `javascript.pgen`, needs no Rust;
//! `targets.rs` checks on the tree what is assigned to.
//!
//! ```text
//! cargo run --release --example javascript -- app.js
//! ```

use std::process::ExitCode;

mod targets;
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

fn list(path: &str) -> Result<(), String> {
    let text = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}\n"))?;
    match javascript::parse(&text) {
        Ok(module) => print(path, module.root(), &module.lines()),
        // A file does not say whether it is a module, and only a script can have a variable `await`.
        Err(error) => match javascript::parse_script(&text) {
            Ok(script) => print(path, script.root(), &script.lines()),
            Err(_) => Err(error.render(path, &text).to_string()),
        },
    }
}

/// Prints the place and the kind of each statement at the top level.
fn print(path: &str, root: javascript::Node<'_>, lines: &pgen::Lines<'_>) -> Result<(), String> {
    if let Some(wrong) = targets::first_wrong(root) {
        let (line, column) = lines.locate(wrong.span().start);
        return Err(format!("error: this is no valid target\n --> {path}:{line}:{column}\n"));
    }
    for statement in root.children().filter_map(|child| child.as_node()) {
        let (line, column) = lines.locate(statement.span().start);
        println!("{path}:{line}:{column}: {}", statement.kind());
    }
    Ok(())
}
