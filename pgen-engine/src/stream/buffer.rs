//! The bytes of a stream that have come and that no item has taken.

use alloc::string::String;
use alloc::vec::Vec;

use crate::input::Input;
use crate::lines::Position;
use crate::run::Origin;

#[derive(Clone)]
pub struct Buffer {
    /// For a grammar of text, the bytes up to the first that are no whole character.
    text: Option<String>,
    /// The rest of them.
    bytes: Vec<u8>,
    /// How many of those are not UTF-8 whatever comes, if the first is not.
    invalid: Option<usize>,
    /// How many bytes items have taken.
    start: usize,
    /// The character that comes before them all.
    before: Option<char>,
    /// How far lines have been counted, and the position there.
    counted: (usize, Position),
}

impl Buffer {
    pub fn new(is_text: bool) -> Buffer {
        let (bytes, invalid, start, before) = Default::default();
        Buffer {
            text: is_text.then(String::new),
            bytes,
            invalid,
            start,
            before,
            counted: (0, Position::START),
        }
    }

    #[inline]
    fn all(&self) -> Input<'_> {
        let all = self.text.as_deref().map_or(Input::of_bytes(&self.bytes), Input::new);
        Input { before: self.before, ..all }
    }

    /// What the next item starts with.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rest(&self) -> Input<'_> {
        self.from(self.start)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from(&self, start: usize) -> Input<'_> {
        let all = self.all();
        let before = match all.byte_at(start.wrapping_sub(1)) {
            Some(byte @ ..0x80) => Some(byte.into()),
            _ => all.characters_before(start).next().map(|it| it.1).or(all.before),
        };
        Input { before, ..all.part(start..all.end()) }
    }

    /// The bytes after [`Buffer::rest`] that are not UTF-8. If the stream `has_ended`, half a character
    /// is not.
    #[inline]
    pub fn invalid(&self, has_ended: bool) -> Option<&[u8]> {
        let is_cut = has_ended && self.text.is_some() && !self.bytes.is_empty();
        self.invalid.or(is_cut.then_some(self.bytes.len())).map(|length| &self.bytes[..length])
    }

    pub fn feed(&mut self, chunk: &[u8]) {
        // Moving the rest costs no more than what has been taken did.
        if 2 * self.start >= self.all().end() {
            self.drop_taken();
        }
        if self.text.is_none() || self.invalid.is_some() {
            self.bytes.extend_from_slice(chunk);
        } else if self.bytes.is_empty() {
            self.decode(chunk);
        } else {
            let joined = [&core::mem::take(&mut self.bytes), chunk].concat();
            self.decode(&joined);
        }
    }

    fn decode(&mut self, bytes: &[u8]) {
        let Some(text) = &mut self.text else { return };
        match str::from_utf8(bytes) {
            Ok(valid) => text.push_str(valid),
            Err(error) => {
                let (valid, rest) = bytes.split_at(error.valid_up_to());
                text.push_str(str::from_utf8(valid).unwrap_or_default());
                (self.bytes, self.invalid) = (rest.to_vec(), error.error_len());
            }
        }
    }

    fn drop_taken(&mut self) {
        self.count_lines();
        self.before = self.rest().before;
        match &mut self.text {
            Some(text) => drop(text.drain(..self.start)),
            None => drop(self.bytes.drain(..self.start)),
        }
        (self.start, self.counted.0) = (0, 0);
    }

    /// Makes [`Origin::position`] quick.
    pub fn count_lines(&mut self) {
        self.counted = (self.start, self.counted_position());
    }

    fn counted_position(&self) -> Position {
        let (counted, known) = self.counted;
        let uncounted = self.from(counted).until(self.start - counted);
        let mut position = known.at(uncounted, uncounted.end());
        position.line -= usize::from(ends_line_twice(uncounted));
        position
    }

    /// Passes over `length` bytes of [`Buffer::rest`].
    #[inline]
    pub fn take(&mut self, length: usize) {
        debug_assert!(self.rest().is_boundary(length));
        self.start += length;
    }

    /// Passes over the bytes that are not UTF-8, once all before them has been taken. They count as
    /// one character. It says how many they were.
    pub fn take_invalid(&mut self, has_ended: bool) -> usize {
        debug_assert_eq!(self.rest().end(), 0);
        let Some(length) = self.invalid(has_ended).map(<[u8]>::len) else { return 0 };
        self.drop_taken();
        let after = self.counted.1.at(Input::new("?"), 1);
        (self.counted.1, self.counted.1.offset) = (after, self.counted.1.offset + length);
        (self.before, self.invalid) = (Some(char::REPLACEMENT_CHARACTER), None);
        let rest = core::mem::take(&mut self.bytes);
        self.decode(&rest[length..]);
        length
    }
}

impl Origin for Buffer {
    #[inline]
    fn offset(&self) -> usize {
        self.counted.1.offset + self.start - self.counted.0
    }

    fn position(&self) -> Position {
        let mut position = self.counted_position();
        position.line -= usize::from(ends_line_twice(self.rest()));
        position
    }
}

/// Whether `input` starts with the LF of a CRLF. The CR has been counted as a line end by itself, since
/// what comes after it may not have been known.
fn ends_line_twice(input: Input<'_>) -> bool {
    input.before == Some('\r') && input.bytes.starts_with(b"\n")
}
