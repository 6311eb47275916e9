//! The lexer's DFA. [`Dfa::walk`] is the loop that says what it means.

use pgen_tables::{Ending, FURTHER_PEEK, NONE, Tables};

use super::Input;

const ASCII: u32 = 128;

#[derive(Clone, Copy)]
pub(super) struct Dfa<'t> {
    pub tables: &'t Tables,
    transitions: &'static [[u8; 2]],
    columns: &'static [[u8; 4]; 256],
    /// The least of the states for a token's first byte.
    pub first_byte_states: u16,
    /// The state in which a fast path must leave the token at hand to the cursor.
    pub quit: u16,
}

/// A state of the DFA, and the offset of the character that it reads next.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Point {
    pub state: u16,
    pub at: usize,
}

impl<'t> Dfa<'t> {
    #[inline(always)]
    pub fn new(tables: &'t Tables) -> Self {
        Dfa {
            tables,
            transitions: tables.byte_transitions.bytes(),
            columns: tables.byte_columns.bytes().first_chunk().expect("each byte has a column"),
            first_byte_states: tables.header().first_byte_states,
            quit: tables.lex_states.count() as u16 - 1,
        }
    }

    /// The point after each character from `point` on, for as long as one token can go on.
    #[inline]
    pub fn walk(&self, input: &Input<'_>, mut point: Point) -> impl Iterator<Item = Point> {
        core::iter::from_fn(move || {
            point = match input.byte_at(point.at)? {
                byte @ ..0x80 => Point { state: self.step(point.state, byte)?, at: point.at + 1 },
                _ => self.step_decoded(input, point)?,
            };
            Some(point)
        })
    }

    /// Whether the start state `first` takes the character at `at`.
    #[inline]
    pub fn can_start(&self, input: &Input<'_>, first: u16, at: usize) -> bool {
        self.walk(input, Point { state: first, at }).next().is_some()
    }

    /// Where the walk from `point` first leaves its state, as far as that is quick to see. In a comment or a
    /// string, no step then waits for the one before. A state that peeks is left to the walk.
    #[inline]
    pub fn stay(&self, input: &Input<'_>, point: Point) -> Point {
        let is_steady = self.tables.lex_states.get(point.state.into()).peeks == NONE
            && point.state < self.first_byte_states;
        let rest = if is_steady { input.rest(point.at) } else { &[] };
        let stays = |byte: &&u8| byte.is_ascii() && self.next(point.state, **byte) == point.state;
        Point { at: point.at + rest.iter().take_while(stays).count(), ..point }
    }

    /// Where the walk from `point` is at `end`, if it gets so far.
    pub fn walk_to(&self, input: &Input<'_>, point: Point, end: usize) -> Option<Point> {
        if point.at == end { Some(point) } else { self.walk(input, point).find(|it| it.at >= end) }
    }

    /// The state after an ASCII character, if that is part of the same token.
    #[inline]
    pub fn step(&self, state: u16, byte: u8) -> Option<u16> {
        debug_assert!(byte.is_ascii() && state < self.quit);
        let is_start = state < self.tables.header().inner_states;
        let end = if is_start { self.quit } else { self.first_byte_states };
        Some(self.next(state, byte)).filter(|&next| next < end)
    }

    fn step_decoded(&self, input: &Input<'_>, point: Point) -> Option<Point> {
        let (character, at) = input.char_at(point.at)?;
        let row = usize::from(point.state) * usize::from(self.tables.header().classes);
        let state = self.tables.char_transitions.get(row + self.class_of(character.into()));
        (state != NONE).then_some(Point { state, at })
    }

    /// The class of a character outside ASCII.
    fn class_of(&self, code: u32) -> usize {
        let ranges = &self.tables.char_classes;
        ranges.get(ranges.partition_point(|it| it.start <= code) - 1).class.into()
    }

    /// Whether a token can end at `point`.
    #[inline]
    pub fn is_match(&self, input: &Input<'_>, point: Point) -> bool {
        self.accepts(point.state) != NONE
            && (self.tables.peeks.count() == 0 || self.ending(input, point).is_some())
    }

    /// The token that ends at `point`, which may depend on the next characters.
    #[inline]
    pub fn ending(&self, input: &Input<'_>, point: Point) -> Option<Ending> {
        let state = self.tables.lex_states.get(point.state.into());
        let ending = match state.peeks {
            NONE => state.ending,
            row => self.peek(input, row, point.at),
        };
        self.tables.endings.try_get(ending.into())
    }

    /// The ending that a row of the peeks gives for the characters from `at` on.
    #[inline(never)]
    fn peek(&self, input: &Input<'_>, mut row: u16, mut at: usize) -> u16 {
        loop {
            let (next, width) = (input.char_at(at), self.column_of(None) + 1);
            match self
                .tables
                .peeks
                .get(usize::from(row) * width + self.column_of(next.map(|it| it.0)))
            {
                entry @ FURTHER_PEEK.. if entry != NONE => {
                    (row, at) = (entry - FURTHER_PEEK, next.map_or(at, |it| it.1))
                }
                ending => return ending,
            }
        }
    }

    /// Whether the token that ends at `point` depends on characters that have yet to come.
    pub fn peeks_past_end(&self, input: &Input<'_>, point: Point) -> bool {
        let (mut row, mut coming) =
            (self.tables.lex_states.get(point.state.into()).peeks, input.characters(point.at));
        while row != NONE {
            let Some((_, next)) = coming.next() else { return true };
            let entry = self
                .tables
                .peeks
                .get(usize::from(row) * (self.column_of(None) + 1) + self.column_of(Some(next)));
            row = entry.checked_sub(FURTHER_PEEK).filter(|_| entry != NONE).unwrap_or(NONE);
        }
        false
    }

    /// Whether such characters could take the walk on from `point`.
    pub fn goes_on_past_end(&self, input: &Input<'_>, point: Point) -> bool {
        point.at == input.end() && self.tables.lex_states.get(point.state.into()).goes_on == 1
    }

    /// The states that one more character can lead to.
    pub fn successors(&self, state: u16) -> impl Iterator<Item = u16> {
        let classes = usize::from(self.tables.header().classes);
        let others = (0..classes)
            .map(move |it| self.tables.char_transitions.get(usize::from(state) * classes + it));
        (0..ASCII as u8)
            .filter_map(move |byte| self.step(state, byte))
            .chain(others.filter(|&it| it != NONE))
    }

    /// Where a row of the peeks has its entry for `character`, or for none.
    pub fn column_of(&self, character: Option<char>) -> usize {
        match character.map(u32::from) {
            Some(code @ ..ASCII) => code as usize,
            Some(code) => ASCII as usize + self.class_of(code),
            None => ASCII as usize + usize::from(self.tables.header().classes),
        }
    }

    /// The table's entry for any byte, which the fast paths use. Where a token ends, it leads on
    /// into the next, or to the quit state.
    #[inline(always)]
    pub fn next(&self, state: u16, byte: u8) -> u16 {
        self.look_up(state.into(), byte)
    }

    /// The same for the lanes, which are faster if they keep their states in whole registers.
    #[inline(always)]
    pub fn look_up(&self, state: usize, byte: u8) -> u16 {
        let column = u32::from_le_bytes(self.columns[usize::from(byte)]);
        u16::from_le_bytes(self.transitions[column.wrapping_add(state as u32) as usize])
    }

    /// The kind of token that usually ends in `state`, or `NONE`.
    #[inline(always)]
    pub fn accepts(&self, state: u16) -> u16 {
        u16::from_le_bytes(self.transitions[usize::from(state)])
    }
}
