//! Helps the compiled lexer to find a token.
//!
//! Each of its functions looks at the bytes from [`Descent::at`] on. It gives a token's kind, and
//! leaves its end in [`Descent::end`].

use pgen_tables::{NONE, keyword_key, keyword_slot, kind, timing};

use super::Descent;
use crate::lexer::Cursor;

/// In place of a kind: no token that is wanted.
pub const NO: u16 = NONE;
/// In place of a kind or of a decision's leaf: only the tables can tell.
pub const TABLES: u16 = NONE - 1;

/// How far a function may read in vain. The cursor remembers longer attempts, to stay linear.
pub(super) const MOST_OVERRUN: usize = 16;

/// A table of keywords, by a perfect hash.
pub struct Keywords<const SLOTS: usize> {
    multiplier: u64,
    slots: [Keyword; SLOTS],
}

#[derive(Clone, Copy)]
struct Keyword {
    /// Its bytes, and the bits of them in which a spelling may differ. Those are set in `word`.
    word: u64,
    cases: u64,
    length: u32,
    kind: u16,
}

impl<const SLOTS: usize> Keywords<SLOTS> {
    /// The table for keywords with these texts and kinds, of which some match in any case.
    pub const fn new(multiplier: u64, mut keywords: &[(&[u8], bool, u16)]) -> Self {
        let mut slots = [Keyword { word: 0, cases: 0, length: 0, kind: NO }; SLOTS];
        while let [(text, ignores_case, kind), rest @ ..] = keywords {
            let (mut word, mut cases, mut at) = (0, 0, 0);
            while at < text.len() {
                word |= (text[at] as u64) << (8 * at);
                cases |= ((*ignores_case && text[at].is_ascii_alphabetic()) as u64) << (8 * at + 5);
                at += 1;
            }
            let slot = keyword_slot(keyword_key(word), multiplier, SLOTS.ilog2());
            slots[slot] = Keyword { word: word | cases, cases, length: at as u32, kind: *kind };
            keywords = rest;
        }
        Keywords { multiplier, slots }
    }
}

#[inline(never)]
fn short_word(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

impl<'i> Descent<'_, 'i> {
    /// The byte at `at`, or 256 at the end of input.
    #[inline(always)]
    pub fn byte(&self, at: usize) -> u16 {
        if at < self.text.bytes.len() { self.text.bytes[at] as u16 } else { 256 }
    }

    /// The eight bytes from `at` on, with zeros for those past the end of input.
    #[inline(always)]
    fn word(&self, at: usize) -> u64 {
        let bytes = self.text.bytes;
        match (&bytes[at..], bytes) {
            (&[a, b, c, d, e, f, g, h, ..], _) => u64::from_le_bytes([a, b, c, d, e, f, g, h]),
            (rest, &[.., a, b, c, d, e, f, g, h]) => {
                u64::from_le_bytes([a, b, c, d, e, f, g, h]) >> 8 >> (56 - 8 * rest.len())
            }
            (rest, _) => short_word(rest),
        }
    }

    #[inline(always)]
    pub fn mode(&self) -> u16 {
        self.modes.current
    }

    /// Whether the cursor has read past the next token's start, and so may know better.
    #[inline(always)]
    pub fn is_overrun(&self) -> bool {
        self.at < self.reach
    }

    /// Whether a function that has read up to `at` may fall back to `end`. At the end of the input the
    /// cursor has to note that more of it could make a difference.
    #[inline(always)]
    pub fn is_near(&self, at: usize, end: usize) -> bool {
        at <= end + MOST_OVERRUN && (at < self.length || at <= end)
    }

    /// The keyword that the token which has been found is, or else its own `kind`.
    #[inline(always)]
    pub fn keyword<const SLOTS: usize>(&self, keywords: &Keywords<SLOTS>, kind: u16) -> u16 {
        let length = self.end - self.at;
        let word = self.word(self.at) & (u64::MAX >> (64 - 8 * length.clamp(1, 8)));
        let slot = keyword_slot(keyword_key(word), keywords.multiplier, const { SLOTS.ilog2() });
        let found = &keywords.slots[slot];
        let is_same = (word | found.cases == found.word) & (length == found.length as usize);
        core::hint::select_unpredictable(is_same, found.kind, kind)
    }

    /// Has the cursor find the longest match from the state `start` of its DFA.
    #[cold]
    #[inline(never)]
    pub fn by_cursor(&mut self, start: u16) -> u16 {
        let token = self.with_cursor(|cursor| cursor.longest_match(start));
        self.end = token.map_or(self.at, |token| token.end as usize);
        token.map_or(NO, |token| token.kind)
    }

    /// Lends a cursor that stands at the next token, and takes back what it does to the modes.
    pub(super) fn with_cursor<T>(&mut self, read: impl FnOnce(&mut Cursor<'i>) -> T) -> T {
        let mut cursor = self.lend_cursor();
        let result = read(&mut cursor);
        self.take_back(&mut cursor);
        result
    }

    pub(super) fn lend_cursor(&mut self) -> Cursor<'i> {
        let mut state = self.lexer.as_deref_mut().map(core::mem::take).unwrap_or_default();
        (state.at, state.has_ended) = (self.at, false);
        (state.modes, state.reach) = (core::mem::take(&mut self.modes), self.reach);
        state.modes.record();
        state.memory.calls.get_or_insert_default();
        state.memory.forget(self.last);
        Cursor::resume(self.run.language, self.text, state)
    }

    pub(super) fn take_back(&mut self, cursor: &mut Cursor<'i>) {
        let state = &mut **self.lexer.get_or_insert_default();
        *state = core::mem::take(&mut cursor.state);
        (self.modes, self.reach, self.is_cut) =
            (core::mem::take(&mut state.modes), state.reach, state.is_cut);
        self.modes.rewind(self.at);
    }

    /// The kind of the token that is so far after the one which has been found, and which has
    /// `kind`. It is `TABLES` unless the functions for `trivia` and for `any` other token can tell.
    #[inline]
    pub fn peek(
        &mut self,
        (mut kind, mut distance): (u16, usize),
        trivia: fn(&mut Self) -> u16,
        any: fn(&mut Self) -> u16,
        change_mode: fn(&mut Self, u16),
    ) -> u16 {
        let (tables, own) = (&self.run.language.tables, (self.at, self.end));
        self.modes.record();
        while distance > 0 && kind != kind::INVALID && kind < TABLES {
            self.at = self.end;
            change_mode(self, kind);
            let mut rivals = tables.contextual_at(self.text.byte_at(self.at));
            if rivals.any(|rival| rival.timing == timing::IMMEDIATE) {
                kind = TABLES;
                break;
            }
            kind = trivia(self);
            if !(tables.header().significant..TABLES).contains(&kind) {
                (kind, distance) = (any(self), distance - 1);
            }
        }
        (self.at, self.end) = own;
        self.modes.rewind(self.at);
        if kind == kind::INVALID { TABLES } else { kind.min(TABLES) }
    }
}
