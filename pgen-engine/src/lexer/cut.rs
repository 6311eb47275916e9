//! Makes tokens where a block's states say that they end.

use alloc::vec::Vec;

use super::dfa::Dfa;
use super::{StoredToken, bounds};
use crate::growth;

/// Before a block's states stands the one that it starts in, and after them zeros to fill a window.
pub(super) const PADDING: usize = 1 + 64;

/// The part of a block that is yet to be cut.
pub(super) struct Uncut<'a, N> {
    /// The state before each byte, and then the padding.
    pub states: &'a [N],
    /// Where the first of those bytes is in the input.
    pub start: usize,
    /// Whether the quit state is likely to be among them.
    pub has_quit: bool,
}

/// Appends the tokens. Says whether it got through, without coming to the quit state.
#[inline(never)]
pub(super) fn tokens(dfa: Dfa<'_>, uncut: Uncut<'_, u16>, tokens: &mut Vec<StoredToken>) -> bool {
    let Uncut { states, start, has_quit } = uncut;
    // The quit state is the greatest and is rare, so one look at the whole block is quickest.
    let greatest = || states.iter().fold(0, |most, &state| most.max(state as i16)) as u16;
    let is_plain = !has_quit && greatest() != dfa.quit;
    let (length, mut is_stopped) = (states.len() - PADDING, false);
    for at in (0..length).step_by(64) {
        let window: &[u16; 65] = states[at..].first_chunk().expect("the states are padded");
        let after: &[u16; 64] = window.last_chunk().expect("65 hold 64");
        let mut starts = bounds::at_least(after, dfa.first_byte_states);
        if !is_plain {
            let quits = bounds::at_least(after, dfa.quit);
            starts &= quits.wrapping_sub(1) & !quits;
            is_stopped = quits != 0;
        }
        let offset = (start + at) as u32;
        let count = starts.count_ones();
        growth::ensure(tokens, count as usize);
        tokens.extend((0..count).map(move |_| {
            let index = starts.trailing_zeros() % 64;
            starts &= starts - 1;
            StoredToken { end: offset + index, kind: dfa.accepts(window[index as usize]), role: 0 }
        }));
        if is_stopped {
            break;
        }
    }
    !is_stopped
}
