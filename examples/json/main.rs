//! Prints the tree of a JSON file or of a sample; with `--value`, the value that the actions build.
//!
//! ```text
//! cargo run --example json -- [--value] [FILE]
//! ```

mod grammar;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use grammar::json;

/// Printing and dropping a value recurse, so the parser is told to stop here.
const MAX_DEPTH: usize = 512;

const SAMPLE: &str = r#"{"name": "pgen", "tags": ["fast", "typed"], "stars": 4.5}"#;

fn main() -> ExitCode {
    let mut paths: Vec<_> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let wants_value = paths.extract_if(.., |path| path.as_os_str() == "--value").count() > 0;
    let shown = match &paths[..] {
        [] => show("sample", SAMPLE.as_bytes(), wants_value),
        [path] => match std::fs::read(path) {
            Ok(bytes) => show(&path.display().to_string(), &bytes, wants_value),
            Err(error) => Err(format!("error: cannot read {}: {error}", path.display())),
        },
        _ => {
            eprintln!("usage: json [--value] [FILE]");
            return ExitCode::from(2);
        }
    };
    match shown {
        // Unlike `println!`, this does not panic when the reader has gone, as `head` does.
        Ok(shown) => _ = writeln!(io::stdout(), "{}", shown.trim_end()),
        Err(error) => {
            eprintln!("{}", error.trim_end());
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

/// The tree or the value in `bytes`, or what is wrong with them.
fn show(name: &str, bytes: &[u8], wants_value: bool) -> Result<String, String> {
    let text = str::from_utf8(bytes).map_err(|why| format!("error: {name} is not UTF-8: {why}"))?;
    let parser = json::Parser::new().max_depth(MAX_DEPTH);
    let shown = match wants_value {
        true => parser.build(text).map(|value| format!("{value:?}")),
        false => parser.parse(text).map(|tree| format!("{tree:?}")),
    };
    shown.map_err(|error| error.render(name, text).to_string())
}

#[cfg(test)]
mod tests {
    use super::grammar::Value;
    use super::*;

    #[test]
    fn makes_an_owned_value() {
        let value = json::build(r#"{"a\n": [-1.5e2, true, null, "\ud83d\ude00\\é\ud83d"]}"#);
        let string = Value::String("😀\\é\u{fffd}".to_owned());
        let items = vec![Value::Number(-150.0), Value::Bool(true), Value::Null, string];
        let expected = Value::Object(vec![("a\n".to_owned(), Value::Array(items))]);
        assert_eq!(value, Ok(expected));
    }

    #[test]
    fn shows_the_sample_as_a_tree() {
        assert!(show("sample", SAMPLE.as_bytes(), false).unwrap().contains("member"));
    }

    #[test]
    fn says_what_is_wrong() {
        let error = show("a.json", b"[1,]", false).unwrap_err();
        assert!(
            error.starts_with("error: expected a value, found `]`\n --> a.json:1:4"),
            "{error}"
        );
        assert!(show("a.json", b"\"\xff\"", false).unwrap_err().contains("a.json is not UTF-8"));
    }

    #[test]
    fn no_depth_overflows_the_stack() {
        let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
        assert!(show("deep", nested(MAX_DEPTH).as_bytes(), true).is_ok());
        assert!(show("deep", nested(100_000).as_bytes(), true).unwrap_err().contains("nested"));
    }
}
