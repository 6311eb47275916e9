//! The lexer of a grammar with contextual tokens, for recovery, which wants tokens ahead of its
//! parser.
//!
//! Such a token is looked for only where the parser can take it. So this lexer goes in lockstep
//! with a parser of its own, which builds nothing and has only to get past each error somehow.

use alloc::boxed::Box;
use alloc::vec::Vec;

use pgen_tables::kind;

use super::lockstep::{BATCH, Lockstep};
use super::queue::Queue;
use super::{Consumer, Driver, Feed, Frames, Planner, Probe, Silent, Stop};
use crate::language::Language;
use crate::lexer::{Source, StoredToken, Terminal};

/// After an error: how many moves towards the end of input are tried for a place to go on from.
const MOVES_TO_GO_ON: usize = 64;
/// How much deeper than the real parser it may get, as brackets that it has not repaired pile up.
const SPARE_DEPTH: u32 = 10_000;

pub struct Guide<'s> {
    lexer: Lockstep<'s>,
    driver: Driver<Frames<'static>>,
    /// How many terminals the driver had taken when it last made up tokens.
    repaired_at: Option<u64>,
}

struct Batch<'a, 's> {
    lexer: &'a mut Lockstep<'s>,
    tokens: &'a mut Vec<StoredToken>,
    until: usize,
    has_ended: bool,
}

impl<'s> Guide<'s> {
    pub fn new(
        language: &'static Language,
        text: &'s str,
        mut driver: Driver<Frames<'static>>,
    ) -> Box<Self> {
        // Nesting is the real parser's to complain of, and that stops well before this one does.
        driver.max_depth = driver.max_depth.saturating_add(SPARE_DEPTH);
        Box::new(Guide { lexer: Lockstep::new(language, text), driver, repaired_at: None })
    }

    /// Gets past the wrong terminal. It need only find a place like the one that recovery will: it
    /// ends open nodes until the terminal fits, or else skips it.
    fn go_on(&mut self) {
        let (driver, Queue { list, next, .. }) = (&mut self.driver, &mut self.lexer.queue);
        driver.give_up_terminal();
        let (mut trial, mut planner, mut moves) =
            (driver.overlay(), Planner::default(), Vec::new());
        // A terminal that fitted and has failed all the same is not tried again.
        while moves.len() < MOVES_TO_GO_ON && self.repaired_at != Some(driver.taken) {
            let planned = planner.next(driver.tables, trial.row);
            let terminal = Terminal::new(planned.kind, 0);
            if !trial.force(planned.cell, terminal, &mut Silent::default()) {
                break;
            }
            moves.push((planned.cell, terminal));
            if Probe::new(&trial, &mut |_, _| None).takes(&[list.terminals[*next]], None).is_ok() {
                for (cell, terminal) in moves {
                    driver.force(cell, terminal, &mut Silent::default());
                }
                self.repaired_at = Some(driver.taken);
                return;
            }
        }
        (self.repaired_at, *next) = (None, *next + 1);
    }
}

impl Source for Guide<'_> {
    fn batch_length(&self) -> usize {
        BATCH.min(self.lexer.queue.text.len() - self.lexer.queue.list.end())
    }

    fn fill(&mut self, tokens: &mut Vec<StoredToken>) -> bool {
        let until = self.lexer.queue.list.end() + BATCH;
        loop {
            let mut batch = Batch { lexer: &mut self.lexer, tokens, until, has_ended: false };
            match self.driver.drive(&mut batch) {
                _ if batch.has_ended => return false,
                Stop::Failed | Stop::TooDeep | Stop::TooComplex => self.go_on(),
                _ => return self.lexer.queue.prepare(&mut Silent::default(), 0),
            }
        }
    }
}

impl Feed<Frames<'static>> for Batch<'_, '_> {
    fn offer(&mut self, driver: &mut Driver<Frames<'static>>) -> Stop {
        let Queue { list, next, .. } = &mut self.lexer.queue;
        Silent::default().consume(driver, list, next)
    }

    fn read(&mut self, driver: &mut Driver<Frames<'static>>) -> bool {
        self.lexer.queue.drop_taken();
        if self.lexer.queue.list.end() >= self.until {
            return false;
        }
        let tokens = self.lexer.read(driver, self.until);
        self.has_ended = tokens[0].kind == kind::END;
        self.tokens.extend(tokens.iter().filter(|token| token.kind != kind::END));
        !self.has_ended
    }

    fn answer(&mut self, question: u16, ahead: usize) -> Option<bool> {
        self.lexer.queue.ask(question, ahead)
    }

    fn accepts_any_tree(&mut self, _: &Driver<Frames<'static>>, _: Stop) -> bool {
        true
    }
}
