//! The bytes that the engine reads.

use alloc::borrow::Cow;
use core::ops::Range;

use pgen_tables::Tables;

/// A text or a string of bytes: all of it, or what has come so far. In the second, each byte counts
/// as the character with its number.
#[derive(Clone, Copy)]
pub struct Input<'s> {
    pub bytes: &'s [u8],
    /// The same bytes, if they are text.
    pub text: Option<&'s str>,
    /// The character before them, if they are a later item of a stream.
    pub before: Option<char>,
    pub arrival: Arrival,
}

/// How an input comes.
#[derive(Clone, Copy, PartialEq)]
pub enum Arrival {
    AtOnce,
    /// In pieces, of which there may be more. Nothing may then depend on where they were cut.
    Partial,
    /// In pieces, of which the last has come.
    Ended,
}

impl<'s> Input<'s> {
    /// All of `text`.
    #[inline]
    pub fn new(text: &'s str) -> Self {
        Input { text: Some(text), ..Input::of_bytes(text.as_bytes()) }
    }

    #[inline]
    pub fn of_bytes(bytes: &'s [u8]) -> Self {
        Input { bytes, text: None, before: None, arrival: Arrival::AtOnce }
    }

    /// A copy of whole characters from an input of the grammar that has these tables.
    pub fn of_kept(tables: &Tables, bytes: &'s [u8]) -> Self {
        match tables.header().is_bytes {
            0 => Input::new(str::from_utf8(bytes).expect("a text is cut between characters")),
            _ => Input::of_bytes(bytes),
        }
    }

    /// Whether more bytes can come after these.
    #[inline]
    pub fn is_partial(&self) -> bool {
        self.arrival == Arrival::Partial
    }

    /// Where the bytes end.
    #[inline]
    pub fn end(&self) -> usize {
        self.bytes.len()
    }

    /// The bytes from `at` on.
    #[inline]
    pub fn rest(&self, at: usize) -> &'s [u8] {
        &self.bytes[at..]
    }

    /// The input that ends at `end`.
    #[inline]
    pub fn until(self, end: usize) -> Self {
        Input { before: self.before, ..self.part(0..end) }
    }

    /// The part that has this span, as an input of its own.
    #[inline]
    pub fn part(self, span: Range<usize>) -> Self {
        match self.text {
            Some(text) => Input::new(&text[span]),
            None => Input::of_bytes(&self.bytes[span]),
        }
    }

    /// Whether a character starts at `at`, or the input ends there.
    #[inline]
    pub fn is_boundary(&self, at: usize) -> bool {
        self.text.map_or(at <= self.end(), |text| text.is_char_boundary(at))
    }

    /// The last such place that is not past `at`.
    pub fn boundary_before(&self, at: usize) -> usize {
        (0..=at.min(self.end())).rfind(|&at| self.is_boundary(at)).unwrap_or(0)
    }

    #[inline]
    pub fn byte_at(&self, at: usize) -> Option<u8> {
        self.bytes.get(at).copied()
    }

    /// The character at `at`, and where that ends.
    #[inline]
    pub fn char_at(&self, at: usize) -> Option<(char, usize)> {
        match self.text {
            Some(text) => text[at..].chars().next().map(|it| (it, at + it.len_utf8())),
            None => Some((self.byte_at(at)?.into(), at + 1)),
        }
    }

    /// The characters from `at` on, each with its offset.
    pub fn characters(self, mut at: usize) -> impl Iterator<Item = (usize, char)> + Clone {
        core::iter::from_fn(move || {
            let (character, end) = self.char_at(at)?;
            Some((core::mem::replace(&mut at, end), character))
        })
    }

    /// The same for those before `at`, the last first.
    pub fn characters_before(self, mut at: usize) -> impl Iterator<Item = (usize, char)> + Clone {
        core::iter::from_fn(move || {
            at = self.boundary_before(at.checked_sub(1)?);
            Some((at, self.char_at(at)?.0))
        })
    }

    /// The character that ends at `at`, unless only a byte order mark comes before that place.
    pub fn char_before(&self, at: usize) -> Option<char> {
        let last =
            self.characters_before(at).next().filter(|it| self.byte_order_mark(it.0).is_none());
        last.map(|it| it.1).or(self.before)
    }

    /// The bytes of `span`, or none if that is reversed.
    #[inline]
    pub fn get(&self, span: Range<usize>) -> &'s [u8] {
        self.bytes.get(span).unwrap_or_default()
    }

    /// The length of the byte order mark at `at`, which only the start of a text can have.
    #[inline]
    pub fn byte_order_mark(&self, at: usize) -> Option<usize> {
        const MARK: &[u8] = "\u{feff}".as_bytes();
        let is_mark = at == 0 && self.bytes.starts_with(MARK);
        (is_mark && self.text.is_some() && self.before.is_none()).then_some(MARK.len())
    }
}

