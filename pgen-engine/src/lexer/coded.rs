//! Runs a lexer that is [`Code`], and leaves the hard tokens to a [`Cursor`].

use super::{Cursor, StoredToken};
use crate::code::{Code, Taker};

/// What the code needs of a cursor. It is a value of its own so that it can stay in registers.
#[derive(Clone, Copy)]
pub struct Coded<'s> {
    /// The text. It is cut off before a token that only the cursor may find.
    bytes: &'s [u8],
    /// Where the next token starts.
    pub start: usize,
    mode: u16,
}

impl<'s> Coded<'s> {
    #[inline(always)]
    pub fn new(cursor: &Cursor<'s>) -> Self {
        let (Cursor { input, state, .. }, bytes) = (cursor, cursor.input.bytes);
        debug_assert!(input.offset == 0 && !input.is_partial(), "code reads only a whole text");
        let end = if cursor.allows_fast_path() { bytes.len() } else { state.at };
        Coded { bytes: &bytes[..end], start: state.at, mode: state.mode }
    }

    /// [`Code::with_token`] here.
    #[inline(always)]
    pub fn with_token<C: Code, T: Taker>(self, taker: T) -> Option<T::Result> {
        C::with_token(self.bytes, self.start, self.mode, taker)
    }

    /// Moves past a token that the code has left alone. After the last, that is the end of input.
    #[inline(always)]
    pub fn fall_back(&mut self, cursor: &mut Cursor<'s>) -> StoredToken {
        cursor.state.at = self.start;
        let token = cursor.ordinary_token();
        *self = Coded::new(cursor);
        token
    }
}

/// The bytes that leave a state of the lexer as it is.
pub struct ByteSet([bool; 256]);

impl ByteSet {
    /// The set of the bytes in these ranges, of which both ends count.
    pub const fn new(mut ranges: &[(u8, u8)]) -> ByteSet {
        let mut has = [false; 256];
        while let [(first, last), rest @ ..] = ranges {
            let mut byte = *first as usize;
            while byte <= *last as usize {
                has[byte] = true;
                byte += 1;
            }
            ranges = rest;
        }
        ByteSet(has)
    }

    /// Where the first byte from `at` on is that is not in the set, or the end of `bytes`.
    #[inline(always)]
    pub fn end_of_run(&self, bytes: &[u8], at: usize) -> usize {
        let ends_run = |byte: &u8| !self.0[usize::from(*byte)];
        // Eight at a time need one bounds check. SSE2 is slower, since most runs are short.
        let mut rest = &bytes[at..];
        while let Some((eight, after)) = rest.split_first_chunk::<8>() {
            if let Some(length) = eight.iter().position(ends_run) {
                return bytes.len() - rest.len() + length;
            }
            rest = after;
        }
        bytes.len() - rest.len() + rest.iter().position(ends_run).unwrap_or(rest.len())
    }
}
