//! Lines and columns.

use alloc::vec::Vec;

use crate::input::{Held, Input};

/// How many bytes lie between two known positions, and so the most that a look-up reads.
const STRIDE: usize = 256;

/// Turns offsets in a text into lines and columns, and back, without reading the text again.
///
/// Lines end in LF, CRLF or CR. Lines and columns count from 1, and a byte-order mark has no
/// column.
///
/// ```
/// # use pgen_engine::lines as pgen;
/// let lines = pgen::Lines::new("one\r\n🦀 two");
/// assert_eq!(lines.locate(10), (2, 3));
/// assert_eq!(lines.offset(2, 3), 10);
///
/// // The Language Server Protocol counts UTF-16 code units, and from 0.
/// let (line, column) = lines.locate_utf16(10);
/// assert_eq!((line - 1, column - 1), (1, 3));
/// assert_eq!(lines.offset_utf16(line, column), 10);
/// ```
#[derive(Clone, Debug)]
pub struct Lines<'s> {
    text: Held<'s>,
    known: Vec<Position>,
}

/// Where the next character is. Inside a character, that is the one after it.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub offset: usize,
    pub line: usize,
    pub column: usize,
    utf16: usize,
}

impl Position {
    /// That of a text's first byte.
    pub const START: Position = Position { offset: 0, line: 1, column: 1, utf16: 1 };

    /// The position at `offset` of an `input` that starts here. It reads only the text before it.
    pub fn at(mut self, input: Input<'_>, offset: usize) -> Position {
        let bytes = input.bytes;
        let is_end = |byte: u8, next: u8| (byte == b'\n') | ((byte == b'\r') & (next != b'\n'));
        let ends_at = |&at: &usize| is_end(bytes[at], bytes.get(at + 1).copied().unwrap_or(0));
        // Vector instructions pass over a chunk that has no line end.
        let is_plain = |chunk: &&[u8]| chunk.iter().fold(true, |all, &byte| all & (byte > b'\r'));
        let plain: usize = bytes[..offset].rchunks(32).take_while(is_plain).map(<[u8]>::len).sum();
        let mut start = input.byte_order_mark(0).unwrap_or(0).min(offset);
        if let Some(last_end) = (0..offset - plain).rfind(ends_at) {
            // Counts of one byte each fill the vectors best.
            let chunks = bytes[..last_end].chunks(224).zip(bytes[1..].chunks(224));
            let count = |(own, next): (&[u8], &[u8])| {
                usize::from(
                    own.iter().zip(next).fold(0_u8, |sum, it| sum + u8::from(is_end(*it.0, *it.1))),
                )
            };
            (self.line, self.column, self.utf16) =
                (self.line + 1 + chunks.map(count).sum::<usize>(), 1, 1);
            start = last_end + 1;
        }
        let (line, is_text) = (&bytes[start..offset], input.text.is_some());
        let characters = input.text.map_or(line.len(), |text| text[start..offset].chars().count());
        let pairs = line.iter().filter(|&&byte| is_text && byte >= 0xf0).count();
        Position {
            offset: self.offset + offset,
            column: self.column + characters,
            utf16: self.utf16 + characters + pairs,
            ..self
        }
    }
}

