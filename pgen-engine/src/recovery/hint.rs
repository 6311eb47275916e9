//! Tells of a repair in its error.

use alloc::string::String;
use core::fmt::Write;

use super::parser::Made;
use super::repair::Repair;
use super::tokens::Tokens;
use crate::lexer::Terminal;
use crate::report::{Location, Report, Wording};

pub(super) fn add(
    report: &mut Report,
    wording: &Wording<'_>,
    input: &Tokens<'_>,
    wrong: Terminal,
    repair: &Repair,
    made: &Made,
) {
    // The lexer knows better what is wrong inside a token.
    if report.hint.is_some() {
        return;
    }
    let mut hint = String::with_capacity(64);
    let is_at_error = repair.at == wrong.index as usize;
    let (kind, span) = (input.token(repair.at).kind, input.span(repair.at));
    let removed = || wording.describe(kind, span.clone());
    let tells_added = match (repair.resumes - repair.at, &made.tokens[..]) {
        (0, [_, ..]) => {
            hint += "missing";
            true
        }
        (1, []) => {
            hint.extend(["remove ", &removed()]);
            false
        }
        // A `#[when]` function can refuse a token that is then made up again.
        (1, &[added]) if added != kind => {
            hint.extend(["replace ", &removed(), " with"]);
            true
        }
        _ => false,
    };
    for (index, &token) in made.tokens.iter().enumerate().filter(|_| tells_added) {
        // Where a whole rule is missing, its label says more than its shortest input does.
        let expected =
            report.expected.iter().find(|it| it.kind == token && index == 0 && is_at_error);
        hint.extend([
            " ",
            expected.map_or_else(|| wording.label(token), |&it| wording.label_of(it)),
        ]);
    }
    hint += if made.has_more && tells_added { " …" } else { "" };
    if !hint.is_empty() && !is_at_error {
        add_place(&mut hint, &wording.place(span));
    }
    if let Some(opener) = &made.closed {
        let place = wording.place(opener.clone());
        hint += if hint.is_empty() { "the " } else { "; the " };
        hint += &wording.describe(0, opener.clone());
        add_place(&mut hint, &place);
        hint += " is not closed";
        report.unclosed = Some(place);
    }
    report.hint = Some(hint).filter(|hint| !hint.is_empty());
}

fn add_place(hint: &mut String, place: &Location) {
    // Writing to a string cannot fail.
    _ = write!(hint, " at {}:{}", place.line, place.column);
}
