//! The generated lexer. It goes over each block of text twice: once to note the DFA's state after
//! each byte, and once to make tokens where those states say. Neither pass has a branch that
//! depends on where a token ends.

use alloc::vec::Vec;

use super::lanes::{BLOCK, Dfa, Guesses, HALF_BLOCK};
use super::stream::Source;
use super::{Fault, Stored, bounds};
use crate::grammar::Language;
use crate::growth;

/// Before a block's states stands the one that it starts in, and after them zeros to fill a window.
const PADDING: usize = 1 + 64;
/// A block up to this size does not pay for clearing room for a whole one.
const SMALL_BLOCK: usize = 128;

/// How much is lexed at a time. The lists for a whole block would outweigh a small input's tree.
pub(crate) fn block_size(input_length: usize) -> usize {
    if input_length < 24 * BLOCK { HALF_BLOCK } else { BLOCK }
}

/// The generated lexer, at some place in a text.
#[derive(Clone)]
pub(crate) struct Scanner<'s> {
    pub(super) language: &'static Language,
    pub(super) dfa: Dfa,
    pub(super) text: &'s str,
    /// Where the next token starts.
    pub(super) start: usize,
    /// The current mode, as its start state.
    pub(super) mode: u16,
    /// The modes that it was entered from, each with the token that left it.
    pub(super) outer_modes: Vec<(u16, u16)>,
    /// States from which, at `start`, the DFA is known to find no more matches.
    pub(super) doomed: Vec<u16>,
    pub(super) failed_scans: usize,
    /// How far the DFA has read, and its state there.
    read: usize,
    state: u16,
    guesses: Guesses,
}

impl<'s> Scanner<'s> {
    pub fn new(language: &'static Language, text: &'s str) -> Self {
        let (outer_modes, doomed, guesses) = Default::default();
        let (start, mode, failed_scans, read, state) = (0, 0, 0, 0, 0);
        Scanner {
            language,
            dfa: Dfa::new(&language.tables),
            text,
            start,
            mode,
            outer_modes,
            doomed,
            failed_scans,
            read,
            state,
            guesses,
        }
    }

    /// Appends the tokens that end before the bytes `from..length` of the block that starts at
    /// `block`. Says whether it got through, without coming to the careful state.
    #[inline(never)]
    fn cut(
        &mut self,
        states: &[u16],
        block: usize,
        from: usize,
        length: usize,
        tokens: &mut Vec<Stored>,
    ) -> bool {
        let (tables, dfa) = (&self.language.tables, self.dfa);
        let first_byte_states = tables.header().first_byte_states;
        // The careful state is the greatest and is rare, so one look at the whole block is quickest.
        let greatest = || states.iter().fold(0, |most, &state| most.max(state as i16)) as u16;
        let is_plain = from <= 1 && greatest() != dfa.careful;
        let (count, mut is_stopped) = (tokens.len(), false);
        for at in (from..length).step_by(64) {
            let window: &[u16; 65] = states[at..].first_chunk().expect("the states are padded");
            let after: &[u16; 64] = window.last_chunk().expect("65 hold 64");
            let mut starts = bounds::at_least(after, first_byte_states);
            if !is_plain {
                let careful = bounds::at_least(after, dfa.careful);
                starts &= careful.wrapping_sub(1) & !careful;
                is_stopped = careful != 0;
            }
            let offset = (block + at) as u32;
            // Room for a token at each byte, and for the last one and the end of input.
            growth::ensure(tokens, (length - at).min(64) + 2);
            while starts != 0 {
                let index = starts.trailing_zeros();
                starts &= starts - 1;
                tokens.push(Stored {
                    end: offset + index,
                    kind: dfa.accepts(window[index as usize]),
                    slot: 0,
                });
            }
            if is_stopped {
                break;
            }
        }
        if let Some(last) = tokens[count..].last() {
            self.start = last.end as usize;
        }
        !is_stopped
    }

    /// Appends the token at hand, and any after it that a failed attempt has reached into.
    fn take_care(&mut self, until: usize, tokens: &mut Vec<Stored>) {
        tokens.push(self.careful_token());
        while !self.doomed.is_empty() && self.start < until {
            tokens.push(self.careful_token());
        }
        (self.read, self.state) = (self.start, self.mode);
    }

    fn scan_block(&mut self, bytes: &[u8], states: &mut [u16], tokens: &mut Vec<Stored>) {
        let (dfa, block, length) = (self.dfa, self.read, bytes.len());
        states[0] = self.state;
        dfa.run(self.state, bytes, &mut states[1..], &mut self.guesses);
        loop {
            // No token ends before the first byte after a start state.
            let at = self.read - block;
            let is_fresh = self.read == self.start && states[at + 1] != dfa.careful;
            if self.cut(states, block, at + usize::from(is_fresh), length, tokens) {
                (self.read, self.state) = (block + length, states[length]);
                return;
            }
            self.take_care(block + length, tokens);
            match self.read.checked_sub(block).filter(|&at| at < length) {
                Some(at) => dfa.correct(self.state, &bytes[at..], &mut states[1 + at..]),
                None => return,
            }
        }
    }
}

impl Source for Scanner<'_> {
    fn fill(&mut self, tokens: &mut Vec<Stored>) -> bool {
        let bytes = self.text.as_bytes();
        if self.read == 0 && self.text.starts_with('\u{feff}') {
            self.start = '\u{feff}'.len_utf8();
            self.read = self.start;
            tokens.push(Stored::new(self.language.tables.header().significant, self.start));
        }
        let until = bytes.len().min(self.read + block_size(bytes.len()));
        if self.doomed.is_empty() {
            match &bytes[self.read..until] {
                block if block.len() <= SMALL_BLOCK => {
                    self.scan_block(block, &mut [0; SMALL_BLOCK + PADDING], tokens)
                }
                block => self.scan_block(block, &mut [0; BLOCK + PADDING], tokens),
            }
        }
        // Nothing comes after the last token to show that it has ended.
        if self.start < bytes.len() && (self.read == bytes.len() || !self.doomed.is_empty()) {
            self.take_care(until, tokens);
        }
        if self.start < bytes.len() {
            return true;
        }
        // The parser would never learn of a comment that a `skip` has opened and none has closed.
        let significant = self.language.tables.header().significant;
        if let Some(&(_, opener)) = self.outer_modes.iter().find(|outer| outer.1 >= significant) {
            tokens.push(Stored::invalid(Fault::Unfinished(opener), bytes.len()));
        }
        false
    }
}
