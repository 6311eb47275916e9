//! Holds pgen against naive references, on random grammars and inputs.
//!
//! Each case follows from its seed alone. `PGEN_SCALE=100` runs a hundred times as many, and
//! `PGEN_SEED=7` only that one.

#[path = "../support/mod.rs"]
mod support;

// What the tests are made of.
mod children;
mod choices;
mod consistency;
mod derivations;
mod earley;
mod input;
mod model;
mod network;
mod operators;
mod preferred;
mod random;
mod random_rules;
mod random_tokens;
mod shape;
mod strong_ll;
mod ways;

// The tests.
mod chains;
mod collapse;
mod contextual;
mod crossing;
mod exact;
mod findings;
mod grammars;
mod leftmost;
mod lexer;
mod pathological;
mod patterns;
mod precedence;
mod recovery;
mod shortcuts;
