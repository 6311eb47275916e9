//! pgen's engine: everything that runs a grammar's tables. It knows only numbers, so nearly all of
//! it is compiled once however many grammars a program has.
//!
//! **This crate is internal.** Anything in it may change in any release; depend on `pgen-parser`.
//!
//! ```text
//! input -> functions -> lexer -> driver -> store -> run -> compiled, recovery, prefix -> settings -> stream
//! ```
//!
//! A module imports only from those before it, and `tests/layers.rs` sees to that.
#![no_std]
#![allow(missing_docs, reason = "what is public here is only for `pgen-parser`")]
#![allow(rustdoc::private_intra_doc_links, reason = "these docs are for those who change it")]

extern crate alloc;

pub mod actions;
pub mod compiled;
pub mod driver;
pub mod functions;
mod growth;
pub mod input;
pub mod lexer;
pub mod lines;
pub mod needs;
mod pile;
pub mod prefix;
pub mod push;
pub mod recovery;
pub mod report;
pub mod run;
pub mod settings;
pub mod store;
pub mod stream;
