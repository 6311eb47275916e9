//! String interpolation with lexer modes, nested comments with `#[scan]`, and keywords in any
//! case. Prints the tree of its argument, or of a sample.
//!
//! ```text
//! cargo run --example interpolation -- 'PRINT "a {"b {c}"}"; /* d /* e */ */'
//! ```

mod grammar;

use std::io::{self, Write};
use std::process::ExitCode;

use grammar::script;

const SAMPLE: &str = r#"
    Let name = "world"; /* Comments /* nest */. */
    PRINT "Hello, {"dear {name}"}!";
"#;

fn main() -> ExitCode {
    let argument = std::env::args_os().nth(1).map(|text| text.display().to_string());
    let text = argument.as_deref().unwrap_or(SAMPLE);
    match script::parse(text) {
        Ok(tree) => _ = write!(io::stdout(), "{tree:?}"),
        Err(error) => {
            eprint!("{}", error.render("input", text));
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

#[cfg(test)]
mod tests {
    use super::script::Rule;
    use super::*;

    fn texts_of(kind: Rule, text: &str) -> Vec<String> {
        let tree = script::parse(text).unwrap();
        let nodes = tree.root().descendants().filter(|node| node.kind() == kind);
        nodes.map(|node| node.text().to_owned()).collect()
    }

    #[test]
    fn strings_nest_in_holes() {
        assert_eq!(texts_of(Rule::Hole, SAMPLE), [r#"{"dear {name}"}"#, "{name}"]);
        assert_eq!(texts_of(Rule::Variable, r#"print "let /* \{a} \" { b /* } */ }";"#), ["b"]);
    }

    #[test]
    fn comments_nest() {
        assert_eq!(texts_of(Rule::Variable, "/* /* */ print a; */ print b;"), ["b"]);
        let error = script::parse("print a; /* /* */").unwrap_err();
        assert_eq!(error.message(), "`/*` starts a comment, but does not complete it");
    }

    #[test]
    fn keywords_have_any_case() {
        assert_eq!(texts_of(Rule::Print, "print a; PRINT b; pRiNt Printer;").len(), 3);
        assert!(script::parse("let LET = a;").is_err());
    }
}
