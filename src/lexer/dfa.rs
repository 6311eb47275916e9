//! The lexer's DFA, a step at a time.

use pgen_core::table::Tables;

#[derive(Clone, Copy)]
pub(super) struct Dfa {
    transitions: &'static [[u8; 2]],
    columns: &'static [[u8; 4]; 256],
    /// The least of the states for a token's first byte.
    pub first_byte_states: u16,
    /// The state that says that the token at hand needs more care.
    pub careful: u16,
}

/// What a block's states are noted as: `u16`, or `u8` if they are few enough.
pub(super) trait Noted: Copy + Into<u16> {
    fn note(state: u16) -> Self;
}

impl Noted for u16 {
    fn note(state: u16) -> u16 {
        state
    }
}

impl Noted for u8 {
    fn note(state: u16) -> u8 {
        state as u8
    }
}

impl Dfa {
    #[inline(always)]
    pub fn new(tables: &Tables) -> Dfa {
        Dfa {
            transitions: tables.byte_transitions.bytes(),
            columns: tables.byte_columns.bytes().first_chunk().expect("each byte has a column"),
            first_byte_states: tables.header().first_byte_states,
            careful: tables.lex_states.count() as u16 - 1,
        }
    }

    #[inline(always)]
    pub fn next(self, state: u16, byte: u8) -> u16 {
        self.look_up(state.into(), byte)
    }

    /// The same for the lanes, which are faster if they keep their states in whole registers.
    #[inline(always)]
    pub fn look_up(self, state: usize, byte: u8) -> u16 {
        let column = u32::from_le_bytes(self.columns[usize::from(byte)]);
        u16::from_le_bytes(self.transitions[column.wrapping_add(state as u32) as usize])
    }

    /// The token that may end in `state`, or `NONE`.
    #[inline(always)]
    pub fn accepts(self, state: u16) -> u16 {
        u16::from_le_bytes(self.transitions[usize::from(state)])
    }

    /// Puts `states` right for a start in `state`, as far as they differ.
    #[inline]
    pub fn correct<N: Noted>(self, mut state: u16, bytes: &[u8], states: &mut [N]) {
        for (&byte, guessed) in bytes.iter().zip(states) {
            state = self.next(state, byte);
            if core::mem::replace(guessed, N::note(state)).into() == state || state == self.careful
            {
                break;
            }
        }
    }
}
