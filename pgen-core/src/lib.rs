//! The inside of pgen: its table format and its generator.
//!
//! **This crate is internal.** Anything in it may change in any release; depend on `pgen-parser`.
//!
//! Without the `generator` feature there is only `table`, which is all that a running parser
//! needs. With it, data flows one way, through one module for each step:
//!
//! | Module | Makes |
//! |---|---|
//! | `syntax` | a spanned `Grammar` from text or from a macro's tokens |
//! | `check` | a `Checked` grammar: names resolved, templates expanded |
//! | `lexer` | a DFA over character classes for each mode |
//! | `rules` | an NFA, a DFA and a minimal DFA for each rule; FIRST and FOLLOW |
//! | `states` | the parser's states, and all the moves of each |
//! | `plans` | the shortest way from each state to the end, for recovery |
//! | `decisions` | one action for each state and token |
//! | `ambiguities` | the errors for inputs that have two trees |
//! | `views` | the names and shapes of the typed views |
//! | `encode` | the bytes that `table` reads |
//! | `code` | the same as `match` expressions, if they are few |
//!
//! `pipeline` runs them in order, and has `pushdown` run the four from `states` on.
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
#![cfg_attr(not(feature = "generator"), no_std)]

pub mod table;

#[cfg(feature = "generator")]
mod ambiguities;
#[cfg(feature = "generator")]
pub mod automaton;
#[cfg(feature = "generator")]
pub mod check;
#[cfg(feature = "generator")]
pub mod code;
#[cfg(feature = "generator")]
pub mod decisions;
#[cfg(feature = "generator")]
pub mod diagnostic;
#[cfg(feature = "generator")]
mod encode;
#[cfg(feature = "generator")]
pub mod lexer;
#[cfg(feature = "generator")]
pub mod limits;
#[cfg(feature = "generator")]
pub mod pipeline;
#[cfg(feature = "generator")]
mod plans;
#[cfg(feature = "print")]
pub mod print;
#[cfg(feature = "generator")]
pub mod pushdown;
#[cfg(feature = "generator")]
pub mod rules;
#[cfg(feature = "generator")]
pub mod source;
#[cfg(feature = "generator")]
mod states;
#[cfg(feature = "generator")]
pub mod syntax;
#[cfg(feature = "generator")]
mod util;
#[cfg(feature = "generator")]
pub mod views;
