//! The lexer's records.
//!
//! The DFA never stops between tokens: where a token cannot go on, its transition says that the
//! token has ended and leads to where the mode's start state would have gone. So the inner loop
//! has no branch that depends on where tokens end.

use super::record::records;

records! {
    /// What a character does in a state.
    struct Transition {
        /// The next state, as the index of its first transition.
        next: u32,
        /// The kind of the token that ended before this character.
        kind: u16,
        /// 1 if a token ended before this character.
        ended: u8,
        /// 0, [`Transition::WIDE`], [`Transition::CAREFUL`], or one more than the index of the
        /// [`Run`] that keeps the DFA in the next state.
        detour: u8,
    }

    /// A state of the lexer's DFA.
    struct LexState {
        /// The token that may end here, or `NONE`.
        accepts: u16,
        /// A token that is under way here, for error messages.
        attempts: u16,
        /// The mode that the accepted token enters, or `NONE`.
        push: u16,
        /// The `#[scan]` function that finds the accepted token's end, or `NONE`.
        scan: u16,
        /// 1 if the accepted token leaves the mode.
        pop: u8,
    }

    /// Characters outside ASCII that all tokens treat alike.
    struct ClassRange {
        /// The first of them. They end where the next range starts.
        start: u32,
        /// Their class.
        class: u16,
    }

    /// Four ranges of bytes, laid out for vector instructions: each value stands 16 times.
    /// A byte is in a range if `byte + bias`, wrapping and read as signed, is at most `limit`.
    struct Run {
        /// Each range's bias.
        biases: [u8; 64],
        /// Each range's limit.
        limits: [u8; 64],
    }
}

impl Transition {
    /// The byte starts a character outside ASCII, which must be decoded to find its class.
    pub const WIDE: u8 = 254;
    /// The token cannot go on, and ending it takes more than noting its kind.
    pub const CAREFUL: u8 = 255;
}

impl Run {
    /// The run over up to four inclusive ranges, of which there is at least one.
    pub fn new(ranges: &[(u8, u8)]) -> Run {
        let range = |lane: usize| ranges[(lane / 16).min(ranges.len() - 1)];
        Run {
            biases: core::array::from_fn(|lane| 0x80_u8.wrapping_sub(range(lane).0)),
            limits: core::array::from_fn(|lane| (range(lane).1 - range(lane).0) ^ 0x80),
        }
    }
}
