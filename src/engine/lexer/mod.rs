//! From text to the tokens that the parser takes.
//!
//! Every token is listed, by its kind and its end. The significant ones are listed again for the
//! driver, by their kind and their index:
//!
//! ```text
//! text        x = 12
//! tokens      NAME 1, SPACE 2, "=" 3, SPACE 4, NUMBER 6, end of input 6
//! terminals   NAME #0, "=" #2, NUMBER #4, end of input #5
//! ```
//!
//! The [`Scanner`] runs the DFA over a few kilobytes at a time. A [`Stream`] appends the tokens to
//! the list that the tree keeps, applies [`Layout`] if the grammar has `indent`, and lists the
//! significant ones as [`Terminal`]s for the driver. All of it stays in the cache.
//!
//! A [`Cursor`] finds one token at a time. The scanner leaves the hard ones to it, and a grammar
//! with contextual tokens is read by it alone. A [`Short`] text is cut at once, with no allocation.
//! A small grammar's lexer is also [`Coded`], and then needs none of them but the cursor.

mod alone;
mod bounds;
mod careful;
mod coded;
mod cursor;
mod cut;
mod dfa;
mod lanes;
mod layout;
mod mistake;
mod outside;
mod overlap;
mod prefetch;
mod scanner;
mod short;
mod soft;
mod stream;
#[cfg(test)]
mod tests;
// Kernels turn SSE off, and neither Miri nor an enclave may ask the processor what it has.
#[cfg_attr(
    any(
        not(all(feature = "avx512", target_arch = "x86_64", target_feature = "sse2")),
        miri,
        target_env = "sgx"
    ),
    path = "wide/absent.rs"
)]
mod wide;

use core::ops::Range;

pub(crate) use alone::Alone;
pub(crate) use careful::MAX_FAILED_SCANS;
pub use coded::ByteSet;
pub(crate) use coded::Coded;
pub(crate) use cursor::Cursor;
pub(crate) use layout::{Emit, Indentation, Layout, Leniency, indentation, odd_blank_before};
pub(crate) use mistake::{Mistake, mode_closer};
pub(crate) use outside::collect;
pub(crate) use overlap::has_taken_text;
pub(crate) use scanner::{Scanner, is_best_in_wide_lanes};
pub(crate) use short::Short;
pub(crate) use soft::can_be_name;
pub(crate) use stream::{ApplyLayout, Listed, Source, Stream, TokenList, apply_layout};

/// The most bytes that an input may have, since offsets are `u32`.
pub(crate) const MAX_INPUT: usize = u32::MAX as usize;

/// A token in a list of all of them. It starts where the one before it ends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub(crate) struct StoredToken {
    pub end: u32,
    /// In a tree, with [`StoredToken::MISSING`] added if recovery made the token up.
    pub kind: u16,
    /// In a tree, the token's place in its parent, or 0 if it is trivia or was skipped.
    /// Fresh from a lexer, the [`Fault`] of an invalid token.
    pub role: u16,
}

impl StoredToken {
    pub const MISSING: u16 = 1 << 15;

    pub fn new(kind: u16, end: usize) -> StoredToken {
        StoredToken { end: end as u32, kind, role: 0 }
    }

    pub fn invalid(fault: Fault, end: usize) -> StoredToken {
        StoredToken {
            role: fault.number(),
            ..StoredToken::new(pgen_core::table::kind::INVALID, end)
        }
    }
}

/// Where the token at `index` starts, in a list whose first token starts at 0.
#[inline]
pub(crate) fn start_of(tokens: &[StoredToken], index: usize) -> usize {
    tokens.get(index.wrapping_sub(1)).map_or(0, |before| before.end as usize)
}

#[inline]
pub(crate) fn span_of(tokens: &[StoredToken], index: usize) -> Range<usize> {
    start_of(tokens, index)..tokens[index].end as usize
}

/// A token as the driver sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub(crate) struct Terminal {
    /// Its index in a list of tokens.
    pub index: u32,
    pub kind: u16,
    /// The number of its [`Fault`], if it has one.
    pub fault: u16,
}

impl Terminal {
    pub fn new(kind: u16, index: usize) -> Terminal {
        Terminal { index: index as u32, kind, fault: 0 }
    }
}

/// Why a token is invalid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    /// No token starts like this.
    Stray,
    /// A line is indented less than the one before, but like no block around it.
    Dedent,
    /// How far a line is indented depends on the width of a tab.
    Tabs,
    /// A line is indented with a blank that has no agreed width, such as U+00A0.
    OddBlank,
    /// So many `#[scan]` functions have failed that the rest of the input is not lexed.
    GaveUp,
    /// An outside lexer gave a span that is out of order, out of range or inside a character.
    BadSpan,
    /// This token starts here but is not completed.
    Unfinished(u16),
    /// This token's `#[scan]` function returned a length that cannot be.
    BadLength(u16),
}

impl Fault {
    /// Token kinds are below this, which leaves two bits to tell the faults apart.
    const KINDS: u16 = 1 << 14;

    pub fn number(self) -> u16 {
        match self {
            Fault::Stray => 0,
            Fault::Dedent => 1,
            Fault::Tabs => 2,
            Fault::BadSpan => 3,
            Fault::OddBlank => 4,
            Fault::GaveUp => 5,
            Fault::Unfinished(kind) => Self::KINDS + kind,
            Fault::BadLength(kind) => 2 * Self::KINDS + kind,
        }
    }

    pub fn from_number(number: u16) -> Fault {
        match (number / Self::KINDS, number % Self::KINDS) {
            (1, kind) => Fault::Unfinished(kind),
            (2, kind) => Fault::BadLength(kind),
            (_, 1) => Fault::Dedent,
            (_, 2) => Fault::Tabs,
            (_, 3) => Fault::BadSpan,
            (_, 4) => Fault::OddBlank,
            (_, 5) => Fault::GaveUp,
            _ => Fault::Stray,
        }
    }
}
