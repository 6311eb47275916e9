//! Finds exactly where the input stops being valid, and what could have come there.

use alloc::vec::Vec;

use pgen_tables::kind;

use super::trial::Trial;
use crate::driver::test::ANY_GAP;
use crate::driver::{Expected, Probe, Silent, Stop};
use crate::lexer::Terminal;

pub(super) struct Diagnosis {
    /// The first terminal that no valid input could have there.
    pub terminal: Terminal,
    pub expected: Vec<Expected>,
    /// Whether the block that it is in has had a wrongly indented line.
    pub block_is_bent: bool,
}

/// Follows `trial`, which fails at `failed`, and from there one terminal at a time. A decision that
/// read a wrong terminal may have gone the wrong way, so the error can be a few after the failure.
/// What is expected there is worked out only if the error `is_reported`.
pub(super) fn first_wrong_terminal(
    mut trial: Trial<'_>,
    failed: Terminal,
    is_reported: bool,
) -> Diagnosis {
    trial.advance(failed.index as usize);
    let (mut next, mut known, mut block_is_bent) = (0, trial.reader.terminals.len(), false);
    loop {
        while known == trial.reader.terminals.len() {
            block_is_bent = trial.reader.layout.as_ref().is_some_and(|layout| layout.is_bent());
            trial.reader.read(trial.input, None);
        }
        let Trial { input, driver, reader, .. } = &mut trial;
        let ask = &mut |guard, at| Some(reader.ask(input, guard, &reader.terminals[at..]));
        let mut probe = Probe::new(ask);
        let (terminal, terminals) = (reader.terminals[known], &reader.terminals[..=known]);
        let is_wrong = terminal.kind == kind::END
            || (terminal.index >= failed.index && !probe.allows(driver, terminals, next));
        if is_wrong {
            let mut expected = Vec::new();
            if is_reported {
                let plain = (next == known).then(|| driver.plainly_expected(&mut probe.work));
                expected = plain.flatten().unwrap_or_else(|| {
                    end_last(probe.expected(driver, &terminals[..known], next, gap_of(terminal)))
                });
            }
            // A `#[when]` function has refused what another input might have here.
            expected.retain(|token| token.kind != terminal.kind);
            input.fuel.spend(probe.work);
            return Diagnosis { terminal, expected, block_is_bent };
        }
        input.fuel.spend(probe.work);
        known += 1;
        loop {
            match driver.run(terminals, &mut next, &mut Silent::default()) {
                Stop::Asks(guard) => reader.answer(input, driver, guard, next),
                Stop::Ambiguous => {}
                _ => break,
            }
        }
    }
}

/// The diagnosis for `terminal`, which is taken to be wrong although `trial` could go on.
pub(super) fn error_at(mut trial: Trial<'_>, terminal: Terminal) -> Diagnosis {
    trial.advance(terminal.index as usize);
    let ask = &mut |_, _| None;
    let mut probe = Probe::new(ask);
    let expected = end_last(probe.expected(&trial.driver, &trial.reader.terminals, 0, ANY_GAP));
    trial.input.fuel.spend(probe.work);
    Diagnosis { terminal, expected, block_is_bent: false }
}

fn gap_of(terminal: Terminal) -> u16 {
    if terminal.kind == kind::INVALID { ANY_GAP } else { terminal.fault }
}

fn end_last(mut expected: Vec<Expected>) -> Vec<Expected> {
    if expected.first().is_some_and(|first| first.kind == kind::END) {
        let end = expected.remove(0);
        expected.push(end);
    }
    expected
}
