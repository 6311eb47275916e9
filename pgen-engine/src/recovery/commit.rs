//! The parser that builds the tree.

use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::{NONE, kind, purpose};

use super::input::Input;
use super::reader::Reader;
use super::repair::{Insertion, Repair};
use super::trial::Trial;
use crate::driver::{Consumer, Driver, Frames, Hope, Planner, Probe, Progress, Stack, Stop};
use crate::lexer::{StoredToken, Terminal, TokenList, span_of};
use crate::store::{Builder, Store};

/// The most made-up tokens that a repair tells of.
const TOLD_TOKENS: usize = 4;
/// Each repair that is tried copies the decision at hand, so it may be only this many terminals
/// long.
const UNDECIDED_TERMINALS: usize = 48;
/// How many frames down a keyword such as `end` looks for the one that it closes.
const OPENER_FRAMES: usize = 4;
/// How many tokens it reads at a time.
const BATCH: usize = 1024;

pub(super) struct Commit<'a> {
    input: &'a Input<'a>,
    driver: Driver<Frames<'static>>,
    reader: Reader,
    /// The tree's tokens. Its terminals are the reader's, with indices into these.
    list: TokenList,
    /// The index of the last of those terminals that has been given its gap.
    listed: usize,
    builder: Builder,
    /// The open brackets: the kind that closes each, and its span.
    brackets: Vec<(u16, Range<usize>)>,
    is_complete: bool,
}

/// What a repair came to.
#[derive(Default)]
pub(super) struct Made {
    /// The first few tokens that it made up.
    pub tokens: Vec<u16>,
    pub has_more: bool,
    /// The first bracket or keyword of the input that they closed.
    pub closed: Option<Range<usize>>,
}

impl<'a> Commit<'a> {
    pub fn new(input: &'a Input<'a>, driver: Driver<Frames<'static>>) -> Self {
        let (reader, list) = (Reader::new(input), TokenList::new(input.tables));
        let builder = Builder::new(input.text.len());
        Commit {
            input,
            driver,
            reader,
            list,
            listed: 0,
            builder,
            brackets: Vec::new(),
            is_complete: false,
        }
    }

