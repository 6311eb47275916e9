//! A calculator with variables and functions. `docs/tutorial.md` builds it step by step.
//!
//! ```text
//! cargo run --example calculator -- 'a = 3; b = 4; sqrt(a^2 + b^2)'
//! ```

mod grammar;

use std::collections::HashMap;
use std::io::{self, Write};
use std::process::ExitCode;

use grammar::calc;

const SAMPLE: &str = "a = 3; b = 4; sqrt(a^2 + b^2)";

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().skip(1).map(|it| it.display().to_string()).collect();
    let text = if words.is_empty() { SAMPLE.to_owned() } else { words.join(" ") };
    match calc::build(&text, &mut HashMap::new()) {
        Ok(values) => values.iter().for_each(|value| _ = writeln!(io::stdout(), "{value}")),
        Err(error) => {
            eprint!("{}", error.render("input", &text));
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(text: &str) -> Result<Vec<f64>, String> {
        calc::build(text, &mut HashMap::new()).map_err(|error| error.to_string())
    }

    #[test]
    fn follows_precedence_and_associativity() {
        let values = run("1 + 2 * 3; (1 + 2) * 3; 8 - 2 - 1; 2^3^2; -2^2; 2^-1 * 4");
        assert_eq!(values, Ok(vec![7.0, 9.0, 5.0, 512.0, -4.0, 2.0]));
    }

    #[test]
    fn has_variables_and_functions() {
        assert_eq!(run(SAMPLE), Ok(vec![5.0]));
        assert_eq!(run("x = 1; x = x + 1; min(x, 3) - max(abs(-7), x,);"), Ok(vec![-5.0]));
    }

    #[test]
    fn tells_of_the_first_mistake() {
        assert_eq!(run("1 + x * y").unwrap_err(), "1:5: `x` has no value");
        assert_eq!(run("sqrt(1, 2)").unwrap_err(), "1:1: no function `sqrt` takes 2 values");
        assert!(run("1 +").unwrap_err().contains("expected an expression, found end of input"));
    }

    #[test]
    fn no_input_overflows_the_stack() {
        assert_eq!(run(&("1 + ".repeat(30_000) + "1")), Ok(vec![30_001.0]));
        assert_eq!(run(&("1 ^ ".repeat(30_000) + "1")), Ok(vec![1.0]));
        assert!(run(&"(".repeat(100_000)).unwrap_err().contains("nested"));
    }
}
