//! What other tools make of a grammar: rust-analyzer, rustdoc and Cargo. Each test runs the real
//! one on a package of its own.

mod cargo;
mod editor;
mod package;
mod server;
