//! Holds what small grammars have as code against their tables, which the property tests hold
//! against references. The workspace's manifest turns the code on for this crate.
//!
//! `PGEN_SCALE=10` builds ten times as many random grammars.
#![cfg(test)]

#[allow(dead_code, reason = "this uses a part of it")]
#[path = "../../properties/random.rs"]
mod random;
#[allow(dead_code, reason = "this uses a part of it")]
#[path = "../../properties/random_tokens.rs"]
mod random_tokens;

// These compare `build` with the tree, and most of their grammars are small.
#[path = "../../actions/errors.rs"]
mod action_errors;
#[path = "../../actions/fold.rs"]
mod fold;

mod compare;
mod features;
mod generated;
