//! Runs the lexer's DFA over a block of text, and notes its state after each byte.
//!
//! Each step of a DFA waits for the one before, which leaves most of a processor idle. So a block
//! is cut into lanes that are run side by side, all but the first from the start state. A DFA soon
//! forgets where it started, usually by the next token, so putting a lane right takes a few steps.

use super::dfa::Dfa;

/// As many as there are registers for.
const LANES: usize = 8;
/// The largest block. Longer lanes need putting right less often.
pub(super) const BLOCK: usize = LANES * 256;
pub(super) const HALF_BLOCK: usize = BLOCK / 2;
pub(super) const LEAST_BLOCK: usize = BLOCK / 8;

/// What a block's states are noted as: `u16`, or `u8` if they are few enough.
pub(super) trait StateId: Copy + Into<u16> {
    fn new(state: u16) -> Self;
}

impl StateId for u16 {
    fn new(state: u16) -> u16 {
        state
    }
}

impl StateId for u8 {
    fn new(state: u16) -> u8 {
        debug_assert!(state <= u8::MAX.into());
        state as u8
    }
}

impl Dfa<'_> {
    /// Fills `states` for `bytes`, starting in `state`. They are right up to the first quit
    /// state, and after that each follows from the one before, unless that is the quit state.
    ///
    /// There must be room for the states of the least of the four sizes of block that holds the
    /// bytes. Those past the bytes are left as zeros.
    pub fn run(self, state: u16, bytes: &[u8], states: &mut [u16]) {
        match bytes.len() {
            ..=LEAST_BLOCK => self.run_lanes::<LEAST_BLOCK>(state, bytes, states),
            length if length <= HALF_BLOCK / 2 => {
                self.run_lanes::<{ HALF_BLOCK / 2 }>(state, bytes, states)
            }
            length if length <= HALF_BLOCK => self.run_lanes::<HALF_BLOCK>(state, bytes, states),
            _ => self.run_lanes::<BLOCK>(state, bytes, states),
        }
    }

    #[inline]
    fn run_lanes<const ALL: usize>(self, state: u16, bytes: &[u8], states: &mut [u16]) {
        let mut padded;
        let whole = match bytes.first_chunk() {
            Some(whole) => whole,
            None => {
                padded = [0; ALL];
                padded[..bytes.len()].copy_from_slice(bytes);
                &padded
            }
        };
        let states = states.first_chunk_mut().expect("there is room for a block");
        let mut lanes = [0; LANES];
        lanes[0] = state.into();
        self.side_by_side(lanes, whole, states);
        states[bytes.len()..].fill(0);
        self.correct_lanes(ALL / LANES, bytes, states);
    }

    /// Puts `states` right for a start in `state`, as far as they differ.
    #[inline]
    pub fn correct<S: StateId>(self, mut state: u16, bytes: &[u8], states: &mut [S]) {
        let (states, mut at) = (&mut states[..bytes.len()], 0);
        while at < bytes.len() {
            let next = self.next(state, bytes[at]);
            if core::mem::replace(&mut states[at], S::new(next)).into() == next || next == self.quit
            {
                break;
            }
            at += 1;
            // A lane that is wrong for long is in a comment or a string. There no step need wait for
            // the one before.
            if next == state && next < self.first_byte_states {
                while at < bytes.len() && self.next(state, bytes[at]) == state {
                    states[at] = S::new(state);
                    at += 1;
                }
            }
            state = next;
        }
    }

    #[inline(never)]
    fn correct_lanes(self, length: usize, bytes: &[u8], states: &mut [u16]) {
        for (lane, own) in bytes.chunks(length).enumerate().skip(1) {
            self.correct(states[lane * length - 1], own, &mut states[lane * length..]);
        }
    }

    /// The inner loop. Its sizes are constants so that each step is six instructions.
    #[inline(never)]
    fn side_by_side<const ALL: usize>(
        self,
        mut lanes: [usize; LANES],
        bytes: &[u8; ALL],
        states: &mut [u16; ALL],
    ) {
        let length = ALL / LANES;
        for step in 0..length {
            for (lane, state) in lanes.iter_mut().enumerate() {
                let next = self.look_up(*state, bytes[lane * length + step]);
                (states[lane * length + step], *state) = (next, next.into());
            }
        }
    }
}
