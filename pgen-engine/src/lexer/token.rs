//! A token as lists and the driver hold it.

use core::ops::Range;

/// A token in a list of all of them. It starts where the one before it ends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct StoredToken {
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
        debug_assert!(end <= super::MAX_INPUT);
        StoredToken { end: end as u32, kind, role: 0 }
    }

    /// Makes a soft keyword the name that it is read as.
    pub fn retag(&mut self, kind: u16) {
        self.kind = self.kind & StoredToken::MISSING | kind;
    }

    pub fn invalid(fault: Fault, end: usize) -> StoredToken {
        StoredToken { role: fault.number(), ..StoredToken::new(pgen_tables::kind::INVALID, end) }
    }
}

/// Where the token at `index` starts, in a list whose first token starts at 0.
#[inline]
pub fn start_of(tokens: &[StoredToken], index: usize) -> usize {
    tokens.get(index.wrapping_sub(1)).map_or(0, |before| before.end as usize)
}

#[inline]
pub fn span_of(tokens: &[StoredToken], index: usize) -> Range<usize> {
    start_of(tokens, index)..tokens[index].end as usize
}

/// A token as the driver sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Terminal {
    /// Its index in a list of tokens.
    pub index: u32,
    pub kind: u16,
    /// One of the `gap` constants, if a test looks at gaps.
    pub gap: u8,
    pub origin: Origin,
}

impl Terminal {
    #[inline]
    pub fn new(kind: u16, index: usize) -> Terminal {
        Terminal { index: index as u32, kind, gap: 0, origin: Origin::LEXER }
    }
}

/// What has made a terminal. It is no enum because vectors are cast to terminals.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(transparent)]
pub struct Origin(u8);

impl Origin {
    pub const LEXER: Origin = Origin(0);
    pub const REPAIR: Origin = Origin(1);
    /// A probe, which asks whether such a token could come.
    pub const SUPPOSED: Origin = Origin(2);
    const LAYOUT: u8 = 3;

    /// Layout, which has added `token`. Only recovery tells such a token from the lexer's.
    pub fn layout(token: StoredToken) -> Origin {
        debug_assert!(usize::from(token.role) < Fault::PLAIN.len());
        Origin(Origin::LAYOUT + token.role as u8)
    }

    /// What layout has found wrong, if it has added an invalid token.
    pub fn layout_fault(self) -> Option<Fault> {
        self.0.checked_sub(Origin::LAYOUT).map(|number| Fault::from_number(number.into()))
    }
}

/// Why a token is invalid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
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

    /// The faults that name no token. Each has its index for a number.
    const PLAIN: [Fault; 6] =
        [Fault::Stray, Fault::Dedent, Fault::Tabs, Fault::BadSpan, Fault::OddBlank, Fault::GaveUp];

    pub fn number(self) -> u16 {
        match self {
            Fault::Unfinished(kind) => Self::KINDS + kind,
            Fault::BadLength(kind) => 2 * Self::KINDS + kind,
            _ => Self::PLAIN.iter().position(|&it| it == self).expect("all are listed") as u16,
        }
    }

    pub fn from_number(number: u16) -> Fault {
        match (number / Self::KINDS, number % Self::KINDS) {
            (1, kind) => Fault::Unfinished(kind),
            (2, kind) => Fault::BadLength(kind),
            (_, index) => *Self::PLAIN.get(usize::from(index)).unwrap_or(&Fault::Stray),
        }
    }
}
