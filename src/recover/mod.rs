//! Error recovery, for any grammar and with no annotations.
//!
//! The parser that builds the tree, the [`Commit`], only ever takes input that is known to fit.
//! A [`scout::Scout`] runs ahead of it to the next error. Further scouts then try out [`Repair`]s there
//! and at the tokens just before, and the commit follows the one that gets furthest.
//!
//! All work is counted against [`fuel::Fuel`], which the input's tokens pay for. So the result depends
//! on nothing but the input, and the time is linear in it.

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
mod scout;
mod search;

use alloc::vec::Vec;

use pgen_core::table::kind;

use crate::error::{ErrorKind, Report, Wording};
use crate::lexer::{Stored, Word};
use crate::lines::Lines;
use crate::settings::Settings;
use crate::tree::Store;
use commit::Commit;
use input::Input;
use repair::Repair;
use scout::Progress;

/// How many tokens before an error a repair may be made. It is more than any decision reads.
const WINDOW: usize = 24;
/// An error that comes before this many tokens after a repair is part of the same mistake.
const QUIET_TOKENS: usize = 2;

/// The tree and the first `most_errors` errors, unless the tree would be too large. `tokens` are
/// the lexer's, with the end of input. If there are that many errors, the tree stops at the last.
pub(crate) fn recover<'s>(
    settings: Settings,
    text: &'s str,
    tokens: &[Stored],
    most_errors: usize,
) -> Option<(Store<'s>, Vec<Report>)> {
    let input = Input::new(settings.language, text, tokens);
    let wording = Wording { tables: input.tables, text, lines: Lines::new(text) };
    let unclosed = brackets::likely_ends(&input);
    let commit = Commit::new(&input, settings.machine());
    let mut recovery =
        Recovery { input: &input, wording, commit, unclosed, reports: Vec::new(), quiet_until: 0 };
    while recovery.reports.len() < most_errors
        && recovery.commit.has_room()
        && recovery.next_error()
    {}
    let Recovery { commit, mut reports, wording, .. } = recovery;
    // In a wrong input, it may be a repair that has made the second tree.
    if let Some((word, doubt)) = commit.doubt.filter(|_| reports.is_empty()) {
        reports.push(decisions::ambiguous(&wording, input.span_of(word), doubt));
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
            .scout()
            .advance(line_end.map_or(usize::MAX, |end| self.input.gap_before(end)))
        {
            Progress::Paused => self.close_brackets(),
            Progress::Accepted => return !self.commit.advance(usize::MAX) && self.give_up(),
            Progress::Stopped(word, kind) => {
                let (span, limit) = (self.input.span_of(word), self.commit.max_depth());
                self.reports.push(match kind {
                    ErrorKind::TooDeep => self.wording.too_deep(word, span, limit),
                    _ => decisions::too_complex(&self.wording, span),
                });
                self.commit.advance(self.input.gap_before(word.index as usize));
                return false;
            }
            Progress::Failed(word) => self.repair(word),
        }
        !self.commit.is_complete()
    }

    /// The commit has failed where a scout did not, so a function must have changed its mind.
    fn give_up(&mut self) -> bool {
        self.reports.push(Report::unsteady());
        false
    }

    fn repair(&mut self, failed: Word) {
        let window =
            self.input.tokens_before(failed.index as usize, WINDOW, self.commit.position());
        self.commit.advance(self.input.gap_before(window));
        let is_quiet = (failed.index as usize) < self.quiet_until;
        let mut error = diagnose::first_wrong_word(self.commit.scout(), failed, !is_quiet);
        let at = error.word.index as usize;
        self.commit.narrow(at);
        let is_thorough = self.input.fuel.is_ample(at);
        let small = (is_thorough || !is_quiet)
            .then(|| search::small_repair(self.commit.scout(), error.word, is_thorough));
        let repair = small.flatten().unwrap_or_else(|| {
            self.commit.settle(self.input.gap_before(at));
            search::large_repair(self.commit.scout(), at)
        });
        // A line that returns to its block's real indentation is not wrong a second time.
        let is_echo = error.word.kind == kind::INDENT && error.block_is_bent;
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
        let Some(repair) = search::closing_repair(self.commit.scout(), line_end) else { return };
        let mut wrong = Word::new(kind::NEWLINE, line_end);
        let mut error = diagnose::error_at(self.commit.scout(), wrong);
        // The first error is where the input stops being valid, as in `parse`.
        if self.reports.is_empty() {
            match self.commit.scout().advance(usize::MAX) {
                Progress::Failed(word) => wrong = word,
                _ => return self.unclosed.clear(),
            }
            let mut scout = self.commit.scout();
            scout.advance(self.input.gap_before(self.input.tokens_before(
                wrong.index as usize,
                WINDOW,
                window,
            )));
            error = diagnose::first_wrong_word(scout, wrong, true);
        }
        self.apply(&error, &repair);
    }

    fn apply(&mut self, error: &diagnose::Diagnosis, repair: &Repair) {
        let made = self.commit.repair(repair);
        if error.is_reported {
            let mut report = self.wording.unexpected(
                error.word,
                self.input.span_of(error.word),
                &error.expected,
            );
            hint::add(&mut report, &self.wording, self.input, error, repair, &made);
            self.reports.push(report);
        }
        // However early the repair was, parsing gets past the error before it counts as going on.
        let resumes = if repair.closes_brackets {
            repair.resumes
        } else {
            repair.resumes.max(error.word.index as usize)
        };
        self.quiet_until = self.input.tokens_after(resumes, QUIET_TOKENS - 1) + 1;
    }
}
