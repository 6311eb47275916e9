//! Tells of a repair in its error.

use alloc::string::String;
use core::fmt::Write;
use core::ops::Range;

use pgen_tables::{NONE, kind, purpose};

use super::parser::Made;
use super::repair::Repair;
use super::tokens::Tokens;
use crate::lexer::Terminal;
use crate::report::{Location, Report, Wording};

/// How many tokens back an operator is looked for.
const OPERAND_TOKENS: usize = 128;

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
    let mut hint = String::with_capacity(32);
    if let Some(earlier) = chained_operator(input, wrong) {
        let [own, other] =
            [wrong.index as usize, earlier].map(|it| wording.describe(0, input.span(it)));
        hint.extend([&*own, " does not chain with the ", &other]);
        add_place(&mut hint, &wording.place(input.span(earlier)));
        report.hint = Some(hint);
        return;
    }
    let is_at_error = repair.at == wrong.index as usize;
    let (kind, span) = (input.token(repair.at).kind, input.span(repair.at));
    let removed = || wording.describe(kind, span.clone());
    let tells_added = match (repair.resumes - repair.at, &made.tokens[..]) {
        (0, [_, ..]) => {
            hint += "missing";
            true
        }
        // The error for a mode that is not closed has no text to remove.
        (1, []) if kind == kind::INVALID && span.is_empty() => false,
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
        // Quoted texts read as they would be typed, and names as a list.
        let is_list = made.tokens.iter().any(|&it| !wording.label(it).starts_with('`'));
        let is_last = index + 1 == made.tokens.len() && !made.has_more;
        hint.extend([
            match index {
                1.. if is_list && is_last => " and ",
                1.. if is_list => ", ",
                _ => " ",
            },
            expected.map_or_else(|| wording.label(token), |&it| wording.label_of(it)),
        ]);
    }
    hint += if made.has_more && tells_added { " …" } else { "" };
    if !hint.is_empty() && !made.has_more {
        let replaced = if repair.resumes > repair.at { span.clone() } else { made.at..made.at };
        report.fix = edit(input, replaced.clone(), &made.tokens).map(|it| (replaced, it).into());
    }
    if !hint.is_empty() && !is_at_error {
        add_place(&mut hint, &wording.place(span));
    }
    if let Some(opener) = &made.closed {
        let place = wording.place(opener.clone());
        hint += if hint.is_empty() { "the " } else { "; the " };
        hint += &wording.describe(0, opener.clone());
        add_place(&mut hint, &place);
        hint += " is not closed";
        report.unclosed = Some(place.into());
    }
    report.hint = Some(hint).filter(|hint| !hint.is_empty());
}

/// If `wrong` is a `#[nonassoc]` operator right after an operand, the one before that operand.
fn chained_operator(input: &Tokens<'_>, wrong: Terminal) -> Option<usize> {
    let info = |index: usize| input.tables.token(input.token(index).kind);
    let before =
        (0..wrong.index as usize).rev().take(OPERAND_TOKENS).filter(|&it| !input.is_trivia(it));
    let mut depth = 0_usize;
    for (count, index) in
        before.enumerate().take_while(|_| input.tables.token(wrong.kind).is_nonassoc == 1)
    {
        match info(index) {
            token if token.purpose == purpose::CLOSER => depth += 1,
            token if token.closer != NONE => depth = depth.checked_sub(1)?,
            _ if depth > 0 => {}
            token if token.is_nonassoc == 1 => return (count > 0).then_some(index),
            token if token.purpose == purpose::SEPARATOR || input.is_line_end(index) => {
                return None;
            }
            token if count == 0 && token.purpose != purpose::OTHER => return None,
            _ => {}
        }
    }
    None
}

/// The text that puts `tokens` in the place of `span`, unless one of them has none of its own.
fn edit(input: &Tokens<'_>, span: Range<usize>, tokens: &[u16]) -> Option<String> {
    let (tables, bytes, mut edit) = (input.tables, input.bytes, String::new());
    let has_trivia = tables.tokens.count() > tables.header().significant.into();
    // Two words would become one.
    let part = |edit: &mut String, next: Option<char>| {
        let last = edit.chars().next_back().or(bytes.char_before(span.start));
        edit.extend(
            (has_trivia && [last, next].iter().all(|it| it.is_some_and(may_be_in_word)))
                .then_some(' '),
        );
    };
    for &token in tokens {
        let text = tables.name(Some(tables.token(token).text).filter(|&it| it != NONE)?);
        part(&mut edit, text.chars().next());
        edit += text;
    }
    part(&mut edit, bytes.char_at(span.end).map(|it| it.0));
    // A token that layout has made up has no text to remove, and a byte past ASCII is no string.
    let is_possible =
        !(span.is_empty() && edit.is_empty()) && (bytes.text.is_some() || edit.is_ascii());
    is_possible.then_some(edit)
}

/// A blank too many does no harm, and Unicode's tables would be linked into every program.
fn may_be_in_word(character: char) -> bool {
    !character.is_ascii() || character.is_ascii_alphanumeric() || character == '_'
}

fn add_place(hint: &mut String, place: &Location) {
    // Writing to a string cannot fail.
    _ = write!(hint, " at {}:{}", place.line, place.column);
}
