//! Runs the lexer's DFA over a block of text, and notes its state after each byte.
//!
//! Each step of a DFA waits for the one before, which leaves most of a processor idle. So a block
//! is cut into lanes that are run side by side, all but the first from the start state. A DFA soon
//! forgets where it started, usually by the next token, so putting a lane right takes a few steps.

use super::dfa::Dfa;

/// As many as there are registers for.
const LANES: usize = 8;
/// The sizes of block that are run in lanes. Longer lanes need putting right less often.
pub(super) const BLOCK: usize = LANES * 256;
pub(super) const HALF_BLOCK: usize = BLOCK / 2;
const TAIL: usize = LANES * 32;

impl Dfa {
    /// Fills `states` for `bytes`, starting in `state`. They are right up to the first careful
    /// one, and after that each follows from the one before, unless that one is careful.
    pub fn run(self, mut state: u16, bytes: &[u8], states: &mut [u16]) {
        if let (Some(bytes), Some(states)) = (bytes.first_chunk(), states.first_chunk_mut()) {
            return self.run_lanes::<BLOCK>(state, bytes, states);
        } else if let (Ok(bytes), Some(states)) = (bytes.try_into(), states.first_chunk_mut()) {
            return self.run_lanes::<HALF_BLOCK>(state, bytes, states);
        }
        let (parts, rest) = bytes.as_chunks();
        let (own, others) = states[..bytes.len()].as_chunks_mut();
        for (part, own) in parts.iter().zip(own) {
            self.run_lanes::<TAIL>(state, part, own);
            state = own[own.len() - 1];
        }
        for (&byte, own) in rest.iter().zip(others) {
            state = self.next(state, byte);
            *own = state;
        }
    }

    fn run_lanes<const ALL: usize>(self, state: u16, bytes: &[u8; ALL], states: &mut [u16; ALL]) {
        let length = ALL / LANES;
        let mut lanes = [0; LANES];
        lanes[0] = state.into();
        self.side_by_side(lanes, bytes, states);
        for start in (1..LANES).map(|lane| lane * length) {
            let (state, lane) = (states[start - 1], start..start + length);
            self.correct(state, &bytes[lane.clone()], &mut states[lane]);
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
