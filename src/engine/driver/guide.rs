//! The lexer of a grammar with contextual tokens.
//!
//! Such a token is looked for only where the parser can take it. So this lexer has a parser of its
//! own, which builds nothing, and catches up whenever a contextual token could start. All else,
//! from the real parser to recovery, then gets tokens as it does from any lexer.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use pgen_core::table::{gap, kind};

use super::ask;
use super::{Driver, Frames, Gaps, Planner, Probe, Silent, Stop};
use crate::engine::language::Language;
use crate::engine::lexer::{Cursor, Emit, Layout, Source, StoredToken, Terminal};

/// About how many bytes one batch covers.
const BATCH: usize = 2048;
/// After an error: how many moves towards the end of input are tried for a place to go on from.
const MOVES_TO_GO_ON: usize = 64;

pub(crate) struct Guide<'s> {
    cursor: Cursor<'s>,
    /// Where the next token starts.
    start: usize,
    layout: Option<Layout>,
    follower: Follower<'s>,
}

/// The parser that follows the lexer.
struct Follower<'s> {
    language: &'static Language,
    text: &'s str,
    driver: Driver<Frames<'static>>,
    /// The terminals that it has yet to take, and their places.
    terminals: Vec<Terminal>,
    spans: Vec<Range<usize>>,
    /// Where the last token that layout has passed on ends.
    end: usize,
    gaps: Option<Gaps>,
    /// How many terminals it has skipped since an error.
    skipped: usize,
}

impl<'s> Guide<'s> {
    pub fn new(
        language: &'static Language,
        text: &'s str,
        mut driver: Driver<Frames<'static>>,
    ) -> Box<Self> {
        // Nesting is the real parser's to complain of.
        driver.max_depth = u32::MAX - 1;
        let (terminals, spans, gaps) = (Vec::new(), Vec::new(), Gaps::new(&language.tables, text));
        let follower =
            Follower { language, text, driver, terminals, spans, end: 0, gaps, skipped: 0 };
        let layout = Layout::new(&language.tables, text);
        Box::new(Guide { cursor: Cursor::new(language, text), start: 0, layout, follower })
    }
}

impl Source for Guide<'_> {
    fn batch_length(&self) -> usize {
        BATCH.min(self.follower.text.len() - self.start)
    }

    fn fill(&mut self, tokens: &mut Vec<StoredToken>) -> bool {
        let Guide { cursor, start, layout, follower } = self;
        let (text, until) = (follower.text, *start + BATCH);
        while *start < until {
            let first = tokens.len();
            cursor.plain_tokens(until, tokens);
            follower.follow(layout, &tokens[first..]);
            let token = cursor.next_token(&mut |kind| {
                if let Some(layout) = layout.as_mut().filter(|layout| layout.at_line_start) {
                    layout.start_line(text, follower);
                }
                follower.can_take(kind)
            });
            if token.kind == kind::END {
                return false;
            }
            tokens.push(token);
            *start = token.end as usize;
            follower.follow(layout, &[token]);
        }
        follower.catch_up();
        true
    }
}

impl Follower<'_> {
    #[inline]
    fn follow(&mut self, layout: &mut Option<Layout>, tokens: &[StoredToken]) {
        let (tables, text) = (&self.language.tables, self.text);
        match layout {
            Some(layout) => {
                tokens.iter().for_each(|&it| layout.feed(tables, text, &mut [it], self))
            }
            None => self.extend(tokens),
        }
    }

    /// Whether a token of this kind could come next.
    fn can_take(&mut self, kind: u16) -> bool {
        self.catch_up();
        let gap = self.gaps.map_or(gap::NONE, |gaps| gaps.before(self.text, self.end));
        self.terminals.push(Terminal { index: 0, kind, fault: gap });
        let answer = self.driver.would_take_last(&self.terminals).unwrap_or_else(|| {
            let (ask, is_last) = (|guard, at| self.ask(guard, at), self.terminals.len() - 1);
            let ask = &mut |guard, at| ask(guard, at).filter(|_| at < is_last);
            Probe { ask, work: 0 }.allows(&self.driver.overlay(), &self.terminals, 0)
        });
        self.terminals.pop();
        answer
    }

    /// Takes as many of the terminals as can be decided.
    fn catch_up(&mut self) {
        let mut next = 0;
        while next < self.terminals.len() {
            let before = next;
            let stop = self.driver.run(&self.terminals, &mut next, &mut Silent::default());
            self.skipped = if next > before { 0 } else { self.skipped };
            match stop {
                Stop::Asks(guard) => match self.ask(guard, next + self.driver.ahead()) {
                    Some(answer) => self.driver.answer(guard, answer),
                    None => break,
                },
                Stop::Ambiguous => {}
                Stop::Failed | Stop::TooDeep | Stop::TooComplex => next += self.go_on(next),
                Stop::Hungry | Stop::Undecided | Stop::Accepted => break,
            }
        }
        self.terminals.drain(..next);
        self.spans.drain(..next);
    }

    /// Gets past the wrong terminal at `at`, and says how many terminals it skips for that. It need
    /// only find a place like the one that recovery will: it ends open nodes until the terminal
    /// fits.
    fn go_on(&mut self, at: usize) -> usize {
        self.driver.choose(None);
        let (tables, terminals) = (self.driver.tables, &self.terminals[at..]);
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
            if Probe::without_functions(|probe| probe.allows(&trial, &terminals[..1], 0)) {
                moves.into_iter().for_each(|(cell, terminal)| {
                    _ = self.driver.force(cell, terminal, &mut Silent::default())
                });
                return 0;
            }
        }
        self.skipped = 0;
        1
    }

    /// What a function says at the terminal `at`, unless it wants terminals that are not here yet.
    fn ask(&self, guard: u16, at: usize) -> Option<bool> {
        let mut coming = self.terminals.iter().zip(&self.spans).skip(at);
        let mut wants_more = false;
        let answer = ask(self.language, guard, self.text, &mut || {
            let next = coming.next();
            wants_more |= next.is_none();
            next.map(|(terminal, span)| (terminal.kind, span.clone()))
        });
        (!wants_more).then_some(answer)
    }

    #[inline(always)]
    fn add(&mut self, kind: u16, span: Range<usize>) {
        if kind < self.language.tables.header().significant {
            let gap =
                self.gaps.as_mut().map_or(gap::NONE, |it| it.next(self.text, kind, span.clone()));
            self.terminals.push(Terminal { index: 0, kind, fault: gap });
            self.spans.push(span);
        }
    }
}

impl Emit for Follower<'_> {
    #[inline]
    fn extend(&mut self, tokens: &[StoredToken]) {
        for token in tokens {
            let start = core::mem::replace(&mut self.end, token.end as usize);
            self.add(token.kind, start..self.end);
        }
    }

    fn push_empty(&mut self, token: StoredToken) {
        self.add(token.kind, self.end..self.end);
    }

    fn close(&mut self, kind: u16, count: usize) {
        (0..count).for_each(|_| self.add(kind, self.end..self.end));
    }
}
