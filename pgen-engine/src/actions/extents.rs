//! Where the terminals lie that the evaluator is told of.

use super::children::Extent;
use crate::lexer::{StoredToken, Terminal};

pub(super) trait Extents {
    fn of(&self, terminal: Terminal) -> Extent;
}

/// That of the one token at hand.
impl Extents for Extent {
    #[inline(always)]
    fn of(&self, _: Terminal) -> Extent {
        *self
    }
}

pub(super) struct Batch<'a> {
    pub tokens: &'a [StoredToken],
    /// Where the first of them starts.
    pub start: u32,
}

impl Extents for Batch<'_> {
    #[inline(always)]
    fn of(&self, terminal: Terminal) -> Extent {
        match self.tokens[..=terminal.index as usize] {
            [.., before, own] => Extent::new(before.end, own.end),
            _ => self.first(),
        }
    }
}

impl Batch<'_> {
    #[cold]
    #[inline]
    fn first(&self) -> Extent {
        Extent::new(self.start, self.tokens[0].end)
    }
}
