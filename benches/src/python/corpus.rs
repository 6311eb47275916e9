//! Chooses the Python files to measure on.
//!
//! A real library holds files that are wrong on purpose, and the parsers draw the line between
//! syntax and later checks in different places. So a file counts only if all of them accept it.

use std::collections::BTreeMap;

use super::{CPython, generate, with_ruff};
use crate::Result;
use crate::contestant::Contestant;
use crate::input::{self, File, Input};
use crate::options::Options;

/// Fails if parsers that accept a file disagree about it. ruff is always asked, so that even a
/// lone contestant is checked.
pub fn accepted_files(
    options: &Options,
    parsers: &[&Contestant<usize>],
    mut cpython: Option<&mut CPython>,
) -> Result<Vec<File>> {
    let files = match &options.python {
        Some(folder) => input::read_folder(folder, "py")?,
        None => generate::files(),
    };
    let reference = &with_ruff::PARSER;
    let mut accepted = Vec::new();
    let mut rejected = BTreeMap::<_, Vec<_>>::new();
    for file in files {
        let mut counts = BTreeMap::from([(reference.name, (reference.summarize)(&file.text))]);
        for parser in parsers {
            counts.entry(parser.name).or_insert_with(|| (parser.summarize)(&file.text));
        }
        if let Some(cpython) = &mut cpython {
            counts.insert(CPython::NAME, cpython.count_functions(&file.text)?);
        }

        if counts.values().any(Option::is_none) {
            for (name, _) in counts.into_iter().filter(|(_, count)| count.is_none()) {
                rejected.entry(name).or_default().push(file.name.clone());
            }
        } else if counts.values().all(|count| *count == counts[reference.name]) {
            accepted.push(file);
        } else {
            return Err(format!("counts of functions differ in {}: {counts:?}", file.name).into());
        }
    }
    print_rejections(&rejected);
    if accepted.is_empty() {
        return Err("no Python file is accepted by every contestant".into());
    }
    Ok(accepted)
}

/// All the files as one column.
pub fn input(files: Vec<File>) -> Input {
    Input::counting("files", files.into_iter().map(|file| file.text).collect())
}

fn print_rejections(rejected: &BTreeMap<&str, Vec<String>>) {
    const NAMES_SHOWN: usize = 3;
    if rejected.is_empty() {
        return;
    }
    println!("Files left out, because a parser rejects them:\n");
    for (parser, files) in rejected {
        let shown = files[..files.len().min(NAMES_SHOWN)].join(", ");
        let more = if files.len() > NAMES_SHOWN { ", …" } else { "" };
        println!("- {parser}: {} ({shown}{more})", files.len());
    }
    println!();
}
