//! Holds compiled parsers against their tables, which the property tests hold against references.
//!
//! `PGEN_SCALE=10` builds ten times as many random grammars.
#![cfg(test)]

#[allow(dead_code, reason = "this uses a part of it")]
#[path = "../../properties/random.rs"]
mod random;
#[allow(dead_code, reason = "this uses a part of it")]
#[path = "../../properties/random_tokens.rs"]
mod random_tokens;

mod compare;
mod features;
mod generated;
