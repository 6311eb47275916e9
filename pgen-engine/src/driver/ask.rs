//! Answers the questions that the tables leave to the text.

use core::ops::Range;

use pgen_tables::kind;

use crate::language::{Coming, Language};
use crate::lexer::{can_be_name, looks_ahead};

/// The answer to what the driver has asked: a function's, or how a soft keyword is spelt.
/// `coming` gives the kinds and spans of the terminals from there on.
pub fn ask(
    language: &Language,
    question: u16,
    text: &str,
    coming: &mut dyn FnMut() -> Option<(u16, Range<usize>)>,
) -> bool {
    let mut has_ended = false;
    let next = &mut || {
        let terminal =
            if has_ended { None } else { coming() }.filter(|terminal| terminal.0 != kind::END);
        has_ended = terminal.is_none();
        terminal
    };
    let Some(index) = usize::from(question).checked_sub(language.guards.len()) else {
        return language.guards[usize::from(question)](Coming { text, next });
    };
    let (tables, spelling) = (&language.tables, language.tables.spellings.get(index));
    let Some((_, span)) = next() else { return false };
    if span.end == text.len() && looks_ahead(tables, text, span.clone()) {
        // A push parser's text may yet go on. To ask for more than it has makes it wait.
        while next().is_some() {}
    }
    can_be_name(tables, spelling.keyword, spelling.name, text, span)
}
