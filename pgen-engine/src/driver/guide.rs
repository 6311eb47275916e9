//! The lexer of a grammar with contextual tokens, for those who want tokens ahead of their parser.
//!
//! Such a token is looked for only where the parser can take it. So this lexer has a parser of its
//! own, which builds nothing, and catches up whenever a contextual token could start. Layout and
//! recovery then get tokens as they do from any lexer.

use alloc::boxed::Box;
use alloc::vec::Vec;

use pgen_tables::kind;

use super::queue::{ANY_DEPTH, BATCH, Queue};
use super::{Consumer, Driver, Frames, Planner, Probe, Silent, Stop};
use crate::language::Language;
use crate::lexer::{Cursor, Emit, Layout, Source, StoredToken, Terminal, TokenList};

/// After an error: how many moves towards the end of input are tried for a place to go on from.
const MOVES_TO_GO_ON: usize = 64;
/// How much deeper than the real parser it may get, as brackets that it has not repaired pile up.
const SPARE_DEPTH: u32 = 10_000;

pub struct Guide<'s> {
    cursor: Cursor<'s>,
    /// Where the next token starts.
    start: usize,
    layout: Option<Layout>,
    follower: Follower<'s>,
}

/// The parser that follows the lexer.
struct Follower<'s> {
    driver: Driver<Frames<'static>>,
    queue: Queue<'s>,
    /// How many terminals it has skipped since an error.
    skipped: usize,
}

impl<'s> Guide<'s> {
    pub fn new(
        language: &'static Language,
        text: &'s str,
        mut driver: Driver<Frames<'static>>,
    ) -> Box<Self> {
        // Nesting is the real parser's to complain of, and that stops well before this one does.
        driver.max_depth = driver.max_depth.saturating_add(SPARE_DEPTH).min(ANY_DEPTH);
        let queue = Queue::new(language, text, TokenList::new(&language.tables));
        let follower = Follower { driver, queue, skipped: 0 };
        let layout = Layout::new(&language.tables, text);
        Box::new(Guide { cursor: Cursor::new(language, text), start: 0, layout, follower })
    }
}

impl Source for Guide<'_> {
    fn batch_length(&self) -> usize {
        BATCH.min(self.follower.queue.text.len() - self.start)
    }

    fn fill(&mut self, tokens: &mut Vec<StoredToken>) -> bool {
        let Guide { cursor, start, layout, follower } = self;
        let (text, until) = (follower.queue.text, *start + BATCH);
        while *start < until {
            let first = tokens.len();
            cursor.plain_tokens(until, tokens);
            follower.follow(layout, &tokens[first..]);
            let token = cursor.next_token(&mut |kind| {
                if let Some(layout) = layout.as_mut().filter(|layout| layout.at_line_start) {
                    layout.start_line(text, &mut follower.queue.list);
                }
                follower.catch_up();
                follower.queue.can_take(&mut follower.driver, kind)
            });
            if token.kind == kind::END {
                return false;
            }
            tokens.push(token);
            *start = token.end as usize;
            follower.follow(layout, &[token]);
        }
        follower.catch_up();
        Silent::default().prepare(&mut follower.queue.list, 0);
        true
    }
}

impl Follower<'_> {
    #[inline]
    fn follow(&mut self, layout: &mut Option<Layout>, tokens: &[StoredToken]) {
        let Queue { text, list, .. } = &mut self.queue;
        match layout {
            Some(layout) => {
                tokens.iter().for_each(|&it| layout.feed(self.driver.tables, text, &mut [it], list))
            }
            None => list.extend(tokens),
        }
    }

    /// Takes as many of the terminals as can be decided.
    fn catch_up(&mut self) {
        self.queue.list_terminals();
        let mut next = 0;
        while next < self.queue.list.terminals.len() {
            let before = next;
            let stop =
                self.driver.run(&self.queue.list.terminals, &mut next, &mut Silent::default());
            self.skipped = if next > before { 0 } else { self.skipped };
            match stop {
                Stop::Asks(guard) => match self.queue.ask(guard, next + self.driver.ahead()) {
                    Some(answer) => self.driver.answer(guard, answer),
                    None => break,
                },
                Stop::Ambiguous => {}
                Stop::TooComplex if self.driver.is_replaying() => {}
                Stop::Failed | Stop::TooDeep | Stop::TooComplex => next += self.go_on(next),
                Stop::Hungry | Stop::Undecided | Stop::Accepted => break,
            }
        }
        self.queue.list.terminals.drain(..next);
    }

    /// Gets past the wrong terminal at `at`, and says how many terminals it skips for that. It need
    /// only find a place like the one that recovery will: it ends open nodes until the terminal
    /// fits.
    fn go_on(&mut self, at: usize) -> usize {
        self.driver.choose(None);
        let (tables, terminals) = (self.driver.tables, &self.queue.list.terminals[at..]);
        let (mut trial, mut planner, mut moves) =
            (self.driver.overlay(), Planner::default(), Vec::new());
        // A terminal that fitted and has failed all the same is not tried again.
        self.skipped += 1;
        while moves.len() < MOVES_TO_GO_ON && self.skipped == 1 {
            let planned = planner.next(tables, trial.row);
            let terminal = Terminal::new(planned.kind, 0);
            if !trial.force(planned.cell, terminal, &mut Silent::default()) {
                break;
            }
            moves.push((planned.cell, terminal));
            if Probe::new(&mut |_, _| None).allows(&trial, &terminals[..1], 0) {
                moves.into_iter().for_each(|(cell, terminal)| {
                    _ = self.driver.force(cell, terminal, &mut Silent::default())
                });
                return 0;
            }
        }
        self.skipped = 0;
        1
    }
}
