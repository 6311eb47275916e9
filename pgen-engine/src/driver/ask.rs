//! Answers the questions that the tables leave to the text.

use core::ops::Range;

use pgen_tables::kind;

use crate::functions::Coming;
use crate::lexer::{Input, Language, can_be_name, looks_ahead};

/// The answer to what the driver has asked: a function's, or how a soft keyword is spelt.
/// `coming` gives the kinds and spans of the terminals from there on. There is no answer yet if it
/// runs out before the end of input.
pub fn ask(
    language: &Language,
    question: u16,
    input: &Input<'_>,
    coming: &mut dyn Iterator<Item = (u16, Range<usize>)>,
) -> Option<bool> {
    let mut coming = core::iter::once(coming.next()?).chain(coming);
    let (mut has_ended, mut has_run_out) = (false, false);
    let next = &mut || {
        let terminal = if has_ended { return None } else { coming.next() };
        has_run_out = terminal.is_none();
        let terminal = terminal.filter(|terminal| terminal.0 != kind::END);
        has_ended = terminal.is_none();
        terminal
    };
    let answer = match usize::from(question).checked_sub(language.guards.len()) {
        None => language.guards[usize::from(question)](Coming { text: *input, next }),
        Some(index) => next().is_some_and(|(_, span)| {
            let (tables, spelling) = (&language.tables, language.tables.spellings.get(index));
            if span.end == input.end() && looks_ahead(tables, input, span.clone()) {
                // A push parser's text may yet go on. To ask for more than it has makes it wait.
                while next().is_some() {}
            }
            can_be_name(tables, spelling.keyword, spelling.name, input, span)
        }),
    };
    (!has_run_out).then_some(answer)
}
