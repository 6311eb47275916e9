//! Feeds the driver one token at a time.

use alloc::string::String;
use alloc::vec::Vec;

use pgen_tables::{gap, kind};

use super::driver::{Driver, Frames, Probe, Progress, Silent, Stop, ask, test};
use super::language::Language;
use super::lexer::Terminal;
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
    /// The status of a driver that cannot go on.
    fn after(stop: Stop) -> Status {
        match stop {
            Stop::TooDeep => Status::TooDeep,
            Stop::TooComplex => Status::TooComplex,
            _ => Status::Wrong,
        }
    }
}

#[derive(Clone)]
pub struct State {
    language: &'static Language,
    driver: Driver<Frames<'static>>,
    pending: Pending,
    /// Whether the end of input has been fed. The driver is not told: it stays ready to end.
    has_ended: bool,
    /// What the trivia since the last token comes to.
    gap: u16,
    /// Why it takes no more tokens.
    failure: Option<Status>,
}

/// The terminals that wait for a decision, with their texts for the `#[when]` functions.
#[derive(Clone, Default)]
struct Pending {
    terminals: Vec<Terminal>,
    text: String,
    /// Where each terminal ends in `text`.
    ends: Vec<usize>,
}

impl State {
    pub fn new(run: Run) -> State {
        State {
            language: run.language,
            driver: run.driver(),
            pending: Pending::default(),
            has_ended: false,
            gap: gap::NONE,
            failure: None,
        }
    }

    pub fn feed(&mut self, kind: u16, text: &str) -> bool {
        let header = self.language.tables.header();
        if self.failure.is_some() {
            return false;
        } else if kind >= header.significant {
            self.gap = self.gap.max(test::of(text.as_bytes())).max(gap::SPACE);
            return true;
        }
        let is_layouts = header.indent == 1 && matches!(kind, kind::INDENT | kind::DEDENT);
        self.pending.push(kind, if is_layouts { gap::NONE } else { self.gap }, text);
        self.failure = match self.has_ended && kind != kind::END {
            true => Some(Status::Wrong),
            false => self.check_last().err(),
        };
        if self.failure.is_some() || kind == kind::END {
            self.has_ended |= self.failure.is_none();
            self.pending.pop();
            return self.failure.is_none();
        }
        self.gap = match kind {
            _ if is_layouts => self.gap,
            kind::NEWLINE if header.indent == 1 => gap::NEWLINE,
            _ => gap::NONE,
        };
        let mut next = 0;
        loop {
            match self.driver.run(&self.pending.terminals, &mut next, &mut Silent::default()) {
                Stop::Asks(guard) => {
                    match self.pending.ask(self.language, guard, next + self.driver.ahead(), false)
                    {
                        Some(answer) => self.driver.answer(guard, answer),
                        None => break,
                    }
                }
                // Nothing is built, so any tree will do.
                Stop::Ambiguous => {}
                Stop::TooComplex if self.driver.is_replaying() => {}
                stop @ (Stop::Failed | Stop::TooDeep | Stop::TooComplex) => {
                    break self.failure = Some(Status::after(stop));
                }
                _ => break,
            }
        }
        self.pending.forget(next);
        self.failure.is_none()
    }

    /// Whether the last of the pending terminals fits. If not, the driver is as it was.
    fn check_last(&mut self) -> Result<(), Status> {
        // The decision at hand remembers what its long steps have found, and a probe does not.
        let terminals = &self.pending.terminals;
        if self.driver.is_exploring()
            && self.driver.ahead() + 1 == terminals.len()
            && terminals[terminals.len() - 1].kind != kind::END
        {
            match self.driver.explore(terminals) {
                Progress::Stuck => return Err(Status::Wrong),
                Progress::Asks(_) | Progress::Waits => {}
                Progress::Decided | Progress::Hungry | Progress::TooComplex => return Ok(()),
            }
        }
        self.check(false)
    }

    pub fn status(&self) -> Status {
        self.failure.unwrap_or_else(|| match self.check(true) {
            Ok(()) => Status::Complete,
            Err(Status::Wrong) => Status::Unfinished,
            Err(limit) => limit,
        })
    }

    pub fn expected(&self) -> Vec<u16> {
        let ask = &mut |guard, at| self.pending.ask(self.language, guard, at, false);
        let expected = Probe::new(ask).expected(&self.driver, &self.pending.terminals, 0, self.gap);
        let others = expected
            .iter()
            .map(|token| token.kind)
            .filter(|&kind| kind != kind::END && !self.has_ended);
        others.chain(self.check(true).is_ok().then_some(kind::END)).collect()
    }

    /// Whether the pending terminals fit, with the end of input after them if it `ends`.
    fn check(&self, ends: bool) -> Result<(), Status> {
        let last = ends.then_some(Terminal { index: 0, kind: kind::END, fault: self.gap });
        let ask = &mut |guard, at| self.pending.ask(self.language, guard, at, ends);
        let mut probe = Probe::new(ask);
        match probe.label_of_last(&self.driver, &self.pending.terminals, 0, last) {
            Some(_) => probe.limit.map_or(Ok(()), |limit| Err(Status::after(limit))),
            None => Err(Status::Wrong),
        }
    }
}

impl Pending {
    fn push(&mut self, kind: u16, gap: u16, text: &str) {
        self.terminals.push(Terminal { index: 0, kind, fault: gap });
        self.text.push_str(text);
        self.ends.push(self.text.len());
    }

    fn pop(&mut self) {
        self.terminals.pop();
        self.ends.pop();
        self.text.truncate(self.start_of(self.ends.len()));
    }

    fn forget(&mut self, count: usize) {
        if count == 0 {
            return;
        }
        let start = self.start_of(count);
        self.terminals.drain(..count);
        self.ends.drain(..count);
        self.text.drain(..start);
        self.ends.iter_mut().for_each(|end| *end -= start);
    }

    fn start_of(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    /// What a function says at the terminal `at`, unless it wants to see terminals that are not
    /// here yet and the input has not ended.
    fn ask(&self, language: &Language, guard: u16, mut at: usize, has_ended: bool) -> Option<bool> {
        let mut wants_more = false;
        let answer = ask(language, guard, &self.text, &mut || {
            wants_more |= at >= self.terminals.len();
            let terminal = self.terminals.get(at)?;
            at += 1;
            Some((terminal.kind, self.start_of(at - 1)..self.start_of(at)))
        });
        (has_ended || !wants_more).then_some(answer)
    }
}
