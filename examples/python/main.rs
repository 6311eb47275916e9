//! Checks the syntax of Python 3.11 files, and with `--outline` lists their classes and functions.
//!
//! ```text
//! cargo run --release --example python -- [--outline] FILE...
//! ```

mod grammar;
mod outline;
mod targets;
#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use grammar::python;

fn main() -> ExitCode {
    let mut paths: Vec<_> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let wants_outline = paths.extract_if(.., |path| path.as_os_str() == "--outline").count() > 0;
    if paths.is_empty() {
        eprintln!("usage: python [--outline] FILE...");
        return ExitCode::from(2);
    }
    let mut status = ExitCode::SUCCESS;
    for path in paths {
        match check_file(&path, wants_outline) {
            // A reader that has gone, as `head` does, changes nothing about the files.
            Ok(outline) => _ = io::stdout().write_all(outline.as_bytes()),
            Err(errors) => {
                _ = io::stderr().write_all(errors.as_bytes());
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}

/// What to print about a file: its outline if that is wanted, or its errors.
fn check_file(path: &Path, wants_outline: bool) -> Result<String, String> {
    let name = path.display().to_string();
    let text =
        std::fs::read_to_string(path).map_err(|error| format!("error: {name}: {error}\n"))?;
    let tree = check(&name, &text)?;
    Ok(if wants_outline { format!("{name}\n{}", outline::of(&tree)) } else { String::new() })
}

/// The tree of `text`, or all its errors as they are printed.
fn check<'s>(name: &str, text: &'s str) -> Result<python::Tree<'s>, String> {
    let (tree, errors) = python::recover(text);
    if !errors.is_empty() {
        return Err(errors.iter().map(|error| error.render(name, text).to_string()).collect());
    }
    let wrong_targets = targets::wrong_ones(&tree);
    if wrong_targets.is_empty() {
        return Ok(tree);
    }
    let lines = tree.lines();
    let describe = |target: Range<usize>| {
        let (line, column) = lines.locate(target.start);
        format!("error: this cannot be assigned to or deleted\n --> {name}:{line}:{column}\n")
    };
    Err(wrong_targets.into_iter().map(describe).collect())
}
