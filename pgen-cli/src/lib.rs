//! The `pgen` command, as a library. `docs/command.md` is its manual.
//!
//! **This crate's Rust interface is internal.** Anything in it may change in any release.
//!
//! It has no reader, generator or driver of its own. `grammar` runs the macro's pipeline on a
//! file, `runtime` hands the tables to the library's driver, and each command has a module.
//! `editor` has what the language server and the [`playground`] share.

#![cfg_attr(target_family = "wasm", allow(dead_code, reason = "a browser runs only some commands"))]

mod disk;
mod doc;
mod dump;
mod editor;
mod failure;
mod grammar;
mod import;
mod output;
pub mod playground;
mod report;
mod runtime;

#[cfg(not(target_family = "wasm"))]
mod check;
#[cfg(not(target_family = "wasm"))]
mod command;
#[cfg(not(target_family = "wasm"))]
mod generate;
#[cfg(not(target_family = "wasm"))]
mod lsp;
#[cfg(not(target_family = "wasm"))]
mod parse;
#[cfg(not(target_family = "wasm"))]
mod test;

#[cfg(not(target_family = "wasm"))]
pub use command::main;
