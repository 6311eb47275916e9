//! "Copy as Rust".

use proc_macro2::TokenStream;

/// A `main.rs` that parses `input` with `grammar`, and prints the tree or the error.
pub fn program(grammar: &str, input: &str, is_bytes: bool) -> String {
    let grammar = indented(grammar.trim_start_matches('\u{feff}').trim());
    let conversion = if is_bytes { ".as_bytes()" } else { "" };
    format!(
        r#"pgen::grammar! {{
    pub mod lang;

{grammar}
}}

fn main() {{
    let text = {input:?}{conversion};
    match lang::parse(text) {{
        Ok(tree) => println!("{{tree:?}}"),
        Err(error) => eprintln!("{{}}", error.render("input", text)),
    }}
}}
"#
    )
}

/// `grammar` as it is if the blanks would get into a string of several lines.
fn indented(grammar: &str) -> String {
    let indent = |line: &str| if line.is_empty() { String::new() } else { format!("    {line}") };
    let indented = grammar.lines().map(indent).collect::<Vec<_>>().join("\n");
    let tokens = |text: &str| text.parse::<TokenStream>().ok().map(|tokens| tokens.to_string());
    if tokens(&indented) == tokens(grammar) { indented } else { grammar.to_owned() }
}
