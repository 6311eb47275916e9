//! The block lexer. It goes over each block of text twice: once to note the DFA's state after
//! each byte, and once to make tokens where those states say. Neither pass has a branch that
//! depends on where a token ends.

use alloc::vec::Vec;

use super::cut::{self, PADDING, Uncut};
use super::lanes::{BLOCK, HALF_BLOCK, StateId};
use super::prefetch::prefetch;
use super::wide::{self, Wide};
use super::{Cursor, StoredToken};

/// A wide block takes as long however little of it is text. This much pays for that.
const LEAST_WIDE_BLOCK: usize = 6 * 1024;

/// A cursor that reads whole blocks ahead. It stops short of each token that the DFA quits in.
#[derive(Clone)]
pub struct Scanner<'s> {
    pub(super) cursor: Cursor<'s>,
    /// How far the DFA has read, and its state there.
    read: usize,
    state: u16,
    /// Set if both the processor and the DFA allow it.
    pub(super) wide: Option<Wide>,
    /// The states of a wide block, which are too many for a small stack.
    wide_states: Vec<u8>,
}

impl<'s> Scanner<'s> {
    #[inline]
    pub fn new(cursor: Cursor<'s>) -> Self {
        let wide = Wide::detect().filter(|_| cursor.dfa.tables.accept_pages.count() > 0);
        let (read, state) = (cursor.state.at, cursor.state.modes.current);
        Scanner { cursor, read, state, wide, wide_states: Vec::new() }
    }

    /// Lets the cursor find the token at hand, and any after it that an overrun has reached into.
    fn fall_back(&mut self, until: usize, tokens: &mut Vec<StoredToken>) {
        debug_assert!(!self.cursor.is_at_end());
        tokens.push(self.cursor.ordinary_token());
        while !self.cursor.state.overruns.is_empty() && self.cursor.state.at < until {
            tokens.push(self.cursor.ordinary_token());
        }
        (self.read, self.state) = (self.cursor.state.at, self.cursor.state.modes.current);
    }

    fn scan_block(&mut self, bytes: &[u8], states: &mut [u16], tokens: &mut Vec<StoredToken>) {
        let (tables, dfa, wide) = (self.cursor.dfa.tables, self.cursor.dfa, self.wide);
        dfa.run(self.state, bytes, &mut states[1..]);
        self.cut_block(bytes, states, tokens, |uncut, tokens| match wide {
            Some(wide) => wide.cut(tables, uncut, tokens),
            None => cut::tokens(dfa, uncut, tokens),
        });
    }

    /// Set if the next block is to be run in wide lanes.
    fn wide_lanes(&self) -> Option<Wide> {
        let is_enough = self.cursor.input.end() - self.read >= LEAST_WIDE_BLOCK;
        self.wide.filter(|_| is_enough && self.cursor.dfa.tables.pages.count() > 0)
    }

    fn scan_wide_block(&mut self, wide: Wide, bytes: &[u8], tokens: &mut Vec<StoredToken>) {
        /// Puts the state after the first byte at a round address.
        const SKIPPED: usize = 15;
        let (tables, mut room) = (self.cursor.dfa.tables, core::mem::take(&mut self.wide_states));
        room.resize(SKIPPED + wide::BLOCK + PADDING, 0);
        let states = &mut room[SKIPPED..];
        wide.run(tables, self.state, bytes, &mut states[1..]);
        states[1 + bytes.len()..].fill(0);
        self.cut_block(bytes, states, tokens, |uncut, tokens| {
            wide.cut_small(tables, uncut, tokens)
        });
        self.wide_states = room;
    }

    /// Appends the tokens that end in a block, given the states that its bytes lead to.
    fn cut_block<S: StateId>(
        &mut self,
        bytes: &[u8],
        states: &mut [S],
        tokens: &mut Vec<StoredToken>,
        cut: impl Fn(Uncut<'_, S>, &mut Vec<StoredToken>) -> bool,
    ) {
        let (dfa, block, length) = (self.cursor.dfa, self.read, bytes.len());
        states[0] = S::new(self.state);
        loop {
            // No token ends before the first byte after a start state.
            let (at, count) = (self.read - block, tokens.len());
            let is_fresh = self.read == self.cursor.state.at && states[at + 1].into() != dfa.quit;
            let from = length.min(at + usize::from(is_fresh));
            let uncut = Uncut {
                states: &states[from..length + PADDING],
                start: block + from,
                has_quit: at > 0,
            };
            let is_through = cut(uncut, tokens);
            if let Some(last) = tokens[count..].last() {
                self.cursor.state.at = last.end as usize;
            }
            if is_through {
                (self.read, self.state) = (block + length, states[length].into());
                return;
            }
            self.fall_back(block + length, tokens);
            match self.read.checked_sub(block).filter(|&at| at < length) {
                Some(at) => dfa.correct(self.state, &bytes[at..], &mut states[1 + at..]),
                None => return,
            }
        }
    }

    /// How many bytes the next block has.
    pub fn batch_length(&self) -> usize {
        let unread = self.cursor.input.end() - self.read;
        unread.min(match self.wide_lanes() {
            Some(_) => wide::BLOCK,
            // The lists for a whole block would outweigh a small input's tree.
            None if self.cursor.input.end() < 24 * BLOCK => HALF_BLOCK,
            None => BLOCK,
        })
    }

    /// Appends the tokens of the next block, and says whether there may be more.
    pub fn fill(&mut self, tokens: &mut Vec<StoredToken>) -> bool {
        let input = self.cursor.input;
        debug_assert!(!input.is_partial(), "only the cursor waits for more input");
        if self.cursor.is_at_byte_order_mark() {
            self.fall_back(0, tokens);
        }
        let until = self.read + self.batch_length();
        if self.cursor.allows_fast_path() {
            let block = &input.rest(self.read)[..until - self.read];
            match self.wide_lanes() {
                Some(wide) => self.scan_wide_block(wide, block, tokens),
                // A small block does not pay for clearing room for a whole one.
                None if block.len() <= HALF_BLOCK => {
                    self.scan_block(block, &mut [0; HALF_BLOCK + PADDING], tokens)
                }
                None => self.scan_block(block, &mut [0; BLOCK + PADDING], tokens),
            }
        }
        // Nothing comes after the last token to show that it has ended.
        if !self.cursor.is_at_end() && (self.read == input.end() || !self.cursor.allows_fast_path())
        {
            self.fall_back(until, tokens);
        }
        if !self.cursor.is_at_end() {
            // The next block arrives while this one is parsed.
            prefetch(&input.rest(self.read)[..self.batch_length()]);
            return true;
        }
        tokens.extend(self.cursor.unclosed_mode());
        false
    }
}
