//! The bytes that the engine reads.

use core::ops::Range;

/// All of a text, or the part of it that is at hand. Offsets count from the start of the text.
///
/// The bytes are UTF-8, except that the last character may be cut short if more can come.
#[derive(Clone, Copy)]
pub struct Input<'s> {
    pub(super) bytes: &'s [u8],
    /// Where the first of the bytes is.
    pub(super) offset: usize,
    /// The same bytes as `#[scan]` functions want them, or `None` while more can come.
    pub complete: Option<&'s str>,
}

impl<'s> Input<'s> {
    /// All of `text`.
    #[inline]
    pub fn new(text: &'s str) -> Self {
        Input { bytes: text.as_bytes(), offset: 0, complete: Some(text) }
    }

    /// Whether more bytes can come after these.
    #[inline]
    pub fn is_partial(&self) -> bool {
        self.complete.is_none()
    }

    /// Where the bytes end.
    #[inline]
    pub fn end(&self) -> usize {
        self.offset + self.bytes.len()
    }

    /// The bytes from `at` on.
    #[inline]
    pub fn rest(&self, at: usize) -> &'s [u8] {
        &self.bytes[at - self.offset..]
    }

    /// The text from `at` to its end, unless more can come.
    #[inline]
    pub fn rest_of_text(&self, at: usize) -> Option<&'s str> {
        Some(&self.complete?[at - self.offset..])
    }

    #[inline]
    pub fn byte_at(&self, at: usize) -> Option<u8> {
        self.bytes.get(at - self.offset).copied()
    }

    /// The character at `at`, and where that ends, if all its bytes are here.
    #[inline]
    pub fn char_at(&self, at: usize) -> Option<(char, usize)> {
        let valid = || Some(self.rest(at).chunks(4).next()?.utf8_chunks().next()?.valid());
        let character = self.rest_of_text(at).or_else(valid)?.chars().next()?;
        Some((character, at + character.len_utf8()))
    }

    /// The character that ends at `at`, unless that is the start of the text.
    pub fn char_before(&self, at: usize) -> Option<char> {
        let start = self.byte_order_mark(0).unwrap_or(0).max(self.offset).max(at.saturating_sub(4));
        self.get(start..at).utf8_chunks().last()?.valid().chars().next_back()
    }

    /// The bytes of `span`, or none if that is reversed.
    #[inline]
    pub fn get(&self, span: Range<usize>) -> &'s [u8] {
        self.bytes.get(span.start - self.offset..span.end - self.offset).unwrap_or_default()
    }

    /// The characters from `at` on, each with its offset.
    pub fn characters(&self, mut at: usize) -> impl Iterator<Item = (usize, char)> {
        core::iter::from_fn(move || {
            let (character, end) = self.char_at(at)?;
            Some((core::mem::replace(&mut at, end), character))
        })
    }

    /// The length of the byte order mark at `at`, which only the start of a text can have.
    #[inline]
    pub fn byte_order_mark(&self, at: usize) -> Option<usize> {
        const MARK: &[u8] = "\u{feff}".as_bytes();
        (at == 0 && self.bytes.starts_with(MARK)).then_some(MARK.len())
    }
}
