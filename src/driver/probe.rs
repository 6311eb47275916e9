//! Asks whether some input could go on like this, without changing the parser.
//!
//! Tables can only say which way is right for a valid input. Where a decision would read past
//! the words at hand, a probe tries every way, which makes errors and expected sets exact.

use alloc::vec::Vec;

use pgen_core::table::{NONE, kind};

use super::{Machine, Mark, Output, Overlay, SUPPOSED, Stop};
use crate::lexer::Word;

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

    fn mark(&mut self, word: Word, _: usize) -> Mark {
        Mark { token: word.index, node: word.fault.into() }
    }

    fn token(&mut self, _: Word, label: u16) {
        self.label = label;
    }

    fn node(&mut self, _: u16, _: Mark) {}

    fn retag(&mut self, word: Word) {
        self.retagged = Some(word.index);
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
    /// What a `#[when]` function says at the word with this index, if that can be known.
    pub ask: &'a mut dyn FnMut(u16, usize) -> Option<bool>,
    /// How many moves all its questions have taken.
    pub work: usize,
}

impl Probe<'_> {
    /// Calls `question` with a probe for which every function could say anything.
    pub fn without_functions<T>(question: impl FnOnce(&mut Probe<'_>) -> T) -> T {
        question(&mut Probe { ask: &mut |_, _| None, work: 0 })
    }

    /// Whether `machine` can take `words[next..]`, given the right words after them.
    pub fn allows(&mut self, machine: &Machine<Overlay<'_>>, words: &[Word], next: usize) -> bool {
        self.label_of_last(machine, words, next).is_some()
    }

    /// The tokens that could come after `words[next..]` and this gap.
    pub fn expected(
        &mut self,
        machine: &Machine<Overlay<'_>>,
        words: &[Word],
        next: usize,
        gap: u16,
    ) -> Vec<Expected> {
        let mut longer = [words, &[Word::default()]].concat();
        let mut expected = Vec::new();
        for kind in 0..machine.tables.header().significant {
            if next < words.len() || !machine.refuses(kind) {
                longer[words.len()] = Word { index: SUPPOSED, kind, fault: gap };
                let label = self.label_of_last(machine, &longer, next);
                expected.extend(label.map(|label| Expected { kind, label }));
            }
        }
        expected
    }

    fn label_of_last(
        &mut self,
        machine: &Machine<Overlay<'_>>,
        words: &[Word],
        next: usize,
    ) -> Option<u16> {
        let mut other_ways = Vec::new();
        let mut way = Some((machine.clone(), next));
        while let Some((mut machine, mut next)) = way.or_else(|| other_ways.pop()) {
            let mut out = Silent::default();
            machine.is_supposing = true;
            let (worked, size) = machine.decision_costs();
            let stop = machine.run(words, &mut next, &mut out);
            self.work += 1 + out.work + (machine.stack.own.len() + size) / 8;
            self.work += machine.decision_costs().0 - worked;
            way = None;
            match stop {
                // A soft keyword is expected only as a keyword.
                _ if out.retagged == Some(SUPPOSED) => {}
                // The end of input is there for as many ENDMARKERs as want it.
                Stop::Hungry if words.last().is_some_and(|last| last.kind == kind::END) => {
                    way = Some((machine, next - 1));
                }
                Stop::Hungry => return Some(out.label),
                Stop::Accepted | Stop::TooDeep | Stop::TooComplex => return Some(NONE),
                Stop::Ambiguous => way = Some((machine, next)),
                Stop::Undecided if machine.is_exploring() => {
                    return Some(machine.explorer.map_or(NONE, |explorer| explorer.label));
                }
                Stop::Failed => {}
                Stop::Undecided => {
                    for option in machine.options() {
                        let mut other = machine.clone();
                        other.choose(Some(option));
                        other_ways.push((other, next));
                    }
                }
                Stop::Asks(guard) => {
                    let at = (next + machine.ahead()).min(words.len() - 1);
                    let answer =
                        if words[at].index == SUPPOSED { None } else { (self.ask)(guard, at) };
                    if answer.is_none() {
                        let mut other = machine.clone();
                        other.answer(guard, false);
                        other_ways.push((other, next));
                    }
                    machine.answer(guard, answer.unwrap_or(true));
                    way = Some((machine, next));
                }
            }
        }
        None
    }
}
