//! Asks whether some input could go on like this, without changing the parser.
//!
//! Tables can only say which way is right for a valid input. Where a decision would read past
//! the terminals at hand, a probe tries every way, which makes errors and expected sets exact.

use alloc::vec::Vec;

use pgen_tables::{NONE, kind};

use super::explore::{Ask, Explore, Progress};
use super::{Driver, Mark, Output, Overlay, SUPPOSED, Stack, Stop};
use crate::lexer::Terminal;

/// An output that builds nothing.
#[derive(Default)]
pub struct Silent {
    /// How many moves were made.
    pub work: usize,
    label: u16,
    retagged: Option<u32>,
}

impl Output for Silent {
    fn place(&mut self, _: u16) {
        self.work += 1;
    }

    fn mark(&mut self, terminal: Terminal, _: usize) -> Mark {
        Mark { token: terminal.index, node: terminal.fault.into() }
    }

    fn token(&mut self, _: Terminal, label: u16) {
        self.label = label;
    }

    fn node(&mut self, _: u16, _: Mark) {}

    fn retag(&mut self, terminal: Terminal) {
        self.retagged = Some(terminal.index);
    }
}

/// A token that could come next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Expected {
    pub kind: u16,
    /// The name of the outermost `#[label]`led rule that it would start, or `NONE`.
    pub label: u16,
}

pub struct Probe<'a> {
    ask: Ask<'a>,
    /// How many moves all its questions have taken.
    pub work: usize,
    /// Set once a limit has kept it from finding out, so that it has only supposed a yes.
    pub limit: Option<Stop>,
}

impl<'a> Probe<'a> {
    /// `ask` tells what a `#[when]` function says at the terminal with some index, if it can.
    pub fn new(ask: Ask<'a>) -> Self {
        Probe { ask, work: 0, limit: None }
    }

    /// Whether `driver` can take `terminals[next..]`, given the right terminals after them.
    pub fn allows(
        &mut self,
        driver: &Driver<impl Stack>,
        terminals: &[Terminal],
        next: usize,
    ) -> bool {
        self.label_of_last(driver, terminals, next, None).is_some()
    }

    /// The tokens that could come after `terminals[next..]` and this gap.
    pub fn expected(
        &mut self,
        driver: &Driver<impl Stack>,
        terminals: &[Terminal],
        next: usize,
        gap: u16,
    ) -> Vec<Expected> {
        let mut expected = Vec::new();
        for kind in 0..driver.tables.header().significant {
            if next < terminals.len() || !driver.refuses(kind) {
                let last = Terminal { index: SUPPOSED, kind, fault: gap };
                let label = self.label_of_last(driver, terminals, next, Some(last));
                expected.extend(label.map(|label| Expected { kind, label }));
            }
        }
        expected
    }

    /// The `#[label]` of what the last terminal starts, if `driver` can take `terminals[next..]` and
    /// then `last`.
    pub fn label_of_last(
        &mut self,
        driver: &Driver<impl Stack>,
        terminals: &[Terminal],
        next: usize,
        last: Option<Terminal>,
    ) -> Option<u16> {
        // A decision at hand has taken most of the terminals, and they can be many.
        let first = (next + driver.ahead()).min(terminals.len());
        let rest = [&terminals[first..], last.as_slice()].concat();
        let Some(explorer) = driver.explorer.as_ref().filter(|it| it.is_exploring()) else {
            return self.try_each_way(driver.overlay(), &rest, first);
        };
        let ask = &mut |guard, at| self.answer(guard, &rest, first, at);
        let (progress, label, work) =
            Explore::probe(&**explorer, driver.tables, &driver.stack, &rest, ask);
        self.work += 1 + work;
        self.limit = self.limit.or((progress == Progress::TooComplex).then_some(Stop::TooComplex));
        (progress != Progress::Stuck).then_some(label)
    }

    /// What a function says at `rest[at]`, where `rest` starts at the terminal `first`.
    fn answer(&mut self, guard: u16, rest: &[Terminal], first: usize, at: usize) -> Option<bool> {
        let at = at.min(rest.len() - 1);
        if rest[at].index == SUPPOSED { None } else { (self.ask)(guard, first + at) }
    }

    fn try_each_way(
        &mut self,
        driver: Driver<Overlay<'_>>,
        terminals: &[Terminal],
        first: usize,
    ) -> Option<u16> {
        let mut other_ways = Vec::new();
        let mut way = Some((driver, 0));
        while let Some((mut driver, mut next)) = way.or_else(|| other_ways.pop()) {
            let mut out = Silent::default();
            driver.is_supposing = true;
            let (worked, size) = driver.decision_costs();
            let stop = driver.run(terminals, &mut next, &mut out);
            self.work += 1 + out.work + (driver.stack.own.len() + size) / 8;
            self.work += driver.decision_costs().0 - worked;
            way = None;
            match stop {
                // A soft keyword is expected only as a keyword.
                _ if out.retagged == Some(SUPPOSED) => {}
                // The end of input is there for as many ENDMARKERs as want it.
                Stop::Hungry if terminals.last().is_some_and(|last| last.kind == kind::END) => {
                    way = Some((driver, next - 1));
                }
                Stop::Hungry => return Some(out.label),
                Stop::Accepted => return Some(NONE),
                Stop::TooDeep | Stop::TooComplex => {
                    self.limit = Some(stop);
                    return Some(NONE);
                }
                Stop::Ambiguous => way = Some((driver, next)),
                Stop::Undecided if driver.is_exploring() => {
                    return Some(driver.explorer.map_or(NONE, |explorer| explorer.label));
                }
                Stop::Failed => {}
                Stop::Undecided => {
                    for option in driver.options() {
                        let mut other = driver.clone();
                        other.choose(Some(option));
                        other_ways.push((other, next));
                    }
                }
                Stop::Asks(guard) => {
                    let answer = self.answer(guard, terminals, first, next + driver.ahead());
                    if answer.is_none() {
                        let mut other = driver.clone();
                        other.answer(guard, false);
                        other_ways.push((other, next));
                    }
                    driver.answer(guard, answer.unwrap_or(true));
                    way = Some((driver, next));
                }
            }
        }
        None
    }
}
