//! The command line, and the module that each command leads to.

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::failure::{Failure, Outcome};
use crate::{check, doc, dump, generate, import, lsp, parse, test};

/// Checks, runs and draws pgen grammars, with no rebuild.
#[derive(Parser)]
#[command(name = "pgen", version)]
#[command(after_help = "Exit status: 0 if all is well, 1 for a wrong grammar or input, \
                        2 for wrong use.")]
enum Command {
    /// Report a grammar's errors and warnings, its size, and where it is not LL(1)
    Check(check::Options),
    /// Parse files, and print their trees and all their errors
    Parse(parse::Options),
    /// Run corpus files: inputs with the trees that they must have
    Test(test::Options),
    /// Print a stage of the generator: automata, FIRST or FOLLOW sets
    Dump(dump::Options),
    /// Write a web page with a railroad diagram for each rule
    Doc(doc::Options),
    /// Make random valid inputs that cover the grammar
    Generate(generate::Options),
    /// Turn an ANTLR 4 grammar into a .pgen file
    Import(import::Options),
    /// Serve an editor: for .pgen files, or for the language of a grammar
    Lsp(lsp::Options),
}

impl Command {
    fn run(&self, out: &mut impl Write) -> Outcome {
        match self {
            Command::Check(options) => check::run(options, out),
            Command::Parse(options) => parse::run(options, out),
            Command::Test(options) => test::run(options, out),
            Command::Dump(options) => dump::run(options, out),
            Command::Doc(options) => doc::run(options, out),
            Command::Generate(options) => generate::run(options, out),
            Command::Import(options) => import::run(options, out),
            Command::Lsp(options) => lsp::run(options, out),
        }
    }
}

/// Runs the command that the process's arguments name, on its standard streams.
pub fn main() -> ExitCode {
    let command = Command::parse();
    let out = &mut BufWriter::new(io::stdout());
    let outcome = command.run(out);
    let flushed = out.flush().map_err(Failure::from);
    outcome.and(flushed).map_or_else(Failure::exit, |()| ExitCode::SUCCESS)
}
