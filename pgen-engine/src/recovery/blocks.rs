//! Guesses from the indentation which brackets are left open, in a grammar without `indent`.
//!
//! ```text
//! a {
//!   b {       this is not closed, since the `}` lines up with `a`
//!   c;        and it was meant to end before this line, which is indented no further
//! }
//! ```

use alloc::vec::Vec;

use pgen_tables::NONE;

use super::parser::Parser;
use super::repair::{Insertion, Repair};
use super::tokens::Tokens;
use super::trial::{Reach, Trial};
use crate::driver::Planner;
use crate::lexer::indentation;

/// How far down a closing bracket looks for the one that it lines up with.
const REACH: usize = 8;
/// The most moves that closing takes, and for how many tokens the result is followed.
const MOST_STEPS: usize = 256;
const FOLLOWED: usize = 1 << 16;

/// Brackets that were meant to close at one place.
#[derive(Clone, Copy)]
pub(super) struct Block {
    /// Where the first token after that place ends.
    pub end: usize,
    /// Where the innermost of them starts.
    opener: usize,
    count: usize,
}

struct Open {
    closer: u16,
    start: usize,
    /// Of the line that it is in.
    indentation: u32,
    likely_end: Option<usize>,
}

/// Those before the token `end`, the last first.
pub(super) fn left_open(input: &Tokens<'_>, end: usize) -> Vec<Block> {
    let (tables, text) = (input.tables, input.bytes);
    if tables.header().indent == 1 {
        return Vec::new();
    }
    let (mut open, mut unclosed): (Vec<Open>, Vec<Open>) = Default::default();
    let (mut line, mut line_start, mut start) = (0, Some(0), 0);
    let mut is_indented = false;
    for token in input.tokens(0..end).iter() {
        let (info, span) = (tables.token(token.kind), start..token.end as usize);
        start = span.end;
        if token.kind >= tables.header().significant {
            let last_line_end =
                text.get(span.clone()).iter().rposition(|&it| it == b'\n' || it == b'\r');
            line_start = last_line_end.map(|at| span.start + at + 1).or(line_start);
            continue;
        }
        let closes = |it: &Open| it.closer == token.kind;
        let mut above = open.iter().rev().take(REACH).position(closes);
        if let Some(first) = line_start.take() {
            line = indentation(&text, first).width;
            is_indented |= line > 0;
            // A closer belongs to the bracket that it lines up with, if it is left of the nearest one.
            let lines_up = |it: &Open| closes(it) && it.indentation == line;
            if above.is_some_and(|it| open[open.len() - 1 - it].indentation > line) {
                above = open.iter().rev().take(REACH).position(lines_up).or(above);
            }
            let is_over = |it: &&mut Open| it.indentation >= line + u32::from(above.is_some());
            for bracket in open.iter_mut().rev().take(REACH).take_while(is_over) {
                bracket.likely_end.get_or_insert(span.end);
            }
        }
        if let Some(above) = above {
            unclosed.extend(open.drain(open.len() - 1 - above..).skip(1));
        } else if info.closer != NONE {
            open.push(Open {
                closer: info.closer,
                start: span.start,
                indentation: line,
                likely_end: None,
            });
        }
    }
    if !is_indented {
        return Vec::new();
    }
    let mut ends: Vec<_> =
        unclosed.iter().chain(&open).filter_map(|it| Some((it.likely_end?, it.start))).collect();
    ends.sort_unstable_by(|one, other| other.cmp(one));
    let at_one_place = ends.chunk_by(|one, other| one.0 == other.0);
    at_one_place.map(|all| Block { end: all[0].0, opener: all[0].1, count: all.len() }).collect()
}

impl Block {
    /// Takes `parser` to the block's end, and closes it if parsing then gets at least as far, and past the
    /// `error` if that is known.
    pub fn repair(
        &self,
        parser: &mut Parser<'_, '_>,
        input: &Tokens<'_>,
        error: Option<usize>,
    ) -> Option<Repair> {
        let at = input.index_at(self.end);
        parser.approach(at);
        parser.narrow(at);
        if !input.fuel.is_ample(at) || parser.position() > at || !parser.has_left_open(self.opener)
        {
            return None;
        }
        let mut trial = parser.trial();
        let (mut planner, mut left) = (Planner::default(), self.count as isize);
        let Reach::Paused = trial.advance(input.gap_before(at)) else { return None };
        let until =
            error.unwrap_or(at) + if error.is_some() { super::search::NEAR } else { FOLLOWED };
        let least = error.map_or_else(|| reach(&mut trial.clone(), until), |error| error + 1);
        if !trial.settle(input.gap_before(at)) {
            return None;
        }
        for steps in 1..MOST_STEPS {
            if let Some(kind) = trial.follow(&mut planner)? {
                let is_closer = (0..input.tables.header().significant)
                    .any(|it| input.tables.token(it).closer == kind);
                left +=
                    isize::from(input.tables.token(kind).closer != NONE) - isize::from(is_closer);
            }
            if left == 0 {
                let repair = Repair {
                    closes_brackets: true,
                    ..Repair::new(at, Insertion::Steps(steps), at)
                };
                return (reach(&mut trial, until) >= least.max(at + 1)).then_some(repair);
            }
        }
        None
    }
}

/// The token at which `trial` fails, if that is before `until`.
fn reach(trial: &mut Trial<'_>, until: usize) -> usize {
    match trial.advance(until) {
        Reach::Failed(terminal) | Reach::Stopped(terminal, _) => terminal.index as usize,
        Reach::Paused | Reach::Accepted => usize::MAX,
    }
}
