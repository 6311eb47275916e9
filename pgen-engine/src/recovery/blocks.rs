//! Guesses from the indentation where a node that was left open was meant to end, in a grammar without
//! `indent`. It goes by the parser's stack, so it does not matter which tokens delimit the node.
//!
//! ```text
//! 1  function f()      This is open at the end of input. The first line that is indented no further is 4.
//! 2    if a then       This has taken line 4, which is left of it. So it is the one that lacks an `end`,
//! 3    b()             and it was meant to end before this line, which is indented no further than it.
//! 4  end
//! ```
//!
//! A guess becomes a repair only if a trial gets past the error with it.

use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::purpose;

use super::parser::{Parser, UNDECIDED_TERMINALS};
use super::repair::{Insertion, Repair};
use super::tokens::Tokens;
use super::trial::{Reach, Trial};
use crate::driver::{Planner, Stack};
use crate::lexer::{indentation, is_line_end};

/// How many frames down the stack a line is compared with, and how many of a node's lines could end it.
const REACH: usize = 8;
/// The most moves that closing takes.
const MOST_STEPS: usize = 256;
/// How many tokens after the error must parse for a guess to be taken at once.
const PROOF: usize = 32;
/// A node that starts further into its line than this says nothing by its indentation.
const LONGEST_LINE: usize = 512;

/// A line that is not blank, or a node with the line that it starts on.
#[derive(Clone, Copy, PartialEq)]
struct Indented {
    /// The offset of its first character.
    start: usize,
    width: u32,
}

/// A place where open nodes may have been meant to end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Guess {
    /// The offset of the token after it.
    start: usize,
    /// The least indentation of those nodes.
    width: u32,
    /// Whether a closer that is out of line supports it.
    is_supported: bool,
}

/// They are in the order of their places.
#[derive(Default)]
pub(super) struct Guesses(Vec<Guess>);

/// The token from which on it is worth looking for a block that has led to an error near the token `refused`.
/// At the end of input that is any. Otherwise it is one of the last two that are indented like the error's line.
pub(super) fn earliest_cause(input: &Tokens<'_>, refused: usize) -> usize {
    let next = input.tokens_after(refused, 1);
    if input.is_end(next) {
        return 0;
    }
    let end = input.span(next).start;
    let Some(own) = line_of(input, end) else { return refused };
    let line_ends = input.bytes.get(0..end).iter().enumerate().rev().filter(|it| is_line_end(it.1));
    let lines = line_ends.filter_map(|(at, _)| line_after(input, at));
    let (mut blocks, mut is_inside) = (0, false);
    for (count, line) in lines.filter(|&line| first_token(input, line).is_some()).enumerate() {
        blocks += usize::from(is_inside && line.width <= own.width);
        is_inside = line.width > own.width;
        if count >= REACH && !is_inside && (blocks >= 2 || line.width < own.width) {
            return input.index_at(line.start + 1);
        }
    }
    0
}

/// Runs a trial from `parser` to the next error, and watches the indentation on the way.
pub(super) fn scout(parser: &Parser<'_, '_>) -> (Reach, Guesses) {
    let mut trial = parser.trial();
    let input = trial.input;
    if !input.fuel.is_ample(parser.position()) {
        return (trial.advance(usize::MAX), Guesses::default());
    }
    // Where a trial pauses, a `#[when]` function reads on in the list, which must have been cut by then.
    let has_functions = !input.language.guards.is_empty() && input.cut_count().is_some();
    let unpaused = has_functions.then(|| parser.trial().advance(usize::MAX));
    let start = input.span(parser.position()).start;
    let mut scout = Scout { parser, input, start, overtaken: Vec::new(), guesses: Vec::new() };
    let (reach, is_indented) = scout.advance(&mut trial);
    let reach = unpaused.unwrap_or(reach);
    if let Reach::Failed(failed) = reach {
        let (at, nodes) = (failed.index as usize, scout.unfinished(trial).into_iter());
        let end = input.span(at).start + 1;
        let nodes = nodes.filter(|node| is_indented || node.width > 0);
        for node in nodes.take_while(|_| input.fuel.is_ample(at)) {
            scout.guess(node, end, 0);
        }
        scout.guess_at_quotes(at);
    }
    (reach, Guesses(scout.guesses))
}

struct Scout<'s, 'a, 'c> {
    parser: &'s Parser<'a, 'c>,
    input: &'s Tokens<'s>,
    /// The offset that the parser has come to. No repair can be made before it.
    start: usize,
    /// The start of each line that has gone to a node which is indented further, with that node.
    overtaken: Vec<(usize, Indented)>,
    guesses: Vec<Guess>,
}

