//! Lists the variables that templates read. With `--expr`, prints the tree of one expression.
//!
//! ```text
//! cargo run --example template -- examples/template/page.html
//! cargo run --example template -- --expr 'not a.b | length > 1'
//! ```

use std::collections::BTreeSet;
use std::process::ExitCode;

use template::Rule;

#[cfg(test)]
mod tests;

pgen::grammar! {
    mod template;
    include "examples/template/template.pgen";
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let outcome = match &arguments[..] {
        [option, text] if option == "--expr" => template::parse_expr(text)
            .map(|tree| println!("{}", tree.sexp()))
            .map_err(|error| error.render("input", text).to_string()),
        paths => paths.iter().try_for_each(|path| list(path)),
    };
    outcome
        .map_err(|message| eprint!("{message}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn list(path: &str) -> Result<(), String> {
    let text = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}\n"))?;
    let tree = template::parse(&text).map_err(|error| error.render(path, &text).to_string())?;
    variables(&tree).iter().for_each(|name| println!("{path}: {name}"));
    Ok(())
}

fn variables<'t>(tree: &'t template::Tree<'_>) -> BTreeSet<&'t str> {
    let nodes = tree.root().descendants();
    nodes.filter(|node| node.kind() == Rule::Variable).map(|node| node.text()).collect()
}
