//! Lists the functions of Rust files. The grammar, `rust.pgen`, needs no Rust.
//!
//! ```text
//! cargo run --example rust -- examples/rust/main.rs
//! ```

use std::process::ExitCode;

use pgen::View;

#[cfg(test)]
mod tests;

pgen::grammar! {
    mod rust;
    include "examples/rust/rust.pgen";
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

/// Prints the place and the name of each function, however deep it stands.
fn list(path: &str) -> Result<(), String> {
    let text = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}\n"))?;
    let tree = rust::parse(&text).map_err(|error| error.render(path, &text).to_string())?;
    let lines = tree.lines();
    for function in tree.root().descendants().filter_map(rust::ast::Function::cast) {
        let (line, column) = lines.locate(function.name().span().start);
        println!("{path}:{line}:{column}: {}", function.name().text());
    }
    Ok(())
}
