//! Repairs an input with any number of errors, from its start, and with all of it in sight.

use alloc::vec::Vec;

use pgen_tables::kind;

use super::blocks::{self, Guesses};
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
use crate::report::{Report, Reports, Wording};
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
) -> (Parser<'a, 'c>, Reports) {
    let parser = Parser::new(input, run, consumer);
    let unclosed = brackets::likely_ends(input, if has_wrong_token { usize::MAX } else { 0 });
    let mut recovery = Recovery {
        input,
        wording: Wording::for_many(input.tables, input.text),
        search: Search::everywhere(input),
        parser,
        unclosed: unclosed.into_iter().map(|line_end| input.span(line_end).end).collect(),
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
    reports: Reports,
    /// Errors before this token are not reported.
    quiet_until: usize,
}

impl Recovery<'_, '_> {
    /// Moves on to the next error and past it. Says whether there is input left.
    fn next_error(&mut self) -> bool {
        let offset = self.input.span(self.parser.position()).start;
        while self.unclosed.pop_if(|&mut end| end <= offset).is_some() {}
        let (reach, guesses) = self.scout();
        match reach {
            Reach::Paused => self.close_brackets(),
            Reach::Failed(terminal) => self.repair(terminal, &guesses),
            Reach::Accepted => {
                if !self.parser.advance(usize::MAX) {
                    // It has failed where a trial did not.
                    self.reports.push(Report::unsteady().into());
                }
                return false;
            }
            Reach::Stopped(terminal, stop) => {
                let (span, limit) = (self.input.span_of(terminal), self.parser.max_depth());
                let report = self.wording.stopped(stop, self.input.token_of(terminal), span, limit);
                self.reports.push(report.into());
                self.parser.advance(self.input.gap_before(terminal.index as usize));
                return false;
            }
        }
        !self.parser.is_complete()
    }

    /// Runs a trial to the next error, or to the next of the likely line ends.
    fn scout(&self) -> (Reach, Guesses) {
        let reach = match self.unclosed.last() {
            _ if self.input.tables.header().indent == 0 => return blocks::scout(&self.parser),
            Some(&end) => self.parser.trial().advance_to_offset(end),
            None => self.parser.trial().advance(usize::MAX),
        };
        (reach, Guesses::default())
    }

    fn repair(&mut self, failed: Terminal, guesses: &Guesses) {
        let at = failed.index as usize;
        let is_quiet = at < self.quiet_until;
        let closing = guesses.repair(&mut self.parser, at);
        if let Some(repair) = closing.filter(|repair| repair.at < at) {
            return self.close_block(&repair);
        }
        self.parser.approach(at);
        let error = diagnose::first_wrong_terminal(self.parser.trial(), failed, !is_quiet);
        let repair =
            closing.or_else(|| self.search.repair(&mut self.parser, error.terminal, is_quiet));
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

    /// Closes a block before the error, where the indentation says that it ends.
    fn close_block(&mut self, repair: &Repair) {
        let next = Terminal::new(self.input.token(repair.at).kind, repair.at);
        let error = diagnose::error_at(self.parser.trial(), next);
        let could_come = error.expected.iter().any(|it| it.kind == next.kind);
        self.apply(error, repair, true);
        if let Some(report) = self.reports.last_mut().filter(|_| could_come) {
            report.reword("by the indentation, something that is still open ends here".into());
        }
    }

    fn apply(&mut self, error: Diagnosis, repair: &Repair, is_reported: bool) {
        let (input, wrong, made) = (self.input, error.terminal, self.parser.repair(repair));
        if is_reported {
            let mut report = error.report(&self.wording, input);
            hint::add(&mut report, &self.wording, input, wrong, repair, &made);
            self.reports.push(report.into());
        }
        // However early the repair was, parsing gets past the error before it counts as going on.
        let resumes = match repair.closes_brackets {
            true => repair.resumes,
            false => repair.resumes.max(wrong.index as usize),
        };
        self.quiet_until = input.tokens_after(resumes, QUIET_TOKENS - 1) + 1;
    }
}
