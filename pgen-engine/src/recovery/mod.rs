//! What is wrong with an input that was refused, and how to parse on. It needs no annotations.
//!
//! A mistake is mended by a [`Repair`](repair::Repair): put something in before one token, and skip
//! up to another. Two sorts of driver read one list of tokens. The [`Parser`](parser::Parser)
//! feeds the output and cannot go back, so it waits shortly before the error. A
//! [`Trial`](trial::Trial) is a cheap copy of it that builds nothing, and finds out how far parsing
//! gets.
//!
//! ```text
//! list: "[" [item ("," item)*] "]";        [ [ a , b , [ c ] ; d ]
//!                                                            ^ the first wrong token
//!   repair                its trial
//!   insert "," or "]"     fails at ";" again
//!   delete ";"            fails at "d"
//!   replace ";" by ","    fails at the end: one "[" is open           <- gets furthest, and wins
//!   replace ";" by "]"    fails at "d"
//! ```
//!
//! The parser makes the repair that wins, the error gets it as its hint, and a trial runs on to the
//! next error. All work is counted against [`Fuel`](fuel::Fuel), which the input's tokens pay for.
//! So the result depends on nothing but the input, and the time is linear in it.
//!
//! | Module | Job |
//! |---|---|
//! | `tokens`, `reader` | The tokens, and a place among them. |
//! | `trial`, `parser` | Parsing on: to see how far it goes, and for good. |
//! | `diagnose` | The exact place of an error, and the tokens that could have come there. |
//! | `search`, `race` | Which repairs there are, and which of them wins. |
//! | `census`, `brackets`, `blocks`, `indents` | Guesses at what was meant. |
//! | `hint`, `openers` | A repair in words. |
//! | `first`, `all` | All that in order: for the first error, and for every one. |
//! | `complete` | The same up to a cursor, and what could come there. |

mod all;
mod blocks;
mod brackets;
mod census;
mod complete;
mod diagnose;
mod first;
mod fuel;
mod hint;
mod indents;
mod openers;
mod parser;
mod race;
mod reader;
mod repair;
mod search;
mod tokens;
mod trial;

use alloc::vec::Vec;

use crate::driver::{Refusal, Silent};
use crate::lexer::{Fault, Input, StoredToken};
use crate::report::{Report, Reports, Wording};
use crate::run::{Run, Text};
use crate::store::{Builder, Store};
pub use complete::{Candidate, complete};
use tokens::{Tokens, lexer};

/// The first error, from a second parse, with no search for a repair.
pub fn bare_error(run: &Run, text: Text<'_, '_>, refusal: Refusal) -> Report {
    let first = first::found(&Tokens::new(run, text, &lexer(run, text)), run, &refusal);
    Report { hint: None, ..first.report }
}

/// The first error, with its hint.
pub fn hinted_error(run: &Run, text: Text<'_, '_>, refusal: Refusal) -> Report {
    let (fill, silent) = (lexer(run, text), &mut Silent::default());
    first::repaired(&Tokens::new(run, text, &fill), run, refusal, silent).0.report
}

/// The tree and all errors, unless the tree would be too large.
pub fn recover<'s>(
    run: &Run,
    text: Text<'_, 's>,
    refusal: Refusal,
) -> Option<(Store<'s>, Reports)> {
    let fill = lexer(run, text);
    let (input, mut builder) = (Tokens::new(run, text, &fill), Builder::new(text.input.end()));
    let (first, parser) = first::repaired(&input, run, refusal, &mut builder);
    // Most wrong inputs have one mistake. Then no trial need run ahead of the parser.
    if let Some(tokens) = parser.and_then(|mut it| it.completes().then(|| it.finish())) {
        let reports = with_unread_rest(&input, alloc::vec![first.report.into()]);
        return Some((builder.finish(input.tables, text.input, tokens), reports));
    }
    builder = Builder::new(text.input.end());
    let (parser, mut reports) = all::repaired(&input, run, first.wrong.is_some(), &mut builder);
    // It has met the first error again, but may have seen more of the input than `parse` does.
    let same_place = reports.iter().position(|it| it.place == first.report.place);
    let again = same_place.filter(|_| !first.closes_block).unwrap_or(0);
    reports.drain(again..reports.len().min(again + 1));
    reports.insert(0, first.report.into());
    let tokens = parser.has_room().then(|| parser.finish())?;
    Some((builder.finish(input.tables, text.input, tokens), with_unread_rest(&input, reports)))
}

/// Where the lexer has given up, that is reported even if a repair has skipped its token.
fn with_unread_rest(input: &Tokens<'_>, mut reports: Reports) -> Reports {
    let Some(start) = input.unread_rest() else { return reports };
    let span = start..input.bytes.end();
    // What seems to be missing at the end may well be in the unread text.
    reports.retain(|report| report.place.span.start < span.start);
    let token = StoredToken::invalid(Fault::GaveUp, span.end);
    reports.push(Wording::new(input.tables, input.text).unexpected(token, span, Vec::new()).into());
    reports
}

/// The tree of no text at all, which stands in for one that is too large.
pub fn empty_tree(run: &Run) -> Store<'static> {
    let (text, mut builder) = (
        Text { tokens: Some(&[]), ..Text::new(Input::of_kept(&run.language.tables, &[])) },
        Builder::new(0),
    );
    let fill = lexer(run, text);
    let tokens = parser::Parser::new(&Tokens::new(run, text, &fill), run, &mut builder).finish();
    builder.finish(&run.language.tables, text.input, tokens)
}
