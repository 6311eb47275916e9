//! Feeds the driver one token at a time.

use alloc::string::String;
use alloc::vec::Vec;

use pgen_core::table::{gap, kind};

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
}

#[derive(Clone)]
pub(crate) struct State {
    language: &'static Language,
    driver: Driver<Frames<'static>>,
    pending: Pending,
    /// Whether the end of input has been fed. The driver is not told: it stays ready to end.
    has_ended: bool,
    /// What the trivia since the last token comes to.
    gap: u16,
    is_wrong: bool,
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
            is_wrong: false,
        }
    }

    pub fn feed(&mut self, kind: u16, text: &str) -> bool {
        let header = self.language.tables.header();
        if self.is_wrong {
            return false;
        } else if kind >= header.significant {
            self.gap = self.gap.max(test::of(text.as_bytes())).max(gap::SPACE);
            return true;
        }
        let is_layouts = header.indent == 1 && matches!(kind, kind::INDENT | kind::DEDENT);
        self.pending.push(kind, if is_layouts { gap::NONE } else { self.gap }, text);
        self.is_wrong = (self.has_ended && kind != kind::END) || !self.can_take_last();
        if self.is_wrong || kind == kind::END {
            self.has_ended |= !self.is_wrong;
            self.pending.pop();
            return !self.is_wrong;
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
                    match self.pending.ask(self.language, guard, next + self.driver.ahead()) {
                        Some(answer) => self.driver.answer(guard, answer),
                        None => break,
                    }
                }
                Stop::Ambiguous => {}
                Stop::Failed | Stop::TooDeep | Stop::TooComplex => break self.is_wrong = true,
                _ => break,
            }
        }
        self.pending.forget(next);
        !self.is_wrong
    }

    /// Whether the last of the pending terminals fits. If not, the driver is as it was.
    fn can_take_last(&mut self) -> bool {
        // A probe copies the decision at hand, which would make a long one quadratic.
        let terminals = &self.pending.terminals;
        if self.driver.is_exploring()
            && self.driver.ahead() + 1 == terminals.len()
            && terminals[terminals.len() - 1].kind != kind::END
        {
            match self.driver.explore(terminals) {
                Progress::Decided | Progress::Hungry => return true,
                Progress::Stuck | Progress::TooComplex => return false,
                Progress::Asks(_) | Progress::Waits => {}
            }
        }
        self.allows(&self.pending)
    }

    pub fn status(&self) -> Status {
        match self.is_wrong {
            true => Status::Wrong,
            false if self.can_end() => Status::Complete,
            false => Status::Unfinished,
        }
    }

    fn can_end(&self) -> bool {
        let mut ended = self.pending.clone();
        ended.push(kind::END, self.gap, "");
        self.allows(&ended)
    }

    pub fn expected(&self) -> Vec<u16> {
        let ask = &mut |guard, at| self.pending.ask(self.language, guard, at);
        let expected = Probe { ask, work: 0 }.expected(
            &self.driver.overlay(),
            &self.pending.terminals,
            0,
            self.gap,
        );
        let others = expected
            .iter()
            .map(|token| token.kind)
            .filter(|&kind| kind != kind::END && !self.has_ended);
        others.chain(self.can_end().then_some(kind::END)).collect()
    }

    fn allows(&self, pending: &Pending) -> bool {
        let ask = &mut |guard, at| pending.ask(self.language, guard, at);
        Probe { ask, work: 0 }.allows(&self.driver.overlay(), &pending.terminals, 0)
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
    /// here yet.
    fn ask(&self, language: &Language, guard: u16, mut at: usize) -> Option<bool> {
        let mut wants_more = false;
        let answer = ask(language, guard, &self.text, &mut || {
            wants_more |= at >= self.terminals.len();
            let terminal = self.terminals.get(at)?;
            at += 1;
            Some((terminal.kind, self.start_of(at - 1)..self.start_of(at)))
        });
        (!wants_more).then_some(answer)
    }
}
