//! The calculator as a prompt. An error says whether a line needs another after it.
//!
//! ```text
//! cargo run --example repl
//! > max(1,
//! . 2)
//! 2
//! ```

#[path = "calculator/grammar.rs"]
mod grammar;

use std::collections::HashMap;
use std::io::{self, BufRead, Write};

use grammar::calc;

fn main() -> io::Result<()> {
    converse(io::stdin().lock(), io::stdout())
}

fn converse(mut input: impl BufRead, mut out: impl Write) -> io::Result<()> {
    let mut variables = HashMap::new();
    while let Some(entry) = read_entry(&mut input, &mut out)? {
        match calc::build(&entry, &mut variables) {
            Ok(values) => values.iter().try_for_each(|value| writeln!(out, "{value}"))?,
            Err(error) => write!(out, "{}", error.render("input", &entry))?,
        }
    }
    writeln!(out)
}

/// Reads lines until they are complete or wrong.
fn read_entry(input: &mut impl BufRead, out: &mut impl Write) -> io::Result<Option<String>> {
    let mut entry = String::new();
    loop {
        write!(out, "{} ", if entry.is_empty() { '>' } else { '.' })?;
        out.flush()?;
        if input.read_line(&mut entry)? == 0 {
            return Ok(Some(entry).filter(|entry| !entry.is_empty()));
        }
        if !calc::parse(&entry).is_err_and(|error| error.is_incomplete()) {
            return Ok(Some(entry));
        }
    }
}

#[cfg(test)]
mod tests {
    fn transcript(input: &str) -> String {
        let mut out = Vec::new();
        super::converse(input.as_bytes(), &mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn asks_for_more_until_the_entry_is_complete() {
        assert_eq!(transcript("x =\n2\nmax(1,\n\nx) +\n1\n"), "> . > . . . 3\n> \n");
    }

    #[test]
    fn a_wrong_line_ends_the_entry_at_once() {
        for wrong in ["(1 + *\n", "(1 ?\n"] {
            let transcript = transcript(&format!("{wrong}2\n"));
            assert!(transcript.starts_with("> error: ") && transcript.ends_with("> 2\n> \n"));
        }
    }

    #[test]
    fn an_unfinished_last_entry_is_an_error() {
        assert!(transcript("1 +\n").starts_with("> . error: expected an expression"));
    }
}
