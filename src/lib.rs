//! A parser generator: EBNF in a macro; a fast parser with a typed, lossless tree out.
//!
//! ```
//! pgen::grammar! {
//!     pub mod config;
//!
//!     token NAME = r"[a-z]+";
//!     token NUMBER = r"[0-9]+";
//!     skip SPACE = r"\s+";
//!
//!     file: entries=entry*;
//!     entry: key=NAME "=" value=NUMBER ";";
//! }
//!
//! let tree = config::parse("width = 80; height = 24;")?;
//! let keys: Vec<_> = tree.ast().entries().map(|entry| entry.key().text()).collect();
//! assert_eq!(keys, ["width", "height"]);
//!
//! let error = config::parse("width = 80 height = 24;").unwrap_err();
//! assert_eq!(error.to_string(), "1:12: expected `;`, found `height` (missing `;`)");
//! # Ok::<(), config::Error>(())
//! ```
//!
//! [`grammar!`] says what is generated. The types here are generic over the grammar, and each
//! generated module has aliases for them. The [`manual`] starts with a
//! [tutorial](manual::tutorial).
//!
//! The crate is `no_std` and needs `alloc`. Its optional features are `miette`, which makes
//! [`Error`] a diagnostic, `serde`, which makes [`Tree`] serialisable, and `std`, with which a [`Stream`]
//! reads from any reader. The default feature
//! `avx512` lets the lexer use those instructions on processors that turn out to have them.
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod actions;
mod completion;
mod display;
mod error;
mod grammar;
mod lookahead;
#[cfg(any(doc, doctest))]
pub mod manual;
mod parser;
mod push;
mod sink;
mod stream;
mod tokens;
mod tree;
mod view;

pub use completion::{Candidate, Completion};
pub use error::Error;
pub use grammar::{Grammar, Start};
pub use lookahead::Lookahead;
pub use parser::{Parser, WithContext};
pub use pgen_engine::actions::{At, at};
pub use pgen_engine::functions::Scanned;
pub use pgen_engine::input::{Bytes, Encoding, Utf8};
pub use pgen_engine::lines::Lines;
pub use pgen_engine::push::Status;
pub use pgen_engine::report::ErrorKind;
pub use push::PushParser;
pub use sink::Sink;
pub use stream::{Stream, StreamWithContext};
pub use tokens::{Lexeme, Tokens};
pub use tree::{Children, Element, Leaf, Node, Tree, WalkEvent};
pub use view::{Fields, Flow, View};

/// Generates a parser from a grammar.
///
/// The first item, `pub mod name;`, names the module that all of this lives in:
///
/// | Item | What it is |
/// |---|---|
/// | `parse`, `parse_<rule>` | Parse the whole input into a [`Tree`], or give the first [`Error`]. |
/// | `build`, `build_<rule>` | If rules have types: run the actions, and give the rule's value. |
/// | `recover` | Gives a tree and all errors, for every input. |
/// | `tokens` | The lexer alone: [`Tokens`]. |
/// | `Parser` | A [`Parser`], for settings, prefixes, streams, outside lexers, sinks and push parsing. |
/// | `Token`, `Rule` | The kinds of token and of node, as plain enums. |
/// | `ast` | A typed [`View`] for each rule and kind. |
/// | `Visitor` | A trait with a method for each view, and a `walk` that calls them. |
/// | `start` | A marker for each start rule, for [`Parser::start`]. |
/// | `Tree`, `Node`, `Leaf`, `Element`, `Error`, `Lexeme`, `Lookahead`, `Stream` | Aliases for this grammar. |
///
/// [The manual](manual::grammar) describes the syntax.
///
/// ```
/// pgen::grammar! {
///     mod sums;
///     token NUMBER = r"[0-9]+";
///     skip SPACE = r"\s+";
///
///     expr: expr "*" expr => product
///         | expr "+" expr => sum
///         | NUMBER => number;
/// }
///
/// let tree = sums::parse("1 + 2 * 3")?;
/// let sexp = r#"(sum (number "1") "+" (product (number "2") "*" (number "3")))"#;
/// assert_eq!(tree.sexp().to_string(), sexp);
/// # Ok::<(), sums::Error>(())
/// ```
#[macro_export]
macro_rules! grammar {
    // `$crate` finds this crate under whatever name it has been given.
    ($($grammar:tt)*) => { $crate::__private::grammar! { $crate $($grammar)* } };
}

/// What only generated code and pgen's own tools use. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use alloc::vec::Vec;
    pub use pgen_macro::grammar;
    pub use pgen_tables::Tables;

    pub use crate::actions::{Build, Evaluation, NoContext, Recovered, Recovery, Stopped};
    pub use crate::grammar::{Dynamic, FromHandle, Functions, scan_with_state};
    pub use crate::lookahead::lookahead;
    pub use crate::view::{Field, Visit, visit};
    pub use pgen_engine::actions::{
        Action, Actions, Children, Evaluator, Failure, Level, Returns, one, pop, push,
    };
    pub use pgen_engine::compiled::CompiledRecorder;
    pub use pgen_engine::functions::{Coming, Guard, Scan};
    pub use pgen_engine::input::Input;
    pub use pgen_engine::lexer::Language;
    pub use pgen_engine::needs::Needs;
    pub use pgen_engine::settings::CompiledTree;
    pub use pgen_engine::store::Handle;

    /// All that the functions of a compiled parser use.
    pub mod compiled {
        pub use alloc::vec::Vec;
        pub use core::option::Option::{self, None, Some};
        pub use core::{default::Default, mem::drop};

        pub use pgen_engine::actions::{Level, one};
        pub use pgen_engine::compiled::{
            ByteRange, Descent, Keywords, NO, Node, Recorder, Start, TABLES, Target, Values, among,
            stop,
        };
        pub use pgen_engine::store::Builder;
        pub use pgen_tables::Cell;
    }
}
