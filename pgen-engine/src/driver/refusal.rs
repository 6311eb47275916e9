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
use crate::lexer::{StoredToken, Terminal, TokenList};

pub struct Refusal {
    /// Where the token starts that the driver stopped at. A decision may have read on from there.
    pub offset: usize,
    /// Whether the input, or what is made of it, is past a limit of size.
    pub is_too_large: bool,
    /// Whether the lexer may have read to the end of the input in vain.
    pub is_cut: bool,
    /// Whether a decision has found two trees, or has come to a limit.
    pub is_undecided: bool,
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
    pub const TOO_LARGE: Refusal =
        Refusal { offset: 0, is_too_large: true, is_cut: false, is_undecided: false, exact: None };

    /// `driver` has stopped at `terminal` of `list`. It is of no more use afterwards.
    pub(super) fn new(
        driver: &mut Driver<Frames<'_>>,
        stop: Stop,
        list: &TokenList,
        terminal: Terminal,
    ) -> Refusal {
        let (token, span) = (list.tokens[terminal.index as usize], list.span_of(terminal));
        let offset = span.start;
        // The tokens that layout adds have other places in a tree than in an error. And if it has
        // taken the end of input, what was expected is what could have come before that.
        let is_sure = !driver.has_decided
            && driver.tables.header().indent == 0
            && (driver.taken == 0 || driver.last_kind != kind::END);
        let exact = driver.retreat.filter(|_| is_sure).map(|(row, height)| {
            driver.row = row;
            driver.stack.restore(height as usize);
            let ask = &mut |_, _| None;
            let gap = if token.kind == kind::INVALID { ANY_GAP } else { terminal.gap };
            let expected =
                (stop != Stop::TooDeep).then(|| Probe::new(driver, ask).expected(&[], gap));
            Exact { token, span, expected }
        });
        let is_undecided = matches!(stop, Stop::Ambiguous | Stop::Unranked | Stop::TooComplex);
        Refusal { offset, is_too_large: false, is_cut: false, is_undecided, exact }
    }
}
