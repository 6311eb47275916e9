//! Asks whether some input could go on like this, without changing the parser.
//!
//! Tables can only say which way is right for a valid input. Where a decision would read past
//! the terminals at hand, a probe tries every way, which makes errors and expected sets exact.

use alloc::vec::Vec;

use pgen_core::table::{NONE, kind};

use super::{Driver, Mark, Output, Overlay, SUPPOSED, Stop};
use crate::engine::lexer::Terminal;

/// An output that builds nothing.
#[derive(Default)]
pub(crate) struct Silent {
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
pub(crate) struct Expected {
    pub kind: u16,
    /// The name of the outermost `#[label]`led rule that it would start, or `NONE`.
    pub label: u16,
}

pub(crate) struct Probe<'a> {
    /// What a `#[when]` function says at the terminal with this index, if that can be known.
    pub ask: &'a mut dyn FnMut(u16, usize) -> Option<bool>,
    /// How many moves all its questions have taken.
    pub work: usize,
}

impl Probe<'_> {
    /// Calls `question` with a probe for which every function could say anything.
    pub fn without_functions<T>(question: impl FnOnce(&mut Probe<'_>) -> T) -> T {
        question(&mut Probe { ask: &mut |_, _| None, work: 0 })
    }

    /// Whether `driver` can take `terminals[next..]`, given the right terminals after them.
    pub fn allows(
        &mut self,
        driver: &Driver<Overlay<'_>>,
        terminals: &[Terminal],
        next: usize,
    ) -> bool {
        self.label_of_last(driver, terminals, next).is_some()
    }

    /// The tokens that could come after `terminals[next..]` and this gap.
    pub fn expected(
        &mut self,
        driver: &Driver<Overlay<'_>>,
        terminals: &[Terminal],
        next: usize,
        gap: u16,
    ) -> Vec<Expected> {
        let mut longer = [terminals, &[Terminal::default()]].concat();
        let mut expected = Vec::new();
        // A decision at hand can be large, so one copy of it is asked about all kinds.
        let mut deciding = driver.is_exploring().then(|| driver.clone());
        for kind in 0..driver.tables.header().significant {
            if next < terminals.len() || !driver.refuses(kind) {
                longer[terminals.len()] = Terminal { index: SUPPOSED, kind, fault: gap };
                let copy = deciding.as_mut().filter(|_| kind != kind::END);
                let label = copy.and_then(|copy| self.label_in_decision(copy, &longer[next..]));
                let label = label.unwrap_or_else(|| self.label_of_last(driver, &longer, next));
                expected.extend(label.map(|label| Expected { kind, label }));
            }
        }
        expected
    }

    /// What `label_of_last` gives, if one more step of the decision at hand tells.
    fn label_in_decision(
        &mut self,
        driver: &mut Driver<Overlay<'_>>,
        terminals: &[Terminal],
    ) -> Option<Option<u16>> {
        let (worked, _) = driver.decision_costs();
        let takes = driver.would_take_last(terminals);
        self.work += 1 + driver.decision_costs().0 - worked;
        Some(takes?.then_some(driver.explorer.as_ref()?.label))
    }

    fn label_of_last(
        &mut self,
        driver: &Driver<Overlay<'_>>,
        terminals: &[Terminal],
        next: usize,
    ) -> Option<u16> {
        let mut other_ways = Vec::new();
        let mut way = Some((driver.clone(), next));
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
                Stop::Accepted | Stop::TooDeep | Stop::TooComplex => return Some(NONE),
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
                    let at = (next + driver.ahead()).min(terminals.len() - 1);
                    let answer =
                        if terminals[at].index == SUPPOSED { None } else { (self.ask)(guard, at) };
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
