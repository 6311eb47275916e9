//! The tests in rules. They look at the coming terminals, or at the gap before the first of them.

use core::ops::Range;

use pgen_tables::{Tables, gap, kind};

use crate::lexer::{Input, Terminal};

/// In place of the gap of a terminal that is only supposed: it could be any.
pub const ANY_GAP: u8 = gap::NEWLINE + 1;

/// Whether a test finds what it looks for, unless that depends on terminals which are not there
/// yet.
pub(super) fn finds(tables: &Tables, test: u16, terminals: &[Terminal]) -> Option<bool> {
    let test = tables.tests.get(test.into());
    if test.first == test.end {
        return (terminals[0].gap != ANY_GAP).then_some(terminals[0].gap >= test.gap);
    }
    // The end of input is there for as many ENDMARKERs as want it.
    let terminal_at =
        |at: usize| terminals.get(at).or(terminals.last().filter(|last| last.kind == kind::END));
    let (mut start, mut verdict) = (test.first as usize, Some(false));
    while start < test.end as usize {
        let length = usize::from(tables.test_tokens.get(start));
        let wanted = |at: usize| tables.test_tokens.get(start + 1 + at);
        match (0..length)
            .map(|at| Some(counts_as(tables, terminal_at(at)?.kind, wanted(at))))
            .find(|it| *it != Some(true))
        {
            None => return Some(true),
            Some(None) => verdict = None,
            Some(Some(_)) => {}
        }
        start += 1 + length;
    }
    verdict
}

/// A soft keyword is also its name.
fn counts_as(tables: &Tables, kind: u16, wanted: u16) -> bool {
    let soft = || tables.soft.try_get(tables.soft.partition_point(|it| it.keyword < kind));
    kind == wanted || soft().is_some_and(|it| (it.keyword, it.name) == (kind, wanted))
}

/// Gives terminals their gaps, one after another.
#[derive(Clone, Copy)]
pub struct Gaps {
    /// Where the last terminal with text ends. It is `None` after a NEWLINE, which is a line end in
    /// the gap after it even if layout has supplied it, or an outside lexer spells it otherwise.
    pub end: Option<usize>,
    has_indent: bool,
}

impl Gaps {
    /// Starts after a terminal that ends at `last_end`. There are none if no test looks at gaps.
    #[inline]
    pub fn new(tables: &Tables, input: &Input<'_>, last_end: usize) -> Option<Gaps> {
        let end = input.byte_order_mark(last_end).unwrap_or(last_end);
        tables
            .tests_gaps()
            .then(|| Gaps { end: Some(end), has_indent: tables.header().indent == 1 })
    }

    /// The gap before a token of this kind and span.
    #[inline]
    pub fn next(&mut self, input: &Input<'_>, kind: u16, span: Range<usize>) -> u8 {
        let gap = self.before(input, span.start);
        if self.has_indent && kind == kind::NEWLINE {
            self.end = None;
            // A NEWLINE that layout has supplied stands right after the last token.
            return if span.is_empty() { gap::NONE } else { gap };
        } else if !span.is_empty() {
            self.end = Some(span.end);
        }
        gap
    }

    #[inline]
    pub fn before(&self, input: &Input<'_>, start: usize) -> u8 {
        self.end.map_or(gap::NEWLINE, |end| of(input.get(end..start)))
    }
}

/// The gap that this trivia makes.
#[inline]
pub fn of(trivia: &[u8]) -> u8 {
    match trivia {
        [] => gap::NONE,
        _ if trivia.iter().any(|byte| matches!(byte, b'\n' | b'\r')) => gap::NEWLINE,
        _ => gap::SPACE,
    }
}