impl Scout<'_, '_, '_> {
    /// Takes `trial` as far as it goes, and says whether any line was left of the one before it.
    fn advance(&mut self, trial: &mut Trial<'_>) -> (Reach, bool) {
        let input = self.input;
        let mut widest = line_of(input, self.start).map_or(0, |line| line.width);
        let (mut from, mut is_indented) = (self.start, false);
        // The text is searched in ever larger pieces, since the error may be near.
        while from < input.bytes.end() {
            let until = input.bytes.end().min(from + (from - self.start).max(256));
            for line in lines(input, from..until) {
                if line.width >= widest {
                    widest = line.width;
                    continue;
                }
                is_indented = true;
                match self.take_first_token(trial, line) {
                    Ok(true) => widest = line.width,
                    Ok(false) => {}
                    Err(reach) => return (reach, is_indented),
                }
            }
            match trial.advance_to_offset(until) {
                Reach::Paused => from = until,
                reach => return (reach, is_indented),
            }
        }
        (trial.advance(usize::MAX), is_indented)
    }

    /// Keeps the guesses in order. They are few, and a sort would link several kilobytes of code.
    fn add(&mut self, start: usize, width: u32, is_supported: bool) {
        let guess = Guess { start, width, is_supported };
        if let Err(index) = self.guesses.binary_search(&guess) {
            self.guesses.insert(index, guess);
        }
    }

    /// Notes which node takes the first token of `line`. Says whether the line starts with a token.
    fn take_first_token(&mut self, trial: &mut Trial<'_>, line: Indented) -> Result<bool, Reach> {
        let paused = |reach| if let Reach::Paused = reach { Ok(()) } else { Err(reach) };
        paused(trial.advance_to_offset(line.start + 1))?;
        let Some(first) = first_token(self.input, line) else { return Ok(false) };
        paused(trial.advance(first + 1))?;
        let open = (0..REACH).map_while(|above| self.parser.start_of_node(trial, above));
        let nodes =
            open.filter(|&start| start < line.start).map_while(|it| node_at(self.input, it));
        // A node that starts on a continuation line counts as indented like the statement around it.
        let node = nodes
            .take_while(|node| node.width > line.width)
            .reduce(|inner, outer| Indented { width: inner.width.min(outer.width), ..inner });
        self.overtaken.extend(node.map(|node| (line.start, node)));
        Ok(true)
    }

    /// The nodes that need more tokens where `trial` has failed.
    fn unfinished(&self, mut trial: Trial<'_>) -> Vec<Indented> {
        let end = self.input.span(trial.reader.at).start;
        trial.driver.give_up_terminal();
        let (mut planner, mut nodes) = (Planner::default(), Vec::new());
        for _ in 0..MOST_STEPS {
            match trial.follow(&mut planner) {
                Some(Some(_)) => nodes.extend(innermost_before(self.parser, &trial, end)),
                Some(None) => {}
                None => break,
            }
            nodes.dedup();
        }
        nodes
    }

    /// Adds the places before `end` where `node`, or one that has taken its closer, may have been meant to end.
    fn guess(&mut self, node: Indented, end: usize, depth: usize) {
        let input = self.input;
        let later = lines(input, node.start.max(self.start)..end);
        let outside = later.filter(|line| line.width <= node.width);
        let firsts = outside.filter_map(|line| Some((line, first_token(input, line)?)));
        for (line, first) in firsts.take(REACH) {
            let overtaken = self.overtaken.binary_search_by_key(&line.start, |it| it.0);
            if let Some(inner) = overtaken.ok().map(|at| self.overtaken[at].1)
                && line.width == node.width
                && depth < REACH
            {
                self.guess(inner, line.start, depth + 1);
                self.add(line.start, inner.width, true);
            }
            // A closer that lines up with the node ends a part of it, as in `} else {`.
            let is_closer = input.tables.token(input.token(first).kind).purpose == purpose::CLOSER;
            if line.width < node.width || !is_closer {
                self.add(line.start, node.width, depth > 0);
            }
            if line.width < node.width || !input.fuel.is_ample(first) {
                break;
            }
        }
    }

    /// Adds the places before the token `error` where contextual text runs on into a line that is indented
    /// no further. A quote that is left open there has turned all later text inside out.
    fn guess_at_quotes(&mut self, error: usize) {
        let input = self.input;
        let is_contextual = |&index: &usize| input.tables.is_contextual(input.token(index).kind);
        let tokens =
            (self.parser.position()..error).take_while(|_| input.tables.has_contextual_tokens());
        let guesses = tokens.filter(is_contextual).filter_map(|index| {
            let span = input.span(index);
            let (next, own) = (lines(input, span.clone()).next()?, node_at(input, span.start)?);
            (next.width <= own.width).then_some(own)
        });
        guesses.take(REACH).for_each(|text| self.add(text.start, text.width, false));
    }
}

impl Guesses {
    /// Takes `parser` near the first place where closing nodes mends the error at the token `error`.
    pub fn repair(&self, parser: &mut Parser<'_, '_>, error: usize) -> Option<Repair> {
        // No repair comes before the first guess, so no trial need go that way.
        parser.approach(parser.input().index_at(self.0.first()?.start + 1).min(error));
        let repair = self.best(parser, error)?;
        parser.approach(repair.at);
        Some(repair)
    }

