//! Lines and columns.

use alloc::vec::Vec;

/// How many bytes lie between two known positions, and so the most that a look-up reads.
const STRIDE: usize = 256;

/// Finds the line and column of any offset in a text, in constant time.
///
/// Lines end in LF, CRLF or CR. Columns count characters, but not a byte-order mark.
///
/// ```
/// let lines = pgen::Lines::new("one\r\ntwö three");
/// assert_eq!(lines.locate(0), (1, 1));
/// assert_eq!(lines.locate(10), (2, 5));
/// ```
#[derive(Clone, Debug)]
pub struct Lines<'s> {
    text: &'s str,
    known: Vec<(usize, usize)>,
}

impl<'s> Lines<'s> {
    /// Reads through `text` once.
    pub fn new(text: &'s str) -> Lines<'s> {
        let first_column = usize::from(!text.starts_with('\u{feff}'));
        let mut lines = Lines { text, known: alloc::vec![(1, first_column)] };
        for block in 0..text.len() / STRIDE {
            lines.known.push(lines.count(block, (block + 1) * STRIDE));
        }
        lines
    }

    /// The line and the column of the character at `offset`, both from 1. An offset past the end
    /// is taken for the end.
    pub fn locate(&self, offset: usize) -> (usize, usize) {
        let offset = self.text.floor_char_boundary(offset);
        let (line, column) = self.count(offset / STRIDE, offset);
        (line, column.max(1))
    }

    fn count(&self, block: usize, end: usize) -> (usize, usize) {
        let (bytes, (mut line, mut column)) = (self.text.as_bytes(), self.known[block]);
        for at in block * STRIDE..end {
            match bytes[at] {
                b'\r' if bytes.get(at + 1) == Some(&b'\n') => column += 1,
                b'\r' | b'\n' => (line, column) = (line + 1, 1),
                byte => column += usize::from(byte & 0xc0 != 0x80),
            }
        }
        (line, column)
    }
}
