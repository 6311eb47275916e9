//! Asks whether some input could go on like this, without changing the parser.
//!
//! Tables can only say which way is right for a valid input. Where a decision would read past
//! the terminals at hand, a probe follows every way, which makes errors and expected sets exact.

use alloc::vec::Vec;

use pgen_tables::{NONE, Op, kind};

use super::explore::{Ask, Explorer, Forking};
use super::outlook::{Outlook, Verdict};
use super::{Driver, Site, Stack, Stop};
use crate::lexer::{Origin, Terminal};

/// A token that could come next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Expected {
    pub kind: u16,
    /// The name of the outermost `#[label]`led rule that it would start, or `NONE`.
    pub label: u16,
}

pub struct Probe<'a> {
    site: Site<'a>,
    /// The decision at hand, if there is one.
    explorer: Option<&'a Explorer>,
    forking: Option<&'static Forking>,
    ask: Ask<'a>,
    /// How many moves all its questions have taken.
    pub work: usize,
}

impl<'a> Probe<'a> {
    /// `ask` tells what a `#[when]` function says at the terminal with some index, if it can.
    #[inline]
    pub fn new(driver: &'a Driver<impl Stack>, ask: Ask<'a>) -> Self {
        let explorer = driver.explorer.as_ref().map(|it| it.get()).filter(|it| it.is_exploring());
        Probe { site: driver.site(), explorer, forking: driver.forking, ask, work: 0 }
    }

    /// The tokens that could come after `terminals` and this gap, with the end of input last.
    pub fn expected(&mut self, terminals: &[Terminal], gap: u8) -> Vec<Expected> {
        let (Site { tables, row, .. }, mut expected) = (self.site, Vec::with_capacity(8));
        for kind in (kind::INVALID + 1..tables.header().significant).chain([kind::END]) {
            let step = tables.step(tables.cell(row.into(), kind));
            // Most tokens are taken or refused at once.
            let label = match terminals {
                [] if step.op == Op::FAIL => continue,
                [] if step.shifts() && kind != kind::END => Ok(step.detail),
                _ => {
                    let last = Terminal { index: 0, kind, gap, origin: Origin::SUPPOSED };
                    self.takes(terminals, Some(last))
                }
            };
            self.work += 1;
            if label != Err(Stop::Failed) {
                expected.push(Expected { kind, label: label.unwrap_or(NONE) });
            }
        }
        expected
    }

    /// Whether the driver can take `terminals` and then `last`, given the right terminals after
    /// them. Gives the `#[label]` of what the last one starts.
    ///
    /// # Errors
    ///
    /// [`Stop::Failed`] if it cannot, and [`Stop::TooComplex`] if that is too much work to tell.
    pub fn takes(&mut self, terminals: &[Terminal], last: Option<Terminal>) -> Result<u16, Stop> {
        // A decision at hand has taken most of the terminals, and they can be many.
        let first = self.explorer.map_or(0, |it| it.ahead).min(terminals.len());
        let joined;
        let rest = match (&terminals[first..], last.as_slice()) {
            (only, []) | ([], only) => only,
            (before, last) => {
                joined = [before, last].concat();
                &joined
            }
        };
        if self.site.held.is_none() {
            let mut outlook = Outlook::new(self.site, usize::MAX);
            let verdict = outlook.of_all(rest);
            self.work += outlook.work;
            match verdict {
                Verdict::Takes(label) => return Ok(label),
                Verdict::Refuses => return Err(Stop::Failed),
                Verdict::Unknown => {}
            }
        }
        let ask = &mut |question, at: usize| {
            (rest[at].origin != Origin::SUPPOSED).then(|| (self.ask)(question, first + at))?
        };
        let forking = self.forking.expect("a grammar that decides has an explorer");
        let mut probe = (forking.new_explorer)();
        let result = probe.probe(self.explorer, self.site, rest, ask);
        self.work += probe.work;
        result
    }
}
