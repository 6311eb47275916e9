//! The block lexer. It goes over each block of text twice: once to note the DFA's state after
//! each byte, and once to make tokens where those states say. Neither pass has a branch that
//! depends on where a token ends.
//!
//! The second pass stops at the quit state, and the cursor finds that token. The states after it
//! are then put right, which takes a few steps, and the pass goes on.

use alloc::vec::Vec;
use core::ops::Range;

use super::cut::{self, PADDING, Uncut};
use super::lanes::{BLOCK, HALF_BLOCK, LEAST_BLOCK};
use super::prefetch::prefetch;
use super::wide::{self, Wide};
use super::{Cursor, StoredToken};

/// A wide block takes as long however little of it is text. This much pays for that.
const LEAST_WIDE_BLOCK: usize = 6 * 1024;

/// Puts a wide block's state after its first byte at a round address.
const SKIPPED: usize = 15;

/// A cursor that reads whole blocks ahead.
#[derive(Clone)]
pub struct Scanner<'s> {
    /// Its owner may take tokens with it between two batches.
    pub(super) cursor: Cursor<'s>,
    /// Whether it stops where a contextual token can start.
    pub(super) has_parser: bool,
    /// Where it has left the cursor, how far the DFA has read from there, and its state.
    start: usize,
    read: usize,
    state: u16,
    /// The latest block, and the state before each of its bytes.
    block: Range<usize>,
    states: Vec<u16>,
    /// Set if both the processor and the DFA allow it.
    pub(super) wide: Option<Wide>,
    /// Set if the block has been run in wide lanes. Its states are then these.
    block_is_wide: Option<Wide>,
    wide_states: Vec<u8>,
}

impl<'s> Scanner<'s> {
    #[inline]
    pub fn new(cursor: Cursor<'s>, has_parser: bool) -> Self {
        let wide = Wide::detect().filter(|_| cursor.dfa.tables.accept_pages.count() > 0);
        let (start, state) = (cursor.state.at, cursor.state.modes.current);
        let (block, states, block_is_wide, wide_states) = Default::default();
        let read = start;
        Scanner {
            cursor,
            has_parser,
            start,
            read,
            state,
            block,
            states,
            wide,
            block_is_wide,
            wide_states,
        }
    }

    pub fn has_wide_lanes(&self) -> bool {
        self.wide_lanes().is_some()
    }

    /// Set if the next block is to be run in wide lanes.
    fn wide_lanes(&self) -> Option<Wide> {
        let is_enough = self.cursor.input.end() - self.read >= LEAST_WIDE_BLOCK;
        self.wide.filter(|_| is_enough && self.cursor.dfa.tables.pages.count() > 0)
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

    /// Appends the tokens of a block, as far as the next place where a contextual one can start.
    /// Says whether there may be more.
    pub fn fill(&mut self, tokens: &mut Vec<StoredToken>) -> bool {
        let input = self.cursor.input;
        debug_assert!(!input.is_partial(), "only the cursor waits for more input");
        if self.start != self.cursor.state.at {
            self.follow_cursor();
        }
        if self.needs_block() && self.read < input.end() {
            self.run_block();
        }
        let is_in_block = self.block.contains(&self.read);
        let until = if is_in_block { self.block.end } else { self.read + self.batch_length() };
        while !self.cursor.is_at_end() {
            let is_fast = self.cursor.allows_fast_path() && self.block.contains(&self.read);
            // Nothing comes after the last token to show that it has ended.
            if is_fast && self.cut(tokens) && self.read < input.end() {
                // The next block arrives while this one is parsed.
                prefetch(&input.rest(self.read)[..self.batch_length()]);
                return true;
            } else if self.has_parser && self.cursor.is_contested() {
                return true;
            }
            tokens.push(self.cursor.ordinary_token());
            self.follow_cursor();
            if (self.read >= until || self.needs_block()) && !self.cursor.is_at_end() {
                return true;
            }
        }
        tokens.extend(self.cursor.unclosed_mode());
        false
    }

    /// [`Scanner::fill`] for another cursor in the same input.
    pub fn fill_for(&mut self, cursor: &mut Cursor<'_>, tokens: &mut Vec<StoredToken>) {
        // The states before `start` have been put right for other tokens.
        if cursor.state.at <= self.start {
            (self.block, self.start) = (0..0, usize::MAX);
        }
        core::mem::swap(&mut self.cursor.state, &mut cursor.state);
        self.fill(tokens);
        core::mem::swap(&mut self.cursor.state, &mut cursor.state);
    }

    fn needs_block(&self) -> bool {
        self.cursor.allows_fast_path() && !self.block.contains(&self.read)
    }

    /// The first pass.
    fn run_block(&mut self) {
        self.block = self.read..self.read + self.batch_length();
        self.block_is_wide = self.wide_lanes();
        let (dfa, bytes) = (self.cursor.dfa, self.cursor.input.get(self.block.clone()));
        if let Some(wide) = self.block_is_wide {
            self.wide_states.resize(SKIPPED + wide::BLOCK + PADDING, 0);
            let states = &mut self.wide_states[SKIPPED..];
            states[0] = self.state as u8;
            wide.run(dfa.tables, self.state, bytes, &mut states[1..]);
            states[1 + bytes.len()..].fill(0);
        } else {
            let room = bytes.len().next_power_of_two().max(LEAST_BLOCK);
            self.states.resize(room + PADDING, 0);
            self.states[0] = self.state;
            dfa.run(self.state, bytes, &mut self.states[1..]);
            self.states[1 + room..].fill(0);
        }
    }

    /// The second pass. It says whether it has come to the block's end, and not to the quit state.
    fn cut(&mut self, tokens: &mut Vec<StoredToken>) -> bool {
        let (dfa, at, length) = (self.cursor.dfa, self.read - self.block.start, self.block.len());
        // No token ends before the first byte after a start state.
        let is_fresh = self.read == self.start && self.state_before(at + 1) != dfa.quit;
        let (from, count) = (at + usize::from(is_fresh), tokens.len());
        let (start, has_quit) = (self.block.start + from, at > 0);
        let is_through = if let Some(wide) = self.block_is_wide {
            let states = &self.wide_states[SKIPPED..][from..length + PADDING];
            wide.cut_small(dfa.tables, Uncut { states, start, has_quit }, tokens)
        } else {
            let uncut = Uncut { states: &self.states[from..length + PADDING], start, has_quit };
            match self.wide {
                Some(wide) => wide.cut(dfa.tables, uncut, tokens),
                None => cut::tokens(dfa, uncut, tokens),
            }
        };
        self.start = tokens[count..].last().map_or(self.start, |last| last.end as usize);
        self.cursor.state.at = self.start;
        if is_through {
            (self.read, self.state) = (self.block.end, self.state_before(length));
        }
        is_through
    }

    fn state_before(&self, at: usize) -> u16 {
        match self.block_is_wide {
            Some(_) => self.wide_states[SKIPPED + at].into(),
            None => self.states[at],
        }
    }

    /// Goes on from where the cursor has come to.
    fn follow_cursor(&mut self) {
        let Cursor { dfa, input, state, .. } = &self.cursor;
        (self.start, self.read, self.state) = (state.at, state.at, state.modes.current);
        if self.block.contains(&self.read) && self.cursor.allows_fast_path() {
            let (bytes, at) = (input.get(self.read..self.block.end), self.read - self.block.start);
            match self.block_is_wide {
                Some(_) => {
                    dfa.correct(self.state, bytes, &mut self.wide_states[SKIPPED + 1 + at..])
                }
                None => dfa.correct(self.state, bytes, &mut self.states[1 + at..]),
            }
        }
    }
}
