//! Finds exactly where the input stops being valid, and what could have come there.

use alloc::vec::Vec;

use pgen_tables::{gap, kind};

use super::tokens::Tokens;
use super::trial::Trial;
use crate::driver::test::ANY_GAP;
use crate::driver::{Expected, Probe, Stop};
use crate::lexer::Terminal;
use crate::report::{Report, Wording};

pub(super) struct Diagnosis {
    /// The first terminal that no valid input could have there.
    pub terminal: Terminal,
    pub expected: Vec<Expected>,
    /// Whether the block that it is in has had a wrongly indented line.
    pub block_is_bent: bool,
    /// The gap after which the terminal would fit, if there is one.
    wanted_gap: Option<u8>,
}

impl Diagnosis {
    pub fn report(self, wording: &Wording<'_>, input: &Tokens<'_>) -> Report {
        let (token, span) = (input.token_of(self.terminal), input.span_of(self.terminal));
        let mut report = wording.unexpected(token, span.clone(), self.expected);
        if let Some(wanted) = self.wanted_gap {
            wording.blame_gap(&mut report, token.kind, span, [self.terminal.gap, wanted]);
        }
        report
    }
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
    let (mut known, mut block_is_bent) = (trial.reader.terminals.len(), false);
    loop {
        while known == trial.reader.terminals.len() {
            block_is_bent = trial.reader.layout.as_ref().is_some_and(|layout| layout.is_bent());
            trial.reader.read(trial.input, trial.reader.at + 1, &mut trial.driver, None);
        }
        let Trial { input, driver, reader, .. } = &trial;
        let ask = &mut |question, at| reader.ask(input, question, at, 0);
        let (mut probe, terminal) = (Probe::new(driver, ask), reader.terminals[known]);
        let is_wrong = terminal.kind == kind::END
            || terminal.index >= failed.index
                && probe.takes(&reader.terminals[..=known], None) == Err(Stop::Failed);
        let (mut expected, mut wanted_gap) = (Vec::new(), None);
        if is_wrong && is_reported {
            let gap = if terminal.kind == kind::INVALID { ANY_GAP } else { terminal.gap };
            expected = probe.expected(&reader.terminals[..known], gap);
            // A `#[when]` function has refused what another input might have here.
            expected.retain(|token| token.kind != terminal.kind);
            let has_text = !input.span_of(terminal).is_empty() && terminal.kind != kind::INVALID;
            let gaps =
                [gap::SPACE, gap::NONE, gap::NEWLINE].into_iter().filter(|&it| it != terminal.gap);
            wanted_gap = gaps.take_while(|_| input.tables.tests_gaps() && has_text).find(|&gap| {
                probe.takes(&reader.terminals[..known], Some(Terminal { gap, ..terminal })).is_ok()
            });
        }
        input.fuel.spend(probe.work);
        if is_wrong {
            return Diagnosis { terminal, expected, block_is_bent, wanted_gap };
        }
        known += 1;
        trial.take(0, &mut known);
    }
}

/// The diagnosis for `terminal`, which is taken to be wrong although `trial` could go on.
pub(super) fn error_at(mut trial: Trial<'_>, terminal: Terminal) -> Diagnosis {
    trial.advance(terminal.index as usize);
    let ask = &mut |_, _| None;
    let mut probe = Probe::new(&trial.driver, ask);
    let expected = probe.expected(&trial.reader.terminals, ANY_GAP);
    trial.input.fuel.spend(probe.work);
    Diagnosis { terminal, expected, block_is_bent: false, wanted_gap: None }
}
