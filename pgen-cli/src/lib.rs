//! The `pgen` command, as a library. `docs/command.md` is its manual.
//!
//! **This crate's Rust interface is internal.** Anything in it may change in any release.
//!
//! It has no reader, generator or driver of its own. `grammar` runs the macro's pipeline on a
//! file, `runtime` hands the tables to the library's driver, and each command has a module.

mod check;
mod command;
mod disk;
mod doc;
mod dump;
mod failure;
mod generate;
mod grammar;
mod import;
mod output;
mod parse;
mod report;
mod runtime;
mod test;

pub use command::main;
