//! A parser that only finds out how far it gets.

use super::input::Input;
use super::reader::{MADE_UP, Reader};
use super::repair::Insertion;
use crate::driver::{Machine, Overlay, Planner, Silent, Stop};
use crate::error::ErrorKind;
use crate::lexer::Word;

#[derive(Clone, Copy)]
pub(super) enum Progress {
    /// It has read as far as it was to.
    Paused,
    Failed(Word),
    /// It has met a limit.
    Stopped(Word, ErrorKind),
    Accepted,
}

pub(super) struct Scout<'a> {
    pub input: &'a Input<'a>,
    pub machine: Machine<Overlay<'a>>,
    pub reader: Reader,
}

impl Clone for Scout<'_> {
    fn clone(&self) -> Self {
        let layout = self.reader.layout.as_ref().map_or(0, |layout| layout.size());
        let decision = self.machine.decision_costs().1 + self.reader.words.len();
        self.input.fuel.spend(8 + (self.machine.stack.own.len() + layout + decision) / 8);
        Scout { input: self.input, machine: self.machine.clone(), reader: self.reader.clone() }
    }
}

impl Scout<'_> {
    /// Parses on to just before the token `until`, or, if that is past the end, to the end.
    #[inline(never)]
    pub fn advance(&mut self, until: usize) -> Progress {
        let (input, reader) = (self.input, &mut self.reader);
        let (mut out, mut next, start) = (Silent::default(), 0, reader.at);
        let worked = self.machine.decision_costs().0;
        let progress = loop {
            match self.machine.run(&reader.words, &mut next, &mut out) {
                Stop::Hungry | Stop::Undecided if reader.at >= until => break Progress::Paused,
                Stop::Hungry | Stop::Undecided => {
                    reader.words.drain(..core::mem::take(&mut next));
                    reader.read(input, None);
                }
                Stop::Asks(guard) => reader.answer(input, &mut self.machine, guard, next),
                Stop::Failed => break Progress::Failed(reader.words[next]),
                Stop::TooDeep => break Progress::Stopped(reader.words[next], ErrorKind::TooDeep),
                Stop::TooComplex => {
                    break Progress::Stopped(reader.words[next], ErrorKind::TooComplex);
                }
                Stop::Ambiguous => {}
                Stop::Accepted => break Progress::Accepted,
            }
        };
        reader.words.drain(..next);
        input.fuel.spend(out.work + reader.at - start + self.machine.decision_costs().0 - worked);
        progress
    }

    /// Whether a token of this kind would fail at once, which is quicker to see than to try.
    pub fn refuses(&self, kind: u16) -> bool {
        let is_plain = self.reader.words.is_empty() && !self.reader.at_line_start();
        is_plain && self.machine.refuses(kind)
    }

    /// A copy that has followed a repair made where this one stands.
    pub fn after(&self, insertion: Insertion, resumes: usize) -> Self {
        let mut scout = self.clone();
        match (insertion, &mut scout.reader.layout) {
            (Insertion::Token(kind), _) => scout.reader.insert(self.input, kind, None),
            (Insertion::First(kind, indentation), Some(layout)) => {
                layout.given = Some(indentation);
                scout.reader.insert(self.input, kind, None);
            }
            (Insertion::Leniency(leniency), Some(layout)) => layout.leniency = Some(leniency),
            _ => {}
        }
        scout.reader.skip(self.input, resumes, None);
        scout
    }

    /// Makes one step of a plan. Says whether it made up a token, unless there are no more.
    pub fn follow(&mut self, planner: &mut Planner) -> Option<bool> {
        let tables = self.input.tables;
        let planned = planner.next(tables, self.machine.row);
        let step = tables.step(planned.cell);
        self.input.fuel.spend(1);
        let word = Word::new(planned.kind, self.reader.at);
        if !self.machine.force(planned.cell, word, &mut Silent::default()) {
            return None;
        }
        if let (true, Some(layout)) = (step.shifts(), &mut self.reader.layout) {
            layout.note_missing(tables, planned.kind);
        }
        Some(step.shifts())
    }

    /// Whether a token that it was made to insert is the start of a node that is still open.
    pub fn is_inside_insertion(&self) -> bool {
        self.machine.stack.own.iter().any(|frame| frame.start.node == MADE_UP.into())
    }

    /// Whether both will fare alike from here on.
    pub fn is_like(&self, other: &Self) -> bool {
        let (one, two) = (&self.machine, &other.machine);
        one.row == two.row
            && one.is_settled()
            && two.is_settled()
            && one.stack.is_like(&two.stack)
            && (self.reader.at, &self.reader.layout) == (other.reader.at, &other.reader.layout)
    }
}
