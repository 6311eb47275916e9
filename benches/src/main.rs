//! Measures pgen beside other parsers and prints Markdown tables. `--help` lists the options.
//!
//! A module for each language holds its contestants, and `sections` the measurements.

mod contestant;
mod editing;
mod everyday;
mod formula;
mod heap;
mod input;
mod java;
mod javascript;
mod json;
mod mutation;
mod options;
mod python;
mod race;
mod scratch;
mod sections;
mod sql;
mod table;
mod targets;
mod with_pgen;
mod with_tree_sitter;

use std::process::ExitCode;

// The Lua and shell examples look for these at the root of their crate.
use editing::{ast, documents, literals, shell};
use options::Options;
use targets::Targets;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    let Some(options) = Options::read(std::env::args().skip(1))? else {
        print!("{}", options::HELP);
        return Ok(());
    };
    if cfg!(debug_assertions) {
        println!("These are the speeds of a debug build. The targets are for `--release`.\n");
    }
    println!("pgen runs {} AVX-512.\n", if uses_avx512() { "with" } else { "without" });
    let mut targets = Targets::default();
    for (name, section) in sections::ALL {
        if options.runs_section(name) {
            section(&options, &mut targets)?;
        }
    }
    targets.print();
    Ok(())
}

fn uses_avx512() -> bool {
    #[cfg(all(feature = "avx512", target_arch = "x86_64"))]
    return is_x86_feature_detected!("avx512vbmi") && is_x86_feature_detected!("avx512vbmi2");
    #[cfg(not(all(feature = "avx512", target_arch = "x86_64")))]
    false
}
