//! The upper floor: the types that users see, generic over the grammar.
//!
//! Each is a thin shell that turns the engine's numbers into the grammar's own enums and views. So
//! the work is compiled once, however many grammars a program has.

pub(crate) mod actions;
mod display;
pub(crate) mod error;
pub(crate) mod grammar;
pub(crate) mod lookahead;
pub(crate) mod parser;
pub(crate) mod push;
pub(crate) mod sink;
pub(crate) mod tokens;
pub(crate) mod tree;
pub(crate) mod view;
