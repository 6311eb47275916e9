//! Tells of a repair in its error.

use alloc::format;
use alloc::string::String;

use super::commit::Made;
use super::input::Input;
use super::repair::Repair;
use crate::engine::lexer::Terminal;
use crate::engine::report::{Report, Wording};

pub(super) fn add(
    report: &mut Report,
    wording: &Wording<'_>,
    input: &Input<'_>,
    wrong: Terminal,
    repair: &Repair,
    made: &Made,
) {
    // The lexer knows better what is wrong inside a token.
    if report.hint.is_some() {
        return;
    }
    let is_at_error = repair.at == wrong.index as usize;
    let (kind, span) = (input.token(repair.at).kind, input.span(repair.at));
    let mut added = String::new();
    for (index, &token) in made.tokens.iter().enumerate() {
        // Where a whole rule is missing, its label says more than its shortest input does.
        let expected =
            report.expected.iter().find(|it| it.kind == token && index == 0 && is_at_error);
        added += if index == 0 { "" } else { " " };
        added += expected.map_or(wording.label(token), |&it| wording.label_of(it));
    }
    added += if made.has_more { " …" } else { "" };
    let removed = || wording.describe(kind, span.clone());
    let mut hint = match (repair.resumes - repair.at, made.tokens.len()) {
        (0, 1..) => format!("missing {added}"),
        (1, 0) => format!("remove {}", removed()),
        // A `#[when]` function can refuse a token that is then made up again.
        (1, 1) if made.tokens[0] != kind => {
            format!("replace {} with {added}", removed())
        }
        _ => String::new(),
    };
    if !hint.is_empty() && !is_at_error {
        let place = wording.place(span);
        hint += &format!(" at {}:{}", place.line, place.column);
    }
    if let Some(bracket) = &made.closed {
        let (opener, place) =
            (wording.describe(0, bracket.clone()), wording.place(bracket.clone()));
        hint += if hint.is_empty() { "" } else { "; " };
        hint += &format!("the {opener} at {}:{} is not closed", place.line, place.column);
        report.unclosed = Some(place);
    }
    report.hint = Some(hint).filter(|hint| !hint.is_empty());
}
