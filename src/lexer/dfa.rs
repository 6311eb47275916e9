//! The lexer's DFA, a step at a time.

use pgen_core::table::{ACCEPTS, Tables};

#[derive(Clone, Copy)]
pub(super) struct Dfa {
    transitions: &'static [[u8; 2]],
    pub shift: u16,
    /// How far apart rows are for each unit of a state.
    stride: usize,
    /// The least of the states for a token's first byte.
    pub first_byte_states: u16,
    /// The state that says that the token at hand needs more care.
    pub careful: u16,
}

/// A state, as it is noted for each byte of a block.
pub(super) trait Noted: Copy + PartialEq {
    fn note(dfa: Dfa, state: u16) -> Self;
    fn state(self, dfa: Dfa) -> u16;
}

impl Noted for u16 {
    fn note(_: Dfa, state: u16) -> u16 {
        state
    }

    fn state(self, _: Dfa) -> u16 {
        self
    }
}

/// The state's index, if there are few enough.
impl Noted for u8 {
    fn note(dfa: Dfa, state: u16) -> u8 {
        dfa.index(state) as u8
    }

    fn state(self, dfa: Dfa) -> u16 {
        u16::from(self) << dfa.shift
    }
}

impl Dfa {
    #[inline(always)]
    pub fn new(tables: &Tables) -> Dfa {
        let shift = tables.header().state_shift;
        Dfa {
            transitions: tables.byte_transitions.bytes(),
            shift,
            stride: 256 >> shift,
            first_byte_states: tables.header().first_byte_states,
            careful: (tables.lex_states.count() as u16 - 1) << shift,
        }
    }

    /// Where `state` is in the other tables.
    #[inline(always)]
    pub fn index(self, state: u16) -> usize {
        usize::from(state) >> self.shift
    }

    #[inline(always)]
    pub fn next(self, state: u16, byte: u8) -> u16 {
        self.look_up(usize::from(state) * self.stride, byte)
    }

    /// The token that may end in `state`, or `NONE`.
    #[inline(always)]
    pub fn accepts(self, state: u16) -> u16 {
        self.next(state, ACCEPTS)
    }

    #[inline(always)]
    pub fn look_up(self, row: usize, byte: u8) -> u16 {
        u16::from_le_bytes(self.transitions[row + usize::from(byte)])
    }

    /// Puts `states` right for a start in `state`, as far as they differ.
    #[inline]
    pub fn correct<N: Noted>(self, mut state: u16, bytes: &[u8], states: &mut [N]) {
        for (&byte, guessed) in bytes.iter().zip(states) {
            state = self.next(state, byte);
            let noted = N::note(self, state);
            if core::mem::replace(guessed, noted) == noted || state == self.careful {
                break;
            }
        }
    }
}
