//! The first error, which is the same for `parse` and `recover` because both get it here.
//!
//! Nothing here reads far past the error, so its cost follows the error's place.

use pgen_tables::kind;

use super::diagnose;
use super::hint;
use super::parser::Parser;
use super::reader::Reader;
use super::repair::Repair;
use super::search::{NEAR, Search};
use super::tokens::Tokens;
use super::trial::{Reach, Trial};
use super::{blocks, brackets};
use crate::driver::{Consumer, Exact, Refusal};
use crate::lexer::Terminal;
use crate::report::{Report, Wording};
use crate::run::Run;

pub(super) struct First {
    pub report: Report,
    /// The terminal that cannot come where it is, unless the error is of another sort.
    pub wrong: Option<Terminal>,
    /// Whether its hint closes a block, which may be long before its place.
    pub closes_block: bool,
}

/// The error with no hint.
pub(super) fn found(input: &Tokens<'_>, run: &Run, refusal: &Refusal) -> First {
    let mut driver = run.driver();
    driver.may_predict = !refusal.is_undecided;
    let mut trial = Trial::new(input, &driver, Reader::new(input));
    trial.advance(index_of(&trial, refusal));
    found_from(&|| trial.clone())
}

/// The error with its hint, and the parser that has made the repair, if one was found.
pub(super) fn repaired<'a, 'c>(
    input: &'a Tokens<'a>,
    run: &Run,
    refusal: Refusal,
    consumer: &'c mut dyn Consumer,
) -> (First, Option<Parser<'a, 'c>>) {
    let mut parser = Parser::new(input, run, consumer);
    parser.driver.may_predict = !refusal.is_undecided;
    let closing = closed_block(&mut parser, &refusal);
    let refused = index_of(&parser.trial(), &refusal);
    let unclosed = brackets::likely_ends(input, refused + NEAR);
    if closing.is_none() {
        parser.approach(unclosed.last().map_or(refused, |&end| end.min(refused)));
    }
    let known = refusal.exact.and_then(|exact| known(input, exact));
    let mut first = known.unwrap_or_else(|| found_from(&|| parser.trial()));
    first.closes_block = closing.is_some();
    let Some(wrong) = first.wrong else { return (first, None) };

    let (at, search) = (wrong.index as usize, Search::near(input, wrong.index as usize));
    let mut line_ends = unclosed.iter().rev().take_while(|&&end| input.gap_before(end) <= at);
    let repair = line_ends
        .find_map(|&end| search.closing_repair(&mut parser, end, at))
        .or(closing)
        .or_else(|| {
            parser.approach(at);
            search.repair(&mut parser, wrong, false)
        });
    let Some(repair) = repair else { return (first, None) };
    let (wording, made) = (Wording::new(input.tables, input.text), parser.repair(&repair));
    hint::add(&mut first.report, &wording, input, wrong, &repair, &made);
    (first, Some(parser))
}

/// The repair for a block that seems to be left open before the token of `refusal`.
fn closed_block(parser: &mut Parser<'_, '_>, refusal: &Refusal) -> Option<Repair> {
    let input = parser.input();
    if input.tables.header().indent == 1 {
        return None;
    }
    // At the end of input any block may be the cause, so the parser stays at the start.
    if refusal.offset < input.bytes.end() {
        parser.approach(blocks::earliest_cause(input, index_of(&parser.trial(), refusal)));
    }
    let (Reach::Failed(failed), guesses) = blocks::scout(parser) else { return None };
    guesses.repair(parser, failed.index as usize)
}

/// The token that a parse from `start` has stopped at. If the tokens depend on the parser, it takes
/// a parse to cut them.
fn index_of(start: &Trial<'_>, refusal: &Refusal) -> usize {
    if start.input.cut_before(start.input.bytes.end().min(refusal.offset + 1)).is_some() {
        start.clone().advance(usize::MAX);
    }
    start.input.index_at(refusal.offset)
}

/// The wrong token that the driver was sure of, if its span says which of the input's it is.
fn known(input: &Tokens<'_>, Exact { token, span, expected }: Exact) -> Option<First> {
    let index = match token.kind {
        kind::END => input.clamp(usize::MAX),
        _ if span.is_empty() => return None,
        _ => input.index_at(span.end),
    };
    let wrong = Terminal::new(token.kind, index);
    let report = Wording::new(input.tables, input.text).unexpected(token, span, expected?);
    Some(First { report, wrong: Some(wrong), closes_block: false })
}

/// The first error after a `trial`. It makes one at a time, since each copies the decision at hand.
fn found_from<'a>(trial: &dyn Fn() -> Trial<'a>) -> First {
    let mut ahead = trial();
    let (input, max_depth) = (ahead.input, ahead.driver.max_depth);
    let wording = Wording::new(input.tables, input.text);
    let report = match (ahead.advance(usize::MAX), ahead.doubt) {
        (Reach::Failed(failed), _) => {
            drop(ahead);
            let error = diagnose::first_wrong_terminal(trial(), failed, true);
            let wrong = error.terminal;
            return First {
                report: error.report(&wording, input),
                wrong: Some(wrong),
                closes_block: false,
            };
        }
        (Reach::Stopped(terminal, stop), _) => {
            wording.stopped(stop, input.token_of(terminal), input.span_of(terminal), max_depth)
        }
        (_, Some((terminal, doubt))) => wording.ambiguous(input.span_of(terminal), doubt),
        // Only a `#[scan]` or `#[when]` function that changes its mind lets a second try succeed.
        (_, None) => Report::unsteady(),
    };
    First { report, wrong: None, closes_block: false }
}
