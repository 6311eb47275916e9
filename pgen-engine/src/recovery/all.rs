//! Repairs an input with any number of errors, from its start, and with all of it in sight.

use alloc::vec::Vec;

use pgen_tables::kind;

use super::blocks::{self, Block};
use super::brackets;
use super::diagnose::{self, Diagnosis};
use super::hint;
use super::parser::Parser;
use super::repair::Repair;
use super::search::Search;
use super::tokens::Tokens;
use super::trial::Reach;
use crate::driver::Consumer;
use crate::lexer::Terminal;
use crate::report::{Report, Wording};
use crate::run::Run;

/// An error that comes before this many tokens after a repair is part of the same mistake.
const QUIET_TOKENS: usize = 2;

/// The parser when it has gone as far as it can, and a report for each repair or limit.
/// A bracket with no partner is an error only if the input `has_wrong_token`.
pub(super) fn repaired<'a, 'c>(
    input: &'a Tokens<'a>,
    run: &Run,
    has_wrong_token: bool,
    consumer: &'c mut dyn Consumer,
) -> (Parser<'a, 'c>, Vec<Report>) {
    let parser = Parser::new(input, run, consumer);
    let unclosed = brackets::likely_ends(input, if has_wrong_token { usize::MAX } else { 0 });
    let mut recovery = Recovery {
        input,
        wording: Wording::for_many(input.tables, input.text),
        search: Search::everywhere(input),
        parser,
        unclosed: unclosed.into_iter().map(|line_end| input.span(line_end).end).collect(),
        blocks: blocks::left_open(input, if has_wrong_token { usize::MAX } else { 0 }),
        reports: Vec::new(),
        quiet_until: 0,
    };
    while recovery.parser.has_room() && recovery.next_error() {}
    (recovery.parser, recovery.reports)
}

struct Recovery<'a, 'c> {
    input: &'a Tokens<'a>,
    wording: Wording<'a>,
    search: Search<'a>,
    parser: Parser<'a, 'c>,
    /// Where the lines end at which unclosed brackets were likely meant to close, the last first.
    unclosed: Vec<usize>,
    /// The same for a grammar without `indent`.
    blocks: Vec<Block>,
    reports: Vec<Report>,
    /// Errors before this token are not reported.
    quiet_until: usize,
}

impl Recovery<'_, '_> {
    /// Moves on to the next error and past it. Says whether there is input left.
    fn next_error(&mut self) -> bool {
        let offset = self.input.span(self.parser.position()).start;
        while self.unclosed.pop_if(|&mut end| end <= offset).is_some() {}
        while self.blocks.pop_if(|block| block.end <= offset).is_some() {}
        let is_past = |terminal: Terminal, block: &Block| {
            self.input.index_at(block.end) <= terminal.index as usize
        };
        match self.scout() {
            Reach::Paused if !self.blocks.is_empty() => self.close_block(),
            Reach::Failed(terminal)
                if self.blocks.last().is_some_and(|it| is_past(terminal, it)) =>
            {
                self.close_block()
            }
            Reach::Paused => self.close_brackets(),
            Reach::Failed(terminal) => self.repair(terminal),
            Reach::Accepted => {
                if !self.parser.advance(usize::MAX) {
                    // It has failed where a trial did not.
                    self.reports.push(Report::unsteady());
                }
                return false;
            }
            Reach::Stopped(terminal, stop) => {
                let (span, limit) = (self.input.span_of(terminal), self.parser.max_depth());
                self.reports.push(self.wording.stopped(
                    stop,
                    self.input.token_of(terminal),
                    span,
                    limit,
                ));
                self.parser.advance(self.input.gap_before(terminal.index as usize));
                return false;
            }
        }
        !self.parser.is_complete()
    }

    /// Runs a trial to the next error, or to the next of the likely line ends.
    fn scout(&self) -> Reach {
        let mut trial = self.parser.trial();
        match self.unclosed.last().copied().or(self.blocks.last().map(|block| block.end)) {
            Some(end) => trial.advance_to_offset(end),
            None => trial.advance(usize::MAX),
        }
    }

    fn repair(&mut self, failed: Terminal) {
        self.parser.approach(failed.index as usize);
        let is_quiet = (failed.index as usize) < self.quiet_until;
        let error = diagnose::first_wrong_terminal(self.parser.trial(), failed, !is_quiet);
        let repair = self.search.repair(&mut self.parser, error.terminal, is_quiet);
        let repair = repair.expect("a search that sees the end can skip to it");
        // A line that returns to its block's real indentation is not wrong a second time.
        let is_echo = error.terminal.kind == kind::INDENT && error.block_is_bent;
        self.apply(error, &repair, !is_quiet && !is_echo);
    }

    /// Closes the brackets that are open at the next of the likely line ends, if that works.
    fn close_brackets(&mut self) {
        let Some(line_end) = self.unclosed.pop().map(|end| self.input.index_at(end)) else {
            return;
        };
        let Some(repair) = self.search.closing_repair(&mut self.parser, line_end, line_end) else {
            return;
        };
        let error = diagnose::error_at(self.parser.trial(), Terminal::new(kind::NEWLINE, line_end));
        self.apply(error, &repair, true);
    }

    /// Closes the next of the blocks that seem to be left open, if that works.
    fn close_block(&mut self) {
        let (input, block) = (self.input, self.blocks.pop());
        let Some(repair) = block.and_then(|it| it.repair(&mut self.parser, input, None)) else {
            return;
        };
        let next = Terminal::new(input.token(repair.at).kind, repair.at);
        let error = diagnose::error_at(self.parser.trial(), next);
        let could_come = error.expected.iter().any(|it| it.kind == next.kind);
        self.apply(error, &repair, true);
        if let Some(report) = self.reports.last_mut().filter(|_| could_come) {
            report.reword("by its indentation, this line is past the end of a block".into());
        }
    }

    fn apply(&mut self, error: Diagnosis, repair: &Repair, is_reported: bool) {
        let (input, wrong, made) = (self.input, error.terminal, self.parser.repair(repair));
        if is_reported {
            let mut report = error.report(&self.wording, input);
            hint::add(&mut report, &self.wording, input, wrong, repair, &made);
            self.reports.push(report);
        }
        // However early the repair was, parsing gets past the error before it counts as going on.
        let resumes = match repair.closes_brackets {
            true => repair.resumes,
            false => repair.resumes.max(wrong.index as usize),
        };
        self.quiet_until = input.tokens_after(resumes, QUIET_TOKENS - 1) + 1;
    }
}