    pub fn trial(&self) -> Trial<'_> {
        Trial::new(self.input, &self.driver, self.reader.clone())
    }

    pub fn position(&self) -> usize {
        self.reader.at
    }

    pub fn max_depth(&self) -> u32 {
        self.driver.max_depth
    }

    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub fn has_room(&self) -> bool {
        self.builder.is_within_limits(&self.list)
    }

    /// Parses on to where it could still repair an error at the token `index`.
    pub fn approach(&mut self, index: usize) {
        self.advance(self.input.window_before(index, self.position()));
    }

    /// Parses on in the hope that all the rest is valid, and says whether it is. If not, this
    /// parser is of no more use.
    pub fn completes(&mut self) -> bool {
        self.driver.hope = Hope::Allowed;
        if !self.is_complete {
            self.advance(usize::MAX);
        }
        self.is_complete && self.has_room()
    }

    /// Parses on as [`Trial::advance`] does, and says whether all fitted.
    pub fn advance(&mut self, until: usize) -> bool {
        loop {
            let mut taken = 0;
            self.list.list_terminals();
            // Tests look at gaps, which only the reader knows.
            self.list
                .terminals
                .iter_mut()
                .zip(&self.reader.terminals)
                .rev()
                .take_while(|it| it.0.index as usize >= self.listed)
                .for_each(|(own, read)| own.fault = read.fault);
            self.listed =
                self.list.terminals.last().map_or(self.listed, |terminal| terminal.index as usize);
            let stop = self.builder.consume(&mut self.driver, &mut self.list, &mut taken);
            self.list.terminals.drain(..taken);
            for index in 0..taken {
                let terminal = self.reader.terminals[index];
                self.note_bracket(terminal.kind, |input| input.span_of(terminal));
            }
            self.reader.terminals.drain(..taken);
            match stop {
                Stop::Hungry | Stop::Undecided if self.reader.at >= until || !self.has_room() => {
                    return true;
                }
                Stop::Hungry | Stop::Undecided => {
                    let until = until.min(self.reader.at + BATCH);
                    self.reader.read_until(self.input, until, Some(&mut self.list));
                }
                Stop::Asks(guard) => self.reader.answer(self.input, &mut self.driver, guard, 0),
                Stop::Ambiguous => {}
                Stop::Accepted => {
                    self.list.tokens.truncate(self.list.terminals[0].index as usize);
                    self.is_complete = true;
                    return true;
                }
                Stop::Failed | Stop::TooDeep | Stop::TooComplex => return false,
            }
        }
    }

    /// Ends a long decision, in favour of a reading that gets as far as the token `until`.
    pub fn narrow(&mut self, until: usize) {
        while self.reader.terminals.len() > UNDECIDED_TERMINALS && self.driver.is_exploring() {
            let (mut ahead, undecided) = (self.reader.clone(), self.reader.terminals.len());
            loop {
                match self.driver.explore(&ahead.terminals) {
                    Progress::Hungry | Progress::Waits if ahead.at < until => {
                        ahead.read(self.input, None)
                    }
                    Progress::Asks(guard) => ahead.answer(self.input, &mut self.driver, guard, 0),
                    _ => break,
                }
            }
            // A decision may end with only its first choices made, and leave the rest to another.
            self.driver.settle_anyhow();
            self.advance(0);
            if self.reader.terminals.len() == undecided || !self.driver.is_exploring() {
                return self.driver.forget_decision();
            }
        }
    }

    /// Parses on to `until`, and takes the terminals that are still undecided in any way that fits.
    pub fn settle(&mut self, until: usize) {
        self.advance(until);
        self.driver.is_supposing = true;
        while self.advance(until)
            && !self.reader.terminals.is_empty()
            && !self.is_complete
            && self.has_room()
        {
            if self.driver.is_exploring() {
                self.driver.settle_anyhow();
                continue;
            }
            let (input, reader) = (self.input, &self.reader);
            let ask = &mut |guard, at| Some(reader.ask(input, guard, &reader.terminals[at..]));
            let option = self.driver.options().into_iter().find(|&option| {
                let mut driver = self.driver.overlay();
                driver.choose(Some(option));
                Probe::new(ask).allows(&driver, &reader.terminals, 0)
            });
            match option {
                Some(_) => self.driver.choose(option),
                None => break,
            }
        }
        self.driver.is_supposing = false;
        // Whatever is left stays in the tree as skipped.
        self.driver.choose(None);
        self.reader.terminals.clear();
        self.list.terminals.clear();
    }

    pub fn repair(&mut self, repair: &Repair) -> Made {
        let (input, mut made) = (self.input, Made::default());
        let gap = input.gap_before(repair.at);
        match repair.insertion {
            Insertion::Steps(steps) => {
                self.settle(gap);
                self.follow_plans(steps, &mut made);
            }
            Insertion::Token(token) | Insertion::First(token, _) => {
                self.advance(gap);
                // A token that starts a node goes with what follows it, any other with what
                // precedes.
                if gap < repair.at && self.starts_node(repair) {
                    self.reader.read_trivia(input, Some(&mut self.list));
                }
                self.note_made(token, &mut made);
                if let (Insertion::First(_, indentation), Some(layout)) =
                    (repair.insertion, &mut self.reader.layout)
                {
                    layout.given = Some(indentation);
                }
                self.reader.insert(input, token, Some(&mut self.list));
                if input.tables.token(token).purpose == purpose::CLOSER
                    && self.advance(0)
                    && self.reader.terminals.is_empty()
                {
                    self.note_keyword(token, &mut made);
                }
            }
            Insertion::Leniency(leniency) => {
                self.advance(gap);
                self.reader.layout.iter_mut().for_each(|layout| layout.leniency = Some(leniency));
            }
            Insertion::Nothing => _ = self.advance(gap),
        }
        if !self.is_complete {
            self.reader.skip(input, repair.resumes, Some(&mut self.list));
        }
        made
    }

    /// Whether the token that `repair` inserts here starts a node which takes the next one too.
    fn starts_node(&self, repair: &Repair) -> bool {
        let mut trial = self.trial();
        trial.make(repair.insertion, repair.resumes);
        trial.advance(self.input.tokens_after(repair.resumes, 0) + 1);
        trial.is_inside_insertion()
    }

    /// Finishes the open nodes, skips what is left of the input, and returns the tree.
    pub fn finish<'s>(mut self, text: &'s str) -> Store<'s> {
        if !self.is_complete {
            self.settle(0);
            self.follow_plans(usize::MAX, &mut Made::default());
        }
        let rest = self.input.tokens(self.reader.at..usize::MAX);
        self.list.tokens.extend(rest.iter().map(|&token| StoredToken { role: 0, ..token }));
        self.builder.finish(self.input.tables, text, self.list.tokens)
    }

    fn follow_plans(&mut self, steps: usize, made: &mut Made) {
        let (tables, mut planner) = (self.input.tables, Planner::default());
        // The shortest way out may lead a little deeper first.
        let max_depth = core::mem::replace(&mut self.driver.max_depth, u32::MAX);
        for _ in 0..if self.is_complete { 0 } else { steps } {
            let planned = planner.next(tables, self.driver.row);
            let step = tables.step(planned.cell);
            let terminal = Terminal::new(planned.kind, self.list.tokens.len());
            if step.shifts() {
                let flag = if planned.kind == kind::END { 0 } else { StoredToken::MISSING };
                self.list.push_unlisted(StoredToken::new(
                    planned.kind | flag,
                    self.list.start_of(terminal.index as usize),
                ));
                self.reader
                    .layout
                    .iter_mut()
                    .for_each(|layout| layout.note_missing(tables, planned.kind));
                self.note_made(planned.kind, made);
                self.note_bracket(planned.kind, |_| 0..0);
            }
            let driver = &mut self.driver;
            if !self
                .builder
                .over(&mut self.list.tokens, |out| driver.force(planned.cell, terminal, out))
            {
                self.is_complete = true;
                break;
            }
            if step.shifts() {
                self.note_keyword(planned.kind, made);
            }
        }
        self.driver.max_depth = max_depth;
    }

    fn note_made(&self, token: u16, made: &mut Made) {
        if token != kind::END {
            made.has_more = made.tokens.len() == TOLD_TOKENS;
            made.tokens.extend((!made.has_more).then_some(token));
        }
        if let Some((_, opener)) =
            self.brackets.last().filter(|it| it.0 == token && !it.1.is_empty())
        {
            made.closed.get_or_insert(opener.clone());
        }
    }

    /// Looks for the keyword that `token`, which was made up and has just been taken, is the end
    /// of.
    /// It starts one of the innermost nodes, or follows one that does, as in `local function`.
    fn note_keyword(&self, token: u16, made: &mut Made) {
        let (tables, tokens, stack) = (self.input.tables, &self.list.tokens, &self.driver.stack);
        let significant = tables.header().significant;
        let opens = |&index: &usize| {
            tables.tokens.try_get(tokens[index].kind.into()).is_some_and(|it| it.ends_with == token)
        };
        let mut starts = (0..stack.height() - 1)
            .take(OPENER_FRAMES)
            .map(|it| stack.under(it).start.token as usize);
        let Some(first) = starts.find(|index| *index < tokens.len() && opens(index)) else {
            return;
        };
        let terminals = (first..tokens.len())
            .filter(|&index| tokens[index].kind & !StoredToken::MISSING < significant);
        let last = terminals.take_while(opens).take(2).last().unwrap_or(first);
        made.closed.get_or_insert(span_of(tokens, last));
    }

    fn note_bracket(&mut self, token: u16, span: impl Fn(&Input<'_>) -> Range<usize>) {
        let closer = self.input.tables.token(token).closer;
        if self.brackets.pop_if(|open| open.0 == token).is_none() && closer != NONE {
            self.brackets.push((closer, span(self.input)));
        }
    }
}
