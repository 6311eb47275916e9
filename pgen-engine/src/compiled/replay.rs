//! Has a compiled parser find the longest prefix of a text that the start rule derives.
//!
//! No action may run before that is known. So the functions run twice: once to *record* the tokens, and
//! once to *replay* them for the actions, which needs no lexer.
//!
//! A parser that makes no decisions takes every token that it can. So if its start rule is complete where
//! it stops, no longer prefix exists. Any other case is left to [`prefix`](crate::prefix).

use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::{Tables, kind};

use super::scan::{MOST_OVERRUN, NO};
use super::{Descent, Target};
use crate::input::{Arrival, Input};
use crate::lexer::closes_every_token;
use crate::run::{Run, Text};

/// How many frames deep a prefix is recorded. A replay has no lexer, and so cannot hand over.
const MOST_FRAMES: usize = 32;
/// For how many tokens there is room at first.
const FIRST_ROOM: usize = 64;
/// The most bytes that a pattern looks ahead.
const MOST_PEEKED: usize = 64 * 4;

/// The function of a compiled parser that records the tokens for some start rule.
pub type CompiledRecorder = fn(&mut Descent<'_, '_>, &mut Recorder) -> Option<()>;

/// A token that the parser has taken: its kind, its start and its end.
type Taken = (u16, u32, u32);

/// Room for one. It is not all zeros, since allocators are slow to give small blocks of those.
const FREE: Taken = (NO, 0, 0);

#[derive(Clone, Default)]
pub struct Recorder {
    /// Room for the tokens. It grows only between two runs, since a call to grow it would keep the
    /// functions from holding their place in registers.
    tokens: Vec<Taken>,
    /// How many have been taken, whether or not there was room.
    count: usize,
    /// Where the functions have last looked for a token.
    looked_at: usize,
    /// How many tokens there were when the start rule was complete, and where they had looked by then.
    complete: Option<(usize, usize)>,
    /// The last byte that has been asked about, and whether it closes every token.
    closer: Option<(u8, bool)>,
}

impl Target for Recorder {
    const HAS_VALUES: bool = false;

    #[inline(always)]
    fn token(&mut self, kind: u16, _: u16, span: Range<usize>) {
        if let Some(free) = self.tokens.get_mut(self.count) {
            *free = (kind, span.start as u32, span.end as u32);
        }
        self.count += 1;
    }

    #[inline(always)]
    fn look(&mut self, at: usize) {
        self.looked_at = at;
    }

    #[inline(always)]
    fn complete(&mut self) {
        self.complete = Some((self.count, self.looked_at));
    }
}

impl Recorder {
    /// Whether a grammar's compiled parser can find prefixes. Its lexer must keep nothing but the modes
    /// that the parser's own tokens change.
    pub const fn suits(tables: &Tables) -> bool {
        let (changes, mut index) = (tables.mode_changes.bytes(), 0);
        while index < changes.len()
            && u16::from_le_bytes([changes[index][0], changes[index][1]])
                < tables.header().significant
        {
            index += 1;
        }
        index == changes.len() && !tables.decides() && tables.header().has_state == 0
    }

    /// Where the longest prefix of `input` ends, if that is sure and leaves the modes as they were.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record(
        &mut self,
        run: &Run,
        input: Input<'_>,
        compiled: CompiledRecorder,
    ) -> Option<usize> {
        (self.count, self.looked_at, self.complete) = (0, 0, None);
        Descent::suits(run, &input).then_some(())?;
        let mut descent = Descent::new(run, Text::new(Input { arrival: Arrival::AtOnce, ..input }));
        descent.most_frames = descent.most_frames.min(MOST_FRAMES);
        if self.tokens.is_empty() {
            self.tokens = alloc::vec![FREE; FIRST_ROOM];
        }
        compiled(&mut descent, self);
        let (count, looked_at) = self.complete.filter(|it| it.0 == self.count)?;
        if count > self.tokens.len() {
            return self.record_with_more_room(run, descent.text, input.arrival, compiled);
        }
        let end = self.tokens[..count].last().filter(|it| it.0 != kind::END)?.2 as usize;
        let tables = &run.language.tables;
        if descent.modes.size() > 0 || descent.is_cut {
            return None;
        }
        let peeked = if tables.peeks.count() > 0 { MOST_PEEKED } else { 0 };
        // Nothing that has been read comes near the end. Else nothing must have been wanted after it.
        let is_sure = !input.is_partial()
            || descent.at.max(descent.end) + MOST_OVERRUN + 4 + peeked < input.end()
            || (looked_at < end
                && peeked == 0
                && tables.separate.count() == 0
                && run.language.scans.is_empty()
                && self.is_closer(tables, input.bytes[input.end() - 1]));
        is_sure.then_some(end)
    }

    #[cold]
    fn record_with_more_room(
        &mut self,
        run: &Run,
        input: Input<'_>,
        arrival: Arrival,
        compiled: CompiledRecorder,
    ) -> Option<usize> {
        self.tokens.resize(2 * self.count, FREE);
        self.record(run, Input { arrival, ..input }, compiled)
    }

    /// Whether the last run has taken all of `input`, and then wanted more before its rule was complete.
    pub fn has_run_out(&self, input: Input<'_>) -> bool {
        self.complete.is_none() && self.looked_at == input.end()
    }

    fn is_closer(&mut self, tables: &Tables, byte: u8) -> bool {
        let known = self.closer.filter(|it| it.0 == byte);
        self.closer.insert(known.unwrap_or_else(|| (byte, closes_every_token(tables, byte)))).1
    }

    /// The tokens of the prefix that has been recorded, which ends at `end`.
    #[inline]
    pub fn replay(&self, end: usize) -> Replay<'_> {
        Replay { tokens: &self.tokens[..self.count], next: 0, end }
    }
}

/// The tokens that have been recorded. After them the input ends.
#[derive(Clone, Copy, Default)]
pub struct Replay<'a> {
    tokens: &'a [Taken],
    next: usize,
    end: usize,
}

impl Target for Replay<'_> {
    const HAS_VALUES: bool = false;
    const REPLAYS: bool = true;

    #[inline(always)]
    fn token(&mut self, _: u16, _: u16, _: Range<usize>) {
        self.next += 1;
    }

    #[inline(always)]
    fn next(&self) -> (u16, Range<usize>) {
        match self.tokens.get(self.next) {
            Some(&(kind, start, end)) => (kind, start as usize..end as usize),
            None => (kind::END, self.end..self.end),
        }
    }
}

impl Descent<'_, '_> {
    /// Moves to the token that `target` replays next, and gives its kind.
    #[inline(always)]
    pub fn replayed(&mut self, target: &impl Target) -> u16 {
        let (kind, span) = target.next();
        (self.at, self.end) = (span.start, span.end);
        kind
    }
}
