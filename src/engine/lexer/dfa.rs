//! The lexer's DFA, a step at a time.

use pgen_core::table::{Ending, NONE, Tables};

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
            let next = self.next(state, byte);
            if core::mem::replace(guessed, N::note(next)).into() == next {
                break;
            } else if next == state && next < self.first_byte_states {
                // A lane that was wrong for long is in a comment or a string. There the next step
                // need not wait for this one.
                continue;
            } else if next == self.careful {
                break;
            }
            state = next;
        }
    }
}

/// The lexer's DFA, a character at a time and within one token.
#[derive(Clone, Copy)]
pub(super) struct Walker<'a> {
    pub tables: &'a Tables,
    pub dfa: Dfa,
    pub text: &'a str,
}

impl<'a> Walker<'a> {
    pub fn new(tables: &'a Tables, text: &'a str) -> Self {
        Walker { tables, dfa: Dfa::new(tables), text }
    }

    /// The state after the character at `at`, and where that ends, if the token can go on.
    #[inline(always)]
    pub fn step(&self, state: u16, at: usize) -> Option<(u16, usize)> {
        match *self.text.as_bytes().get(at)? {
            byte @ ..0x80 => Some((self.step_ascii(state, byte)?, at + 1)),
            _ => self.step_decoded(state, at),
        }
    }

    #[inline(always)]
    pub fn step_ascii(&self, state: u16, byte: u8) -> Option<u16> {
        let is_start = state < self.tables.header().inner_states;
        let end = if is_start { self.dfa.careful } else { self.dfa.first_byte_states };
        Some(self.dfa.next(state, byte)).filter(|&next| next < end)
    }

    fn step_decoded(&self, state: u16, at: usize) -> Option<(u16, usize)> {
        let character = self.text[at..].chars().next()?;
        let row = usize::from(state) * usize::from(self.tables.header().classes);
        let next = self.tables.char_transitions.get(row + self.class_of(character));
        (next != NONE).then_some((next, at + character.len_utf8()))
    }

    /// The class of a character outside ASCII.
    fn class_of(&self, character: char) -> usize {
        let ranges = &self.tables.char_classes;
        ranges.get(ranges.partition_point(|it| it.start <= character.into()) - 1).class.into()
    }

    /// Whether a token can end at `at`, in `state`.
    #[inline(always)]
    pub fn can_end(&self, state: u16, at: usize) -> bool {
        self.dfa.accepts(state) != NONE
            && (self.tables.peeks.count() == 0 || self.ending(state, at).is_some())
    }

    /// The token that does.
    #[inline]
    pub fn ending(&self, state: u16, at: usize) -> Option<Ending> {
        const ASCII: usize = 128;
        let (tables, state) = (self.tables, self.tables.lex_states.get(state.into()));
        if state.peeks == NONE {
            return tables.endings.try_get(state.ending.into());
        }
        let end = ASCII + usize::from(tables.header().classes);
        let column = match self.text[at..].chars().next() {
            Some(character) if character.is_ascii() => character as usize,
            Some(character) => ASCII + self.class_of(character),
            None => end,
        };
        tables
            .endings
            .try_get(tables.peeks.get(usize::from(state.peeks) * (end + 1) + column).into())
    }
}
