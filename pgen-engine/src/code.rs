//! A small grammar's tables as code, which is faster than looking them up.
//!
//! It only agrees with the tables or declines. It is compiled in the user's crate, so a debug build
//! leaves it out and runs the tables, for which the profile can optimise this crate alone.

use pgen_tables::Step;

/// What a grammar has as code. Both functions hand constants on, so little is left of what they call
/// once that has been inlined for each.
pub trait Code {
    /// Whether it has any. If so, its parser never looks past the token at hand.
    const EXISTS: bool = false;
    /// The least kind of token that is trivia.
    const SIGNIFICANT: u16 = 0;

    /// Gives `taker` the token that starts at `at` in this mode, unless that needs care or there is
    /// none.
    fn with_token<T: Taker>(_bytes: &[u8], _at: usize, _mode: u16, _taker: T) -> Option<T::Result> {
        None
    }

    /// Calls `make` with the step and the operand of a cell, unless that is a rare one.
    fn with_move<const KIND: u16, T>(
        _row: usize,
        _make: impl FnOnce(Step, u16) -> Option<T>,
    ) -> Option<T> {
        None
    }
}

/// A closure that is compiled for each kind of token.
pub trait Taker {
    /// What it returns.
    type Result;

    /// Takes the token that ends at `end`.
    fn take<const KIND: u16>(self, end: usize) -> Self::Result;
}

/// In place of a grammar that has no code.
pub enum NoCode {}

impl Code for NoCode {}
