//! Feeds the driver one token at a time.

use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::{gap, kind};

use super::driver::{Driver, Endings, Feed, Frames, Probe, Silent, Stop, ask, test};
use super::lexer::{AS_KEYWORD, Input, Language, Terminal};
use super::run::Run;

/// What the input so far amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// It may end here. It may also be able to go on.
    Complete,
    /// It is right so far, and needs more.
    Unfinished,
    /// Nothing can make it right.
    Wrong,
    /// It is nested more deeply than `max_depth` allows.
    TooDeep,
    /// It can be read in too many ways to tell whether it is right.
    TooComplex,
}

impl Status {
    /// The status of a driver that has stopped like this, unless it can go on.
    fn after(stop: Stop) -> Option<Status> {
        match stop {
            Stop::Failed => Some(Status::Wrong),
            Stop::TooDeep => Some(Status::TooDeep),
            Stop::TooComplex => Some(Status::TooComplex),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub struct State {
    driver: Driver<Frames<'static>>,
    pending: Pending,
    /// Whether the end of input has been fed. The driver is not told: it stays ready to end.
    has_ended: bool,
    /// What the trivia since the last token comes to.
    gap: u8,
    /// Why it takes no more tokens.
    failure: Option<Status>,
    /// For [`State::can_end`].
    endings: Endings,
}

/// The terminals that wait for a decision, with their texts for the `#[when]` functions.
#[derive(Clone)]
struct Pending {
    language: &'static Language,
    terminals: Vec<Terminal>,
    /// Of the trivia after a terminal it has the first character, which a pattern can look at.
    text: Vec<u8>,
    /// Where each terminal is in `text`.
    spans: Vec<Range<usize>>,
    /// How many terminals there have been. Each has its number for an index, which tells frames apart.
    count: usize,
}

impl State {
    pub fn new(run: Run) -> State {
        let (terminals, text, spans) = Default::default();
        let pending = Pending { language: run.language, terminals, text, spans, count: 0 };
        State {
            driver: run.driver(),
            pending,
            has_ended: false,
            gap: gap::NONE,
            failure: None,
            endings: Endings::default(),
        }
    }

    pub fn feed(&mut self, kind: u16, text: Input<'_>) -> bool {
        let header = self.driver.tables.header();
        if self.failure.is_some() {
            return false;
        } else if kind >= header.significant {
            self.gap = self.gap.max(test::of(text.bytes)).max(gap::SPACE);
            self.pending.push_trivia(text);
            return true;
        }
        self.pending.push(kind, self.gap, text);
        self.failure = match self.has_ended && kind != kind::END {
            true => Some(Status::Wrong),
            false => self.check_last().err().and_then(Status::after),
        };
        if self.failure.is_some() || kind == kind::END {
            self.has_ended |= self.failure.is_none();
            self.pending.pop();
            return self.failure.is_none();
        }
        self.gap = match kind {
            kind::INDENT | kind::DEDENT if header.indent == 1 => self.gap,
            kind::NEWLINE if header.indent == 1 => gap::NEWLINE,
            _ => gap::NONE,
        };
        self.failure = Status::after(self.driver.drive(&mut self.pending));
        self.failure.is_none()
    }

    /// Takes note that the next token stands before the trivia that has been fed since the last one.
    pub fn forget_gap(&mut self) {
        self.gap = gap::NONE;
    }

    /// Whether the last of the pending terminals fits. If not, the driver is as it was.
    fn check_last(&mut self) -> Result<(), Stop> {
        // The decision at hand remembers what its long steps have found, and a probe does not.
        let terminals = &self.pending.terminals;
        if self.driver.is_exploring()
            && self.driver.ahead() + 1 == terminals.len()
            && terminals[terminals.len() - 1].kind != kind::END
        {
            match self.driver.explore(terminals) {
                Err(Stop::Asks(_) | Stop::Undecided) => {}
                result => return result,
            }
        }
        self.check(false)
    }

    pub fn status(&self) -> Status {
        self.failure.unwrap_or_else(|| match self.check(true) {
            Ok(()) => Status::Complete,
            Err(Stop::TooComplex) => Status::TooComplex,
            Err(_) => Status::Unfinished,
        })
    }

    /// Whether the input can end here. Asking after each token takes linear time in all.
    pub fn can_end(&mut self) -> bool {
        let is_plain = self.pending.terminals.is_empty() && self.driver.is_settled();
        let known = is_plain.then(|| self.endings.can_end(self.driver.site(), self.gap)).flatten();
        known.unwrap_or_else(|| self.check(true).is_ok())
    }

    /// Whether a token of this kind could come next, at the start of the text `rest`. Any trivia could.
    pub fn can_take(&mut self, kind: u16, rest: Input<'_>) -> bool {
        // A soft keyword that waits may have a name which looks at that text.
        let length = self.pending.text.len();
        self.pending.push_trivia(rest);
        let mut terminals = core::mem::take(&mut self.pending.terminals);
        let (pending, known) = (&self.pending, terminals.len());
        let answer = kind & !AS_KEYWORD >= self.driver.tables.header().significant
            || self.driver.can_take(&mut terminals, kind, self.gap, &|question, rest| {
                pending.ask_about(question, rest, known - rest.len(), false)
            });
        self.pending.terminals = terminals;
        self.pending.text.truncate(length);
        answer
    }

    /// Whether any token but the end of input could come next, after the right trivia.
    pub fn can_go_on(&self) -> bool {
        let ask = &mut |question, at| self.pending.ask(question, at, false);
        let expected =
            Probe::new(&self.driver, ask).expected(&self.pending.terminals, test::ANY_GAP);
        expected.iter().any(|token| token.kind != kind::END)
    }

    pub fn failure(&self) -> Option<Status> {
        self.failure
    }

    pub fn expected(&self) -> Vec<u16> {
        let ask = &mut |question, at| self.pending.ask(question, at, false);
        let expected = Probe::new(&self.driver, ask).expected(&self.pending.terminals, self.gap);
        let others = expected
            .iter()
            .map(|token| token.kind)
            .filter(|&kind| kind != kind::END && !self.has_ended);
        others.chain(self.check(true).is_ok().then_some(kind::END)).collect()
    }

    /// Whether the pending terminals fit, with the end of input after them if it `ends`.
    fn check(&self, ends: bool) -> Result<(), Stop> {
        let last = ends.then_some(Terminal { gap: self.gap, ..Terminal::new(kind::END, 0) });
        let ask = &mut |question, at| self.pending.ask(question, at, ends);
        Probe::new(&self.driver, ask).takes(&self.pending.terminals, last).map(drop)
    }
}

impl Feed<Frames<'static>> for Pending {
    fn offer(&mut self, driver: &mut Driver<Frames<'static>>) -> Stop {
        let mut taken = 0;
        let stop = driver.run(&self.terminals, &mut taken, &mut Silent::default());
        if taken > 0 {
            let start = self.spans.get(taken).map_or(self.text.len(), |span| span.start);
            self.terminals.drain(..taken);
            self.spans.drain(..taken);
            self.text.drain(..start);
            self.spans.iter_mut().for_each(|span| *span = span.start - start..span.end - start);
        }
        stop
    }

    fn read(&mut self, _: &mut Driver<Frames<'static>>) -> bool {
        false
    }

    fn answer(&mut self, question: u16, ahead: usize) -> Option<bool> {
        self.ask(question, ahead, false)
    }

    /// Nothing is built, so any tree will do.
    fn accepts_any_tree(&mut self, _: &Driver<Frames<'static>>, _: Stop) -> bool {
        true
    }
}

impl Pending {
    fn push(&mut self, kind: u16, gap: u8, text: Input<'_>) {
        self.count = self.count.wrapping_add(1);
        self.terminals.push(Terminal { gap, ..Terminal::new(kind, self.count) });
        self.spans.push(self.text.len()..self.text.len() + text.end());
        self.text.extend(text.bytes);
    }

    fn push_trivia(&mut self, text: Input<'_>) {
        if self.spans.last().is_some_and(|last| last.end == self.text.len()) {
            self.text.extend(text.get(0..text.char_at(0).map_or(0, |it| it.1)));
        }
    }

    fn pop(&mut self) {
        self.terminals.pop();
        self.text.truncate(self.spans.pop().map_or(0, |span| span.start));
    }

    /// The answer to `question` at the terminal `at`, unless it takes terminals that are not here
    /// yet and the input has not ended.
    fn ask(&self, question: u16, at: usize, has_ended: bool) -> Option<bool> {
        self.ask_about(question, self.terminals.get(at..).unwrap_or_default(), at, has_ended)
    }

    /// The same, given the `terminals` from there on.
    fn ask_about(
        &self,
        question: u16,
        terminals: &[Terminal],
        at: usize,
        has_ended: bool,
    ) -> Option<bool> {
        // Only the text from there on is looked at again, and it is mostly short.
        let start = self.spans.get(at).map_or(self.text.len(), |span| span.start);
        let pending = terminals.iter().zip(self.spans.iter().skip(at));
        let pending =
            pending.map(|(terminal, span)| (terminal.kind, span.start - start..span.end - start));
        let coming = &mut pending.chain(has_ended.then_some((kind::END, 0..0)));
        ask(
            self.language,
            question,
            &Input::of_kept(&self.language.tables, &self.text[start..]),
            coming,
        )
    }
}
