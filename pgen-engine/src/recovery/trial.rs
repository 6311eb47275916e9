//! A parser that only finds out how far it gets.

use pgen_tables::{NONE, kind};

use super::reader::{Reader, Reading};
use super::repair::Insertion;
use super::tokens::Tokens;
use crate::driver::test::ANY_GAP;
use crate::driver::{
    Doubt, Driver, Frames, Goal, Outlook, Overlay, Planner, Silent, Stop, Verdict,
};
use crate::lexer::Terminal;

#[derive(Clone, Copy)]
pub(super) enum Reach {
    /// It has read as far as it was to.
    Paused,
    Failed(Terminal),
    /// It has met a limit.
    Stopped(Terminal, Stop),
    Accepted,
}

pub(super) struct Trial<'a> {
    pub input: &'a Tokens<'a>,
    pub driver: Driver<Overlay<'a>>,
    pub reader: Reader,
    /// The first terminal from which it has found two trees.
    pub doubt: Option<(Terminal, Doubt)>,
}

impl Clone for Trial<'_> {
    #[inline(never)]
    fn clone(&self) -> Self {
        let size =
            self.driver.stack.own.len() + self.driver.decision_costs().1 + self.reader.size();
        self.input.fuel.spend(8 + size / 8);
        Trial { driver: self.driver.clone(), reader: self.reader.clone(), ..*self }
    }
}

impl<'a> Trial<'a> {
    /// One that goes on from `driver`, which has taken what `reader` has read.
    pub fn new(input: &'a Tokens<'a>, driver: &'a Driver<Frames>, reader: Reader) -> Self {
        Trial { input, driver: driver.overlay(), reader, doubt: None }
    }

    /// Parses on to just before the token `until`, or, if that is past the end, to the end.
    pub fn advance(&mut self, until: usize) -> Reach {
        self.take(until, &mut { usize::MAX })
    }

    /// Parses on to the gap before the token that reaches `offset`.
    pub fn advance_to_offset(&mut self, offset: usize) -> Reach {
        let input = self.input;
        // That token has no index until those before it have been cut.
        while let Some(count) = input.cut_before(offset) {
            match self.advance(count + 1) {
                Reach::Paused => {}
                other => return other,
            }
        }
        self.advance(input.gap_before(input.index_at(offset)))
    }

    /// [`Trial::advance`], but the driver is shown only so many terminals, which counts down as
    /// it takes them.
    #[inline(never)]
    pub fn take(&mut self, until: usize, shown: &mut usize) -> Reach {
        let Trial { input, driver, reader, doubt } = self;
        let (mut out, before) = (Silent::default(), reader.at + driver.decision_costs().0);
        let stop =
            driver.drive(&mut Reading::new(input, reader, until, |driver, terminals, taken| {
                let stop = driver.run(&terminals[..terminals.len().min(*shown)], taken, &mut out);
                *shown -= *taken;
                if stop == Stop::Ambiguous {
                    *doubt = doubt.or(Some(terminals[*taken]).zip(driver.doubt()));
                }
                stop
            }));
        input.fuel.spend(out.work + reader.at + driver.decision_costs().0 - before);
        match stop {
            Stop::Accepted => Reach::Accepted,
            Stop::Failed => Reach::Failed(reader.terminals[0]),
            Stop::TooDeep | Stop::Unranked | Stop::TooComplex => {
                Reach::Stopped(reader.terminals[0], stop)
            }
            _ => Reach::Paused,
        }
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
        let first = layout.map_or(Some(kind), |layout| layout.first_for(&self.input.bytes, kind));
        self.reader.terminals.is_empty() && first.is_some_and(|it| self.driver.refuses(it))
    }

    /// Whether it would fail on these kinds of token, as far as that is quicker to see than to try.
    #[inline]
    pub fn refuses_in_turn(&self, first: Option<u16>, then: [u16; 2]) -> bool {
        first.is_some_and(|kind| self.refuses(kind)) || self.foresees_failure(first, then)
    }

    fn foresees_failure(&self, first: Option<u16>, then: [u16; 2]) -> bool {
        let is_plain = self.reader.terminals.is_empty() && !self.reader.at_line_start();
        if !is_plain || !self.driver.is_settled() {
            return false;
        }
        let is_layouts =
            |kind| self.reader.layout.is_some() && matches!(kind, kind::END | kind::NEWLINE);
        let (mut terminals, mut count) = ([Terminal::default(); 3], 0);
        for &kind in
            first.iter().chain(&then).take_while(|&&kind| kind != NONE && !is_layouts(kind))
        {
            terminals[count] = Terminal { gap: ANY_GAP, ..Terminal::new(kind, 0) };
            count += 1;
        }
        let mut outlook = Outlook::new(self.driver.site(), usize::MAX);
        let verdict = outlook.of_all(&terminals[..count]);
        self.input.fuel.spend(outlook.work);
        verdict == Verdict::Refuses
    }

    /// A copy that has followed a repair made where this one stands.
    #[inline(never)]
    pub fn after(&self, insertion: Insertion, resumes: usize) -> Self {
        let mut trial = self.clone();
        trial.make(insertion, resumes);
        trial
    }

    /// Follows a repair made where it stands.
    pub fn make(&mut self, insertion: Insertion, resumes: usize) {
        self.reader.insert(self.input, insertion, None);
        self.reader.skip(self.input, resumes, None);
    }

    /// Does what [`Parser::settle`](super::parser::Parser::settle) does, and says whether that leaves no
    /// terminal over. A plan can then be followed.
    pub fn settle(&mut self, until: usize) -> bool {
        let fits = matches!(self.advance(until), Reach::Paused);
        self.driver.is_supposing = true;
        let fits = fits && matches!(self.advance(until), Reach::Paused);
        self.driver.is_supposing = false;
        fits && self.driver.is_settled() && self.reader.terminals.is_empty()
    }

    /// Makes one step of a plan. Gives the token that it has made up, if any, unless there are no more.
    pub fn follow(&mut self, planner: &mut Planner) -> Option<Option<u16>> {
        let tables = self.input.tables;
        let planned = planner.next(tables, self.driver.row);
        let step = tables.step(planned.cell);
        self.input.fuel.spend(1);
        let terminal = Terminal::new(planned.kind, self.reader.at);
        self.driver.goal = Goal::Move(step, planned.cell.next);
        let stop = self.driver.run(&[terminal], &mut 0, &mut Silent::default());
        if step.shifts() {
            self.reader.note_missing(self.input, planned.kind);
        }
        matches!(stop, Stop::Reached(_)).then_some(step.shifts().then_some(planned.kind))
    }

    /// Follows the plans for fewer than `most_steps` steps. Gives a copy after each token that they make up,
    /// with the steps so far.
    pub fn completions(mut self, most_steps: usize) -> impl Iterator<Item = (usize, Self)> {
        let mut planner = Planner::default();
        let steps = (1..most_steps).map_while(move |steps| {
            Some(self.follow(&mut planner)?.map(|_| (steps, self.clone())))
        });
        steps.flatten()
    }

    /// Whether a token that it was made to insert is the start of a node that is still open.
    pub fn is_inside_insertion(&self) -> bool {
        self.driver.stack.own.iter().any(|frame| Silent::is_made_up(frame.start))
    }

    /// Whether both will fare alike from here on.
    pub fn is_like(&self, other: &Self) -> bool {
        let (one, two) = (&self.driver, &other.driver);
        one.row == two.row
            && one.is_settled()
            && two.is_settled()
            && one.stack.is_like(&two.stack)
            && self.reader.is_like(&other.reader)
    }
}
