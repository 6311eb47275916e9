//! The tests in rules. They look at the coming terminals, or at the gap before the first of them.

use core::ops::Range;

use pgen_tables::{NONE, Step, Tables, Test, gap, kind};

use crate::lexer::{self, Input, Terminal, TokenList};

/// In place of the gap of a terminal that is only supposed: it could be any.
pub const ANY_GAP: u8 = gap::NEWLINE + 1;

/// Whether a test finds what it looks for, unless that depends on terminals which are not there
/// yet.
#[inline]
pub(super) fn finds(tables: &Tables, step: Step, terminals: &[Terminal]) -> Option<bool> {
    match terminals[0].gap {
        _ if !step.tests_gap() => {
            finds_tokens(tables, tables.tests.get(step.detail.into()), terminals)
        }
        ANY_GAP => None,
        gap => Some(u16::from(gap) >= step.role),
    }
}

fn finds_tokens(tables: &Tables, test: Test, terminals: &[Terminal]) -> Option<bool> {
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
    kind == wanted
        || tables.token(wanted).text == NONE
            && soft().is_some_and(|it| (it.keyword, it.name) == (kind, wanted))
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

    /// Gives their gaps to the next `terminals`, whose indices are into `list`.
    pub fn fill_in(&mut self, input: &Input<'_>, list: &TokenList, terminals: &mut [Terminal]) {
        let mut own = *self;
        if let Gaps { end: Some(end), has_indent: false } = &mut own {
            for terminal in terminals {
                let span = list.span_of(*terminal);
                terminal.gap = between(input, *end..span.start);
                *end = if span.is_empty() { *end } else { span.end };
            }
        } else {
            terminals
                .iter_mut()
                .for_each(|it| it.gap = own.next(input, it.kind, list.span_of(*it)));
        }
        *self = own;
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
        self.end.map_or(gap::NEWLINE, |end| between(input, end..start))
    }
}

/// The gap that the trivia in `span` makes. Most is no longer than a byte or starts with its line
/// end, and needs no branch.
#[inline(always)]
fn between(input: &Input<'_>, span: Range<usize>) -> u8 {
    let first = input.byte_at(span.start).unwrap_or(0);
    let is_line_end = (first == b'\n') | (first == b'\r');
    match (span.end > span.start + 1) & !is_line_end {
        true => of(input.get(span)),
        false => u8::from(span.end > span.start) << u8::from(is_line_end),
    }
}

/// The gap that this trivia makes.
#[inline]
pub fn of(trivia: &[u8]) -> u8 {
    match trivia {
        [] => gap::NONE,
        _ if trivia.iter().any(lexer::is_line_end) => gap::NEWLINE,
        _ => gap::SPACE,
    }
}
