//! pgen's generator, which turns a grammar into tables.
//!
//! **This crate is internal.** Anything in it may change in any release; depend on `pgen-parser`.
//!
//! Data flows one way, through one module for each step:
//!
//! | Module | Makes |
//! |---|---|
//! | `syntax` | a spanned `Grammar` from text or from a macro's tokens |
//! | `check` | a `Checked` grammar: names resolved, templates expanded |
//! | `rules` | an NFA, a DFA and a minimal DFA for each rule; FIRST and FOLLOW |
//! | `lexer` | a DFA over character classes for each mode |
//! | `states` | the parser's states, and all the moves of each |
//! | `plans` | the shortest way from each state to the end, for recovery |
//! | `decisions` | one action for each state and token |
//! | `ambiguities` | the errors for inputs that have two trees |
//! | `views` | the names and shapes of the typed views |
//! | `compiled` | a small grammar's states as functions |
//! | `encode` | the bytes that `table` reads |
//!
//! `pipeline` runs them in order, and has `pushdown` run the four from `states` on.
//! `mend` guesses what a grammar with errors was meant to be. No module reads the disk or the
//! environment, except through a [`source::Host`], and none keeps anything between two grammars.
//! But with its feature `span-locations`, proc-macro2 keeps each literal that syn has read, until
//! the thread ends or calls `invalidate_current_thread_spans`.
//!
//! The `print` feature adds `print`, which shows what they made. No module uses a later one, and
//! `tests/layers.rs` sees to that.
//!
//! Each stage opens with what it makes of this grammar:
//!
//! ```text
//! token NUMBER = r"[0-9]+";
//! list: "[" item* "]";
//! item: NUMBER | list;
//! ```

pub use pgen_tables as table;

mod ambiguities;
pub mod automaton;
pub mod check;
pub mod compiled;
pub mod decisions;
pub mod diagnostic;
mod encode;
pub mod lexer;
pub mod limits;
pub mod mend;
pub mod pipeline;
mod plans;
#[cfg(feature = "print")]
pub mod print;
pub mod pushdown;
pub mod rules;
pub mod source;
mod states;
pub mod syntax;
mod util;
pub mod views;