    fn best(&self, parser: &Parser<'_, '_>, error: usize) -> Option<Repair> {
        let mut sweep = parser.trial();
        let (input, mut partial) = (sweep.input, None);
        for &guess in self.0.iter().take_while(|_| input.fuel.is_ample(error)) {
            let at = input.index_at(guess.start + 1);
            let gap = input.gap_before(at);
            let is_there = sweep.reader.at <= gap && matches!(sweep.advance(gap), Reach::Paused);
            if !is_there || sweep.reader.terminals.len() > UNDECIDED_TERMINALS {
                continue;
            }
            // The most tokens come first, since fewer may leave a node open that only the end shows.
            for (steps, mut trial) in closings(parser, sweep.clone(), guess).into_iter().rev() {
                let repair = Repair::new(at, Insertion::Steps(steps), at);
                let repair = Some(Repair { closes_brackets: true, ..repair });
                match trial.advance(input.tokens_after(error, PROOF) + 1) {
                    Reach::Paused | Reach::Accepted => return repair,
                    Reach::Failed(next)
                        if is_another_error(input, guess, error, next.index as usize) =>
                    {
                        partial = partial.or(repair);
                    }
                    _ => {}
                }
            }
        }
        partial
    }
}

/// Whether failing at the token `next`, soon after the `error` that `guess` is for, need not be its fault.
/// At the end of input, several nodes may have been left open at different places.
fn is_another_error(input: &Tokens<'_>, guess: Guess, error: usize, next: usize) -> bool {
    match input.is_end(error) {
        true => input.is_end(next),
        false => guess.is_supported && next > input.tokens_after(error, 1),
    }
}

/// A trial after each token that finishing the nodes of `guess` makes up where `trial` stands, with the steps.
fn closings<'t>(
    parser: &Parser<'_, '_>,
    mut trial: Trial<'t>,
    guess: Guess,
) -> Vec<(usize, Trial<'t>)> {
    let gap = trial.reader.at;
    let end = trial.input.span(gap).start;
    if !trial.settle(gap) {
        return Vec::new();
    }
    let is_meant = |(_, trial): &(usize, Trial<'_>)| {
        innermost_before(parser, trial, end).is_some_and(|node| node.width >= guess.width)
    };
    trial.completions(MOST_STEPS).take_while(is_meant).collect()
}

/// The innermost of the open nodes that start before `end`, and so are not made up.
#[inline(never)]
fn innermost_before(parser: &Parser<'_, '_>, trial: &Trial<'_>, end: usize) -> Option<Indented> {
    let frames = 0..trial.driver.stack.height().min(MOST_STEPS);
    let start =
        frames.map_while(|above| parser.start_of_node(trial, above)).find(|&it| it < end)?;
    node_at(trial.input, start)
}

fn node_at(input: &Tokens<'_>, start: usize) -> Option<Indented> {
    Some(Indented { start, ..line_of(input, start)? })
}

#[inline(never)]
fn line_of(input: &Tokens<'_>, offset: usize) -> Option<Indented> {
    let from = offset.saturating_sub(LONGEST_LINE);
    let line_end = input.bytes.get(from..offset).iter().rposition(is_line_end);
    let start = line_end.map(|at| from + at + 1).or((from == 0).then_some(0))?;
    Some(line_from(input, start))
}

#[inline(never)]
fn line_from(input: &Tokens<'_>, start: usize) -> Indented {
    let blanks = input.bytes.rest(start).iter().take_while(|it| matches!(it, b' ' | b'\t')).count();
    Indented { start: start + blanks, width: indentation(&input.bytes, start).width }
}

/// The lines that are not blank, and follow a line end in `range`.
fn lines<'t>(input: &'t Tokens<'_>, range: Range<usize>) -> impl Iterator<Item = Indented> + 't {
    let end = range.end.min(input.bytes.end());
    let bytes = input.bytes.get(range.start.min(end)..end);
    input.fuel.spend(bytes.len() / 32);
    let line_ends = (range.start..).zip(bytes).filter(|it| is_line_end(it.1));
    line_ends.filter_map(|(at, _)| line_after(input, at))
}

/// The line after the line end at `offset`, unless it is blank.
fn line_after(input: &Tokens<'_>, offset: usize) -> Option<Indented> {
    let line = line_from(input, offset + 1);
    input.bytes.byte_at(line.start).is_some_and(|it| !is_line_end(&it)).then_some(line)
}

/// The significant token that `line` starts with, unless that is inside a token or a comment.
#[inline(never)]
fn first_token(input: &Tokens<'_>, line: Indented) -> Option<usize> {
    let index = input.index_at(line.start + 1);
    (input.span(index).start == line.start && !input.is_trivia(index)).then_some(index)
}