/// In quotes, with a byte that is not printable as `\xe9`.
impl core::fmt::Debug for Input<'_> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        if let Some(text) = self.text {
            return text.fmt(out);
        }
        out.write_str("\"")?;
        for byte in self.bytes {
            if *byte == b'\'' {
                out.write_str("'")
            } else {
                write!(out, "{}", byte.escape_ascii())
            }?;
        }
        out.write_str("\"")
    }
}

/// An input that is borrowed or owned.
#[derive(Clone, Debug)]
pub enum Held<'s> {
    Text(Cow<'s, str>),
    Bytes(Cow<'s, [u8]>),
}

impl<'s> Held<'s> {
    #[inline]
    pub fn new(input: Input<'s>) -> Self {
        input.text.map_or(Held::Bytes(input.bytes.into()), |text| Held::Text(text.into()))
    }

    #[inline]
    pub fn input(&self) -> Input<'_> {
        match self {
            Held::Text(text) => Input::new(text),
            Held::Bytes(bytes) => Input::of_bytes(bytes),
        }
    }

    pub fn into_owned(self) -> Held<'static> {
        match self {
            Held::Text(text) => Held::Text(text.into_owned().into()),
            Held::Bytes(bytes) => Held::Bytes(bytes.into_owned().into()),
        }
    }
}

/// What a grammar reads: [`Utf8`] or, with `#![bytes]`, [`Bytes`]. It is the last parameter of the types
/// that give text, and can be left out for the first.
pub trait Encoding:
    Copy + core::fmt::Debug + Eq + core::hash::Hash + Send + Sync + 'static
{
    /// `str` or `[u8]`.
    type Text: ?Sized + AsRef<[u8]> + 'static;

    #[doc(hidden)]
    const IS_BYTES: bool;
    #[doc(hidden)]
    fn input(text: &Self::Text) -> Input<'_>;
    /// The part of an input of this encoding that has this span, or nothing if that is reversed.
    #[doc(hidden)]
    fn text<'s>(input: &Input<'s>, span: Range<usize>) -> &'s Self::Text;
}

/// The [`Encoding`] of a grammar that reads `&str`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Utf8 {}

/// The [`Encoding`] of a grammar that reads `&[u8]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bytes {}

impl Encoding for Utf8 {
    type Text = str;
    const IS_BYTES: bool = false;

    #[inline(always)]
    fn input(text: &str) -> Input<'_> {
        Input::new(text)
    }

    #[inline(always)]
    fn text<'s>(input: &Input<'s>, span: Range<usize>) -> &'s str {
        // Neither a closure nor one range for both ends would be inlined.
        let Some(text) = input.text else { return "" };
        let Some(text) = text.get(..span.end) else { return "" };
        text.get(span.start..).unwrap_or_default()
    }
}

impl Encoding for Bytes {
    type Text = [u8];
    const IS_BYTES: bool = true;

    #[inline(always)]
    fn input(bytes: &[u8]) -> Input<'_> {
        Input::of_bytes(bytes)
    }

    #[inline(always)]
    fn text<'s>(input: &Input<'s>, span: Range<usize>) -> &'s [u8] {
        input.get(span)
    }
}
