//! Calls the `#[scan]` functions, and keeps what they change and what they have said.
//!
//! A function with `state` must change its value once for each token. But a compiled parser finds some
//! tokens twice, and recovery goes back. So those two have the calls recorded: the first is given the
//! same answer again, and the second makes the calls again on an earlier value.

use alloc::collections::VecDeque;
use core::ops::Range;

use super::MAX_FAILED_SCANS;
use crate::functions::{LexerValue, Scan, Scanned};
use crate::input::{Encoding, Input, Utf8};

#[derive(Clone, Default)]
pub struct Memory {
    pub value: LexerValue,
    /// If calls are recorded: those with `state`, and the others if they have failed, by their starts.
    pub calls: Option<VecDeque<Call>>,
}

#[derive(Clone)]
pub struct Call {
    scan: u16,
    /// What the pattern has matched.
    pub found: Range<usize>,
    answer: Scanned<u16>,
    /// Whether it has been made only on a copy of the value.
    is_tentative: bool,
}

impl Call {
    /// Where its token starts.
    pub fn start(&self) -> usize {
        self.found.start
    }
}

impl Memory {
    /// The answer of the function with the number `scan`, and whether that has been known.
    pub(super) fn call(
        &mut self,
        (scans, scan): (&[Scan], u16),
        text: Input<'_>,
        found: Range<usize>,
        is_tentative: bool,
    ) -> (Scanned<u16>, bool) {
        let (mut none, is_recording) = (VecDeque::new(), self.calls.is_some());
        let calls = self.calls.as_mut().unwrap_or(&mut none);
        let first = calls.partition_point(|it| it.found.start < found.start);
        let mut same_start = calls.range(first..).take_while(|it| it.found.start == found.start);
        let (index, known) =
            match same_start.clone().position(|it| it.scan == scan && it.found == found) {
                Some(index) => (first + index, same_start.nth(index)),
                None => (first + same_start.count(), None),
            };
        if let Some(known) = known.filter(|it| is_tentative || !it.is_tentative) {
            return (known.answer, true);
        } else if known.is_some() {
            calls.remove(index);
        }
        // Of a function without `state` only the failures are kept, whichever trial has met them.
        if first > MAX_FAILED_SCANS && !matches!(scans[usize::from(scan)], Scan::WithState(_)) {
            return (Scanned::More, true);
        }
        // Such a function takes the input for complete, so a token that reaches its end may go on.
        let rest = found.start..text.end();
        let plain = |length: Option<usize>| match length
            .filter(|&it| !text.is_partial() || it != rest.len())
        {
            Some(length) => (Scanned::Length(length), false),
            None => (Scanned::More, true),
        };
        let (answer, is_kept) = match scans[usize::from(scan)] {
            Scan::Plain(scan) => plain(scan(Utf8::text(&text, rest.clone()))),
            Scan::OfBytes(scan) => plain(scan(text.get(rest.clone()))),
            Scan::WithState(scan) if is_tentative => {
                (scan(&mut self.value.clone(), text, found.clone()), true)
            }
            Scan::WithState(scan) => (scan(&mut self.value, text, found.clone()), true),
        };
        if is_kept && is_recording {
            calls.insert(index, Call { scan, found, answer, is_tentative });
        }
        (answer, false)
    }

    /// Takes note that no token before `offset` will be looked for again.
    #[inline]
    pub fn forget(&mut self, offset: usize) {
        if let Some(calls) = &mut self.calls {
            while calls.front().is_some_and(|call| call.found.start < offset) {
                calls.pop_front();
            }
        }
    }

    /// Makes those of `calls` again that have started in `span`.
    pub fn replay(
        &mut self,
        calls: &VecDeque<Call>,
        scans: &[Scan],
        text: Input<'_>,
        span: Range<usize>,
    ) {
        let later = calls.range(calls.partition_point(|it| it.found.start < span.start)..);
        for call in later.take_while(|it| it.found.start < span.end).filter(|it| !it.is_tentative) {
            self.call((scans, call.scan), text, call.found.clone(), false);
        }
    }
}
