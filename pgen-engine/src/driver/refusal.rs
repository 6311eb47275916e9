//! What a parse knows when it gives up.
//!
//! A driver that has made no decision stops at the first wrong token. It may have ended some nodes
//! for that token, but their frames are still above the stack's top. So it steps back, and the
//! error takes no second parse.

use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::kind;

use super::test::ANY_GAP;
use super::{Driver, Expected, Frames, Probe, Stop};
use crate::lexer::{StoredToken, Terminal};

pub struct Refusal {
    /// Where the token starts that the driver stopped at. A decision may have read on from there.
    pub offset: usize,
    /// Whether the input, or what is made of it, is past a limit of size.
    pub is_too_large: bool,
    /// The error, if the driver is sure of it.
    pub exact: Option<Exact>,
}

pub struct Exact {
    pub token: StoredToken,
    pub span: Range<usize>,
    /// None if the token fits, but nests too deep.
    pub expected: Option<Vec<Expected>>,
}

/// A driver's row and height.
pub(super) type Retreat = (u16, u32);

impl Refusal {
    pub const TOO_LARGE: Refusal = Refusal { offset: 0, is_too_large: true, exact: None };

    /// `driver` has stopped at `terminal`, or else after all `tokens`, of which the first starts at
    /// `start`. It is of no more use afterwards.
    #[inline(never)]
    pub(super) fn new(
        driver: &mut Driver<Frames<'_>>,
        stop: Stop,
        (tokens, start): (&[StoredToken], u32),
        terminal: Option<&Terminal>,
    ) -> Refusal {
        let (before, rest) = tokens.split_at(terminal.map_or(tokens.len(), |it| it.index as usize));
        let offset = before.last().map_or(start, |it| it.end) as usize;
        // The tokens that layout adds have other places in a tree than in an error. And if it has
        // taken the end of input, what was expected is what could have come before that.
        let is_sure = !driver.has_decided
            && driver.tables.header().indent == 0
            && (driver.taken == 0 || driver.last_kind != kind::END);
        let exact = driver.retreat.filter(|_| is_sure).and_then(|(row, height)| {
            let (&Terminal { gap, .. }, &token) = terminal.zip(rest.first())?;
            driver.row = row;
            driver.stack.restore(height as usize);
            let ask = &mut |_, _| None;
            let gap = if token.kind == kind::INVALID { ANY_GAP } else { gap };
            let expected =
                (stop != Stop::TooDeep).then(|| Probe::new(driver, ask).expected(&[], gap));
            Some(Exact { token, span: offset..token.end as usize, expected })
        });
        Refusal { offset, is_too_large: false, exact }
    }
}
