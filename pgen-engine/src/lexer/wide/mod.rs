//! The lexer's passes with AVX-512, on processors that turn out to have it.
//!
//! Each gives what its portable twin gives, and the lexer's tests hold them equal.

mod cut;
mod detect;
mod lanes;
mod vector;

use alloc::vec::Vec;

use pgen_tables::Tables;

use super::cut::Uncut;
use super::{StoredToken, Terminal};

pub(super) use lanes::BLOCK;

/// Proof that the processor has the instructions.
#[derive(Clone, Copy)]
pub(super) struct Wide(());

// SAFETY: each of these calls needs only the features that `detect` has found.
#[allow(unsafe_code)]
impl Wide {
    pub fn detect() -> Option<Wide> {
        detect::is_available().then_some(Wide(()))
    }

    /// Fills `states` for up to [`BLOCK`] bytes, as [`Dfa::run`](super::dfa::Dfa::run) does. The
    /// DFA must have pages, and there must be room for a whole block's states.
    pub fn run(self, tables: &Tables, state: u16, bytes: &[u8], states: &mut [u8]) {
        unsafe { lanes::run(tables, state, bytes, states) }
    }

    /// Appends tokens, as [`super::cut::tokens`] does. The DFA must have pages of tokens.
    pub fn cut(
        self,
        tables: &Tables,
        uncut: Uncut<'_, u16>,
        tokens: &mut Vec<StoredToken>,
    ) -> bool {
        unsafe { cut::tokens(tables, uncut, tokens) }
    }

    /// The same for the states from [`Wide::run`].
    pub fn cut_small(
        self,
        tables: &Tables,
        uncut: Uncut<'_, u8>,
        tokens: &mut Vec<StoredToken>,
    ) -> bool {
        unsafe { cut::tokens_of_small_dfa(tables, uncut, tokens) }
    }

    /// Lists the significant ones among `tokens`, of which the first has the index `first`.
    pub fn list(
        self,
        tokens: &[[StoredToken; 8]],
        first: usize,
        significant: u16,
        terminals: &mut Vec<Terminal>,
    ) {
        unsafe { cut::terminals(tokens, first, significant, terminals) }
    }
}
