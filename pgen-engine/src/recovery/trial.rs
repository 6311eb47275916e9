//! A parser that only finds out how far it gets.

use pgen_tables::kind;

use super::input::{Input, MADE_UP};
use super::reader::Reader;
use super::repair::Insertion;
use crate::driver::{Doubt, Driver, Frames, Overlay, Planner, Silent, Stop, Verdict};
use crate::lexer::Terminal;
use crate::report::ErrorKind;

/// How many tokens a trial reads at first, since most fail soon, and at the most.
const BATCHES: [usize; 2] = [16, 1024];

#[derive(Clone, Copy)]
pub(super) enum Reach {
    /// It has read as far as it was to.
    Paused,
    Failed(Terminal),
    /// It has met a limit.
    Stopped(Terminal, ErrorKind),
    Accepted,
}

pub(super) struct Trial<'a> {
    pub input: &'a Input<'a>,
    pub driver: Driver<Overlay<'a>>,
    pub reader: Reader,
    /// The first terminal from which it has found two trees.
    pub doubt: Option<(Terminal, Doubt)>,
}

impl Clone for Trial<'_> {
    fn clone(&self) -> Self {
        let layout = self.reader.layout.as_ref().map_or(0, |layout| layout.size());
        let decision = self.driver.decision_costs().1 + self.reader.terminals.len();
        self.input.fuel.spend(8 + (self.driver.stack.own.len() + layout + decision) / 8);
        Trial { driver: self.driver.clone(), reader: self.reader.clone(), ..*self }
    }
}

impl<'a> Trial<'a> {
    /// One that goes on from `driver`, which has taken what `reader` has read.
    pub fn new(input: &'a Input<'a>, driver: &'a Driver<Frames>, reader: Reader) -> Self {
        Trial { input, driver: driver.overlay(), reader, doubt: None }
    }

    /// Parses on to just before the token `until`, or, if that is past the end, to the end.
    #[inline(never)]
    pub fn advance(&mut self, until: usize) -> Reach {
        let (input, reader) = (self.input, &mut self.reader);
        let (mut out, mut next, start) = (Silent::default(), 0, reader.at);
        let worked = self.driver.decision_costs().0;
        let progress = loop {
            match self.driver.run(&reader.terminals, &mut next, &mut out) {
                Stop::Hungry | Stop::Undecided if reader.at >= until => break Reach::Paused,
                Stop::Hungry | Stop::Undecided => {
                    reader.terminals.drain(..core::mem::take(&mut next));
                    let batch = (reader.at - start).clamp(BATCHES[0], BATCHES[1]);
                    reader.read_until(input, until.min(reader.at + batch), None);
                }
                Stop::Asks(guard) => reader.answer(input, &mut self.driver, guard, next),
                Stop::Failed => break Reach::Failed(reader.terminals[next]),
                Stop::TooDeep => {
                    break Reach::Stopped(reader.terminals[next], ErrorKind::TooDeep);
                }
                Stop::TooComplex => {
                    break Reach::Stopped(reader.terminals[next], ErrorKind::TooComplex);
                }
                Stop::Ambiguous => {
                    self.doubt =
                        self.doubt.or(Some(reader.terminals[next]).zip(self.driver.doubt()));
                }
                Stop::Accepted => break Reach::Accepted,
            }
        };
        reader.terminals.drain(..next);
        input.fuel.spend(out.work + reader.at - start + self.driver.decision_costs().0 - worked);
        progress
    }

    /// Whether a token of this kind would fail at once, which is quicker to see than to try.
    #[inline]
    pub fn refuses(&self, kind: u16) -> bool {
        let is_plain = self.reader.terminals.is_empty() && !self.reader.at_line_start();
        is_plain && self.driver.refuses(kind)
    }

    /// The same for the very next token, which may start a line.
    pub fn refuses_next(&self, kind: u16) -> bool {
        let layout = self.reader.layout.as_ref();
        let first = layout.map_or(Some(kind), |layout| layout.first_for(self.input.text, kind));
        self.reader.terminals.is_empty() && first.is_some_and(|it| self.driver.refuses(it))
    }

    /// Whether it would fail on these kinds of token, as far as that is quicker to see than to try.
    #[inline]
    pub fn refuses_in_turn(&self, first: Option<u16>, then: &[u16]) -> bool {
        first.is_some_and(|kind| self.refuses(kind)) || self.foresees_failure(first, then)
    }

    fn foresees_failure(&self, first: Option<u16>, then: &[u16]) -> bool {
        let is_plain = self.reader.terminals.is_empty() && !self.reader.at_line_start();
        let Some(mut outlook) = self.driver.outlook().filter(|_| is_plain) else { return false };
        let is_layouts =
            |kind| self.reader.layout.is_some() && matches!(kind, kind::END | kind::NEWLINE);
        let mut verdict = Verdict::Unknown;
        for &kind in first.iter().chain(then).take_while(|&&kind| !is_layouts(kind)) {
            verdict = outlook.feed(kind);
            if kind == kind::END || !matches!(verdict, Verdict::Takes(_)) {
                break;
            }
        }
        self.input.fuel.spend(outlook.work);
        verdict == Verdict::Refuses
    }

    /// A copy that has followed a repair made where this one stands.
    pub fn after(&self, insertion: Insertion, resumes: usize) -> Self {
        let mut trial = self.clone();
        trial.make(insertion, resumes);
        trial
    }

    /// Follows a repair made where it stands.
    pub fn make(&mut self, insertion: Insertion, resumes: usize) {
        match (insertion, &mut self.reader.layout) {
            (Insertion::Token(kind), _) => self.reader.insert(self.input, kind, None),
            (Insertion::First(kind, indentation), Some(layout)) => {
                layout.given = Some(indentation);
                self.reader.insert(self.input, kind, None);
            }
            (Insertion::Leniency(leniency), Some(layout)) => layout.leniency = Some(leniency),
            _ => {}
        }
        self.reader.skip(self.input, resumes, None);
    }

    /// Makes one step of a plan. Says whether it made up a token, unless there are no more.
    pub fn follow(&mut self, planner: &mut Planner) -> Option<bool> {
        let tables = self.input.tables;
        let planned = planner.next(tables, self.driver.row);
        let step = tables.step(planned.cell);
        self.input.fuel.spend(1);
        let terminal = Terminal::new(planned.kind, self.reader.at);
        if !self.driver.force(planned.cell, terminal, &mut Silent::default()) {
            return None;
        }
        if let (true, Some(layout)) = (step.shifts(), &mut self.reader.layout) {
            layout.note_missing(tables, planned.kind);
        }
        Some(step.shifts())
    }

    /// Whether a token that it was made to insert is the start of a node that is still open.
    pub fn is_inside_insertion(&self) -> bool {
        self.driver.stack.own.iter().any(|frame| frame.start.node == MADE_UP.into())
    }

    /// Whether both will fare alike from here on.
    pub fn is_like(&self, other: &Self) -> bool {
        let (one, two) = (&self.driver, &other.driver);
        one.row == two.row
            && one.is_settled()
            && two.is_settled()
            && one.stack.is_like(&two.stack)
            && (self.reader.at, &self.reader.layout) == (other.reader.at, &other.reader.layout)
    }
}
