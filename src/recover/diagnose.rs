//! Finds exactly where the input stops being valid, and what could have come there.

use alloc::vec::Vec;

use pgen_core::table::kind;

use super::scout::Scout;
use crate::driver::test::ANY_GAP;
use crate::driver::{Expected, Probe, Silent, Stop};
use crate::lexer::Word;

pub(super) struct Diagnosis {
    /// The first word that no valid input could have there.
    pub word: Word,
    pub expected: Vec<Expected>,
    /// Whether the block that it is in has had a wrongly indented line.
    pub block_is_bent: bool,
    pub is_reported: bool,
}

/// Follows `scout`, which fails at `failed`, word by word. A decision that read a wrong word may
/// have gone the wrong way, so the error can be a few words after the failure.
pub(super) fn first_wrong_word(mut scout: Scout<'_>, failed: Word, is_reported: bool) -> Diagnosis {
    let (mut next, mut known, mut block_is_bent) = (0, scout.reader.words.len(), false);
    loop {
        while known == scout.reader.words.len() {
            block_is_bent = scout.reader.layout.as_ref().is_some_and(|layout| layout.is_bent());
            scout.reader.read(scout.input, None);
        }
        let Scout { input, machine, reader } = &mut scout;
        let ask = &mut |guard, at| Some(reader.ask(input, guard, &reader.words[at..]));
        let mut probe = Probe { ask, work: 0 };
        let (word, words) = (reader.words[known], &reader.words[..=known]);
        let is_wrong = word.kind == kind::END
            || (word.index >= failed.index && !probe.allows(machine, words, next));
        if is_wrong {
            let mut expected = if is_reported {
                probe.expected(machine, &words[..known], next, gap_of(word))
            } else {
                Vec::new()
            };
            // A `#[when]` function has refused what another input might have here.
            expected.retain(|token| token.kind != word.kind);
            input.fuel.spend(probe.work);
            return Diagnosis { word, expected: end_last(expected), block_is_bent, is_reported };
        }
        input.fuel.spend(probe.work);
        known += 1;
        loop {
            match machine.run(words, &mut next, &mut Silent::default()) {
                Stop::Asks(guard) => reader.answer(input, machine, guard, next),
                Stop::Ambiguous => {}
                _ => break,
            }
        }
    }
}

/// The diagnosis for `word`, which is taken to be wrong although `scout` could go on.
pub(super) fn error_at(mut scout: Scout<'_>, word: Word) -> Diagnosis {
    scout.advance(word.index as usize);
    let mut probe = Probe { ask: &mut |_, _| None, work: 0 };
    let expected = end_last(probe.expected(&scout.machine, &scout.reader.words, 0, ANY_GAP));
    scout.input.fuel.spend(probe.work);
    Diagnosis { word, expected, block_is_bent: false, is_reported: true }
}

fn gap_of(word: Word) -> u16 {
    if word.kind == kind::INVALID { ANY_GAP } else { word.fault }
}

fn end_last(mut expected: Vec<Expected>) -> Vec<Expected> {
    if expected.first().is_some_and(|first| first.kind == kind::END) {
        let end = expected.remove(0);
        expected.push(end);
    }
    expected
}