impl<'s> Lines<'s> {
    /// Reads through `text` once.
    pub fn new(text: &'s str) -> Lines<'s> {
        Lines::of_input(Input::new(text))
    }

    #[doc(hidden)]
    pub fn of_input(input: Input<'s>) -> Lines<'s> {
        Lines::of(Held::new(input), Position::START)
    }

    #[doc(hidden)]
    pub fn of(text: Held<'s>, mut start: Position) -> Lines<'s> {
        if start.offset == 0 && text.input().byte_order_mark(0).is_some() {
            (start.column, start.utf16) = (0, 0);
        }
        let mut lines = Lines { text, known: alloc::vec![start] };
        for block in 0..lines.text.input().end() / STRIDE {
            lines.known.push(lines.count(block, (block + 1) * STRIDE));
        }
        lines
    }

    /// The line of the character at `offset`, and its column in characters. An offset past the end
    /// is taken for the end.
    pub fn locate(&self, offset: usize) -> (usize, usize) {
        let Position { line, column, .. } = self.position(offset);
        (line, column.max(1))
    }

    /// The same with the column in UTF-16 code units.
    pub fn locate_utf16(&self, offset: usize) -> (usize, usize) {
        let Position { line, utf16, .. } = self.position(offset);
        (line, utf16.max(1))
    }

    /// The offset of a line and a column in characters. A column past the end of its line is taken
    /// for that end, and a line past the last for the end of the text.
    pub fn offset(&self, line: usize, column: usize) -> usize {
        self.search((line.max(1), column.max(1)), |it| (it.line, it.column))
    }

    /// The same for a column in UTF-16 code units. One inside a character is taken for its start.
    pub fn offset_utf16(&self, line: usize, column: usize) -> usize {
        self.search((line.max(1), column.max(1)), |it| (it.line, it.utf16))
    }

    fn position(&self, offset: usize) -> Position {
        let start = self.text.input().boundary_before(offset.saturating_sub(self.known[0].offset));
        self.count(start / STRIDE, start)
    }

    fn count(&self, block: usize, end: usize) -> Position {
        let input = self.text.input();
        (block * STRIDE..end).fold(self.known[block], |position, at| step(&input, position, at))
    }

    /// The last offset that is not past `wanted`.
    fn search(&self, wanted: (usize, usize), key: fn(&Position) -> (usize, usize)) -> usize {
        let block = self.known.partition_point(|it| key(it) <= wanted).saturating_sub(1);
        let (input, mut position) = (self.text.input(), self.known[block]);
        for at in block * STRIDE..input.end() {
            position = step(&input, position, at);
            if key(&position) > wanted {
                return position.offset - 1 - usize::from(input.bytes[..=at].ends_with(b"\r\n"));
            }
        }
        position.offset
    }
}

/// The position after the byte at `at`.
#[inline]
fn step(
    input: &Input<'_>,
    Position { offset, line, column, utf16 }: Position,
    at: usize,
) -> Position {
    let (characters, units) = match input.bytes[at] {
        b'\r' if input.byte_at(at + 1) == Some(b'\n') => (1, 1),
        b'\r' | b'\n' => return Position { offset: offset + 1, line: line + 1, ..Position::START },
        0x80..0xc0 if input.text.is_some() => (0, 0),
        0xf0.. if input.text.is_some() => (1, 2),
        _ => (1, 1),
    };
    Position { offset: offset + 1, line, column: column + characters, utf16: utf16 + units }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::*;

    #[test]
    fn offsets_and_positions_are_each_other_s_inverse() {
        for (mark, ends) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r")] {
            let (mut text, mut places) = (String::from(mark), Vec::new());
            for line in 1..=150 {
                let (mut column, mut utf16) = (1, 1);
                for character in "a🦀é語".chars().cycle().take(line * line % 131) {
                    places.push((text.len(), line, column, utf16, false));
                    text.push(character);
                    (column, utf16) = (column + 1, utf16 + character.len_utf16());
                }
                places.push((text.len(), line, column, utf16, true));
                text += ends;
            }
            let lines = Lines::new(&text);
            for (offset, _) in text.char_indices().step_by(7).chain([(text.len(), ' ')]) {
                let Position { line, column, utf16, .. } =
                    Position::START.at(Input::new(&text), offset);
                assert_eq!(
                    [(line, column), (line, utf16)],
                    [lines.locate(offset), lines.locate_utf16(offset)]
                );
            }
            for (offset, line, column, utf16, is_end) in places {
                assert_eq!(
                    (lines.locate(offset), lines.locate_utf16(offset)),
                    ((line, column), (line, utf16))
                );
                assert_eq!(
                    (lines.offset(line, column), lines.offset_utf16(line, utf16)),
                    (offset, offset)
                );
                if is_end {
                    assert_eq!(
                        [1, 2, 999].map(|more| lines.offset(line, column + more)),
                        [offset; 3]
                    );
                } else if text[offset..].starts_with('🦀') {
                    assert_eq!(lines.offset_utf16(line, utf16 + 1), offset);
                }
            }
            assert_eq!([lines.offset(0, 0), lines.offset(usize::MAX, 1)], [mark.len(), text.len()]);
        }
    }
}
