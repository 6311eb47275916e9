//! Lines and columns.

use alloc::borrow::Cow;
use alloc::vec::Vec;

/// How many bytes lie between two known positions, and so the most that a look-up reads.
const STRIDE: usize = 256;
const BYTE_ORDER_MARK: &str = "\u{feff}";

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
    text: Cow<'s, str>,
    known: Vec<Position>,
}

/// Where the next character is. Inside a character, that is the one after it.
#[derive(Clone, Copy, Debug)]
struct Position {
    line: usize,
    column: usize,
    utf16: usize,
}

impl<'s> Lines<'s> {
    /// Reads through `text` once.
    pub fn new(text: &'s str) -> Lines<'s> {
        Lines::of(Cow::Borrowed(text))
    }

    #[doc(hidden)]
    pub fn of(text: Cow<'s, str>) -> Lines<'s> {
        let column = usize::from(!text.starts_with(BYTE_ORDER_MARK));
        let mut lines =
            Lines { text, known: alloc::vec![Position { line: 1, column, utf16: column }] };
        for block in 0..lines.text.len() / STRIDE {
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
        let start = (0..=offset.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at));
        let start = start.unwrap_or(0);
        self.count(start / STRIDE, start)
    }

    fn count(&self, block: usize, end: usize) -> Position {
        (block * STRIDE..end).fold(self.known[block], |position, at| self.step(position, at))
    }

    /// The last offset that is not past `wanted`.
    fn search(&self, wanted: (usize, usize), key: fn(&Position) -> (usize, usize)) -> usize {
        let block = self.known.partition_point(|it| key(it) <= wanted) - 1;
        let (bytes, mut position) = (self.text.as_bytes(), self.known[block]);
        for at in block * STRIDE..bytes.len() {
            position = self.step(position, at);
            if key(&position) > wanted {
                return at - usize::from(bytes[..=at].ends_with(b"\r\n"));
            }
        }
        bytes.len()
    }

    /// The position after the byte at `at`.
    #[inline]
    fn step(&self, Position { line, column, utf16 }: Position, at: usize) -> Position {
        let bytes = self.text.as_bytes();
        let (characters, units) = match bytes[at] {
            b'\r' if bytes.get(at + 1) == Some(&b'\n') => (1, 1),
            b'\r' | b'\n' => return Position { line: line + 1, column: 1, utf16: 1 },
            0x80..0xc0 => (0, 0),
            0xf0.. => (1, 2),
            _ => (1, 1),
        };
        Position { line, column: column + characters, utf16: utf16 + units }
    }
}

/// What [`Lines::locate`] gives for the start of a character, from reading only the text before it.
pub fn locate(text: &str, offset: usize) -> (usize, usize) {
    let bytes = text.as_bytes();
    let is_end = |byte: u8, next: u8| (byte == b'\n') | ((byte == b'\r') & (next != b'\n'));
    let ends_at = |&at: &usize| is_end(bytes[at], bytes.get(at + 1).copied().unwrap_or(0));
    // Vector instructions pass over a chunk that has no line end.
    let is_plain = |chunk: &&[u8]| chunk.iter().fold(true, |all, &byte| all & (byte > b'\r'));
    let plain: usize = bytes[..offset].rchunks(32).take_while(is_plain).map(<[u8]>::len).sum();
    let Some(last_end) = (0..offset - plain).rfind(ends_at) else {
        let before = &text[..offset];
        return (1, 1 + before.strip_prefix(BYTE_ORDER_MARK).unwrap_or(before).chars().count());
    };
    let pairs = bytes[..last_end].iter().zip(&bytes[1..]);
    let earlier_ends = pairs.filter(|&(&byte, &next)| is_end(byte, next)).count();
    (earlier_ends + 2, 1 + text[last_end + 1..offset].chars().count())
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::*;

    #[test]
    fn offsets_and_positions_are_each_other_s_inverse() {
        for (mark, ends) in [("", "\n"), (BYTE_ORDER_MARK, "\r\n"), ("", "\r")] {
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
                assert_eq!(locate(&text, offset), lines.locate(offset));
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
