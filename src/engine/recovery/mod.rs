//! Error recovery, for any grammar and with no annotations.
//!
//! The parser that builds the tree, the [`Commit`], only ever takes input that is known to fit.
//! A [`trial::Trial`] runs ahead of it to the next error. Further trials then try out [`Repair`]s
//! there and at the tokens just before, and the commit follows the one that gets furthest.
//!
//! All work is counted against [`fuel::Fuel`], which the input's tokens pay for. So the result
//! depends on nothing but the input, and the time is linear in it.

mod brackets;
mod commit;
mod decisions;
mod diagnose;
mod fuel;
mod hint;
mod indents;
mod input;
mod reader;
mod repair;
mod search;
mod trial;

use alloc::vec::Vec;

use pgen_core::table::kind;

use crate::engine::lexer::{StoredToken, Terminal};
use crate::engine::lines::Lines;
use crate::engine::report::{ErrorKind, Report, Wording};
use crate::engine::run::Run;
use crate::engine::store::Store;
use commit::Commit;
use input::Input;
use repair::Repair;
use trial::Progress;

/// How many tokens before an error a repair may be made. It is more than any decision reads.
const WINDOW: usize = 24;
/// An error that comes before this many tokens after a repair is part of the same mistake.
const QUIET_TOKENS: usize = 2;

/// The tree and the first `most_errors` errors, unless the tree would be too large. `tokens` are
/// the lexer's, with the end of input. If there are that many errors, the tree stops at the last.
pub(crate) fn recover<'s>(
    run: Run,
    text: &'s str,
    tokens: &[StoredToken],
    most_errors: usize,
) -> Option<(Store<'s>, Vec<Report>)> {
    let input = Input::new(run.language, text, tokens);
    let wording = Wording { tables: input.tables, text, lines: Lines::new(text) };
    let unclosed = brackets::likely_ends(&input);
    let commit = Commit::new(&input, run.driver());
    let mut recovery =
        Recovery { input: &input, wording, commit, unclosed, reports: Vec::new(), quiet_until: 0 };
    while recovery.reports.len() < most_errors
        && recovery.commit.has_room()
        && recovery.next_error()
    {}
    let Recovery { commit, mut reports, wording, .. } = recovery;
    // In a wrong input, it may be a repair that has made the second tree.
    if let Some((terminal, doubt)) = commit.doubt.filter(|_| reports.is_empty()) {
        reports.push(decisions::ambiguous(&wording, input.span_of(terminal), doubt));
    }
    commit.has_room().then(|| (commit.finish(text), reports))
}

struct Recovery<'a> {
    input: &'a Input<'a>,
    wording: Wording<'a>,
    commit: Commit<'a>,
    /// The line ends at which unclosed brackets were likely meant to close, the last first.
    unclosed: Vec<usize>,
    reports: Vec<Report>,
    /// Errors before this token are not reported.
    quiet_until: usize,
}

impl Recovery<'_> {
    /// Moves on to the next error and past it. Says whether there is input left.
    fn next_error(&mut self) -> bool {
        while self.unclosed.pop_if(|&mut end| end < self.commit.position()).is_some() {}
        let line_end = self.unclosed.last().copied();
        match self
            .commit
            .trial()
            .advance(line_end.map_or(usize::MAX, |end| self.input.gap_before(end)))
        {
            Progress::Paused => self.close_brackets(),
            Progress::Accepted => return !self.commit.advance(usize::MAX) && self.give_up(),
            Progress::Stopped(terminal, kind) => {
                let (span, limit) = (self.input.span_of(terminal), self.commit.max_depth());
                self.reports.push(match kind {
                    ErrorKind::TooDeep => self.wording.too_deep(terminal, span, limit),
                    _ => decisions::too_complex(&self.wording, span),
                });
                self.commit.advance(self.input.gap_before(terminal.index as usize));
                return false;
            }
            Progress::Failed(terminal) => self.repair(terminal),
        }
        !self.commit.is_complete()
    }

    /// The commit has failed where a trial did not, so a function must have changed its mind.
    fn give_up(&mut self) -> bool {
        self.reports.push(Report::unsteady());
        false
    }

    fn repair(&mut self, failed: Terminal) {
        let window =
            self.input.tokens_before(failed.index as usize, WINDOW, self.commit.position());
        self.commit.advance(self.input.gap_before(window));
        let is_quiet = (failed.index as usize) < self.quiet_until;
        let mut error = diagnose::first_wrong_terminal(self.commit.trial(), failed, !is_quiet);
        let at = error.terminal.index as usize;
        self.commit.narrow(at);
        let is_thorough = self.input.fuel.is_ample(at);
        let small = (is_thorough || !is_quiet)
            .then(|| search::small_repair(self.commit.trial(), error.terminal, is_thorough));
        let repair = small.flatten().unwrap_or_else(|| {
            self.commit.settle(self.input.gap_before(at));
            search::large_repair(self.commit.trial(), at)
        });
        // A line that returns to its block's real indentation is not wrong a second time.
        let is_echo = error.terminal.kind == kind::INDENT && error.block_is_bent;
        if is_quiet || is_echo {
            error.is_reported = false;
        }
        self.apply(&error, &repair);
    }

    /// Closes the brackets that are open at the next of the likely line ends, if that works.
    /// Inside them line ends mean nothing, so the error itself may be far away.
    fn close_brackets(&mut self) {
        let Some(line_end) = self.unclosed.pop() else { return };
        let window = self.input.tokens_before(line_end, WINDOW, self.commit.position());
        self.commit.advance(self.input.gap_before(window));
        self.commit.narrow(line_end);
        let Some(repair) = search::closing_repair(self.commit.trial(), line_end) else { return };
        let mut wrong = Terminal::new(kind::NEWLINE, line_end);
        let mut error = diagnose::error_at(self.commit.trial(), wrong);
        // The first error is where the input stops being valid, as in `parse`.
        if self.reports.is_empty() {
            match self.commit.trial().advance(usize::MAX) {
                Progress::Failed(terminal) => wrong = terminal,
                _ => return self.unclosed.clear(),
            }
            let mut trial = self.commit.trial();
            trial.advance(self.input.gap_before(self.input.tokens_before(
                wrong.index as usize,
                WINDOW,
                window,
            )));
            error = diagnose::first_wrong_terminal(trial, wrong, true);
        }
        self.apply(&error, &repair);
    }

    fn apply(&mut self, error: &diagnose::Diagnosis, repair: &Repair) {
        let made = self.commit.repair(repair);
        if error.is_reported {
            let mut report = self.wording.unexpected(
                error.terminal,
                self.input.span_of(error.terminal),
                &error.expected,
            );
            hint::add(&mut report, &self.wording, self.input, error, repair, &made);
            self.reports.push(report);
        }
        // However early the repair was, parsing gets past the error before it counts as going on.
        let resumes = if repair.closes_brackets {
            repair.resumes
        } else {
            repair.resumes.max(error.terminal.index as usize)
        };
        self.quiet_until = self.input.tokens_after(resumes, QUIET_TOKENS - 1) + 1;
    }
}
