//! The parser that follows the repairs which win, and tells its moves to a tree or any other output.
//! Unlike a [`Trial`], it cannot go back.
//!
//! It stops some tokens before each error, so that trials can start from it at any place where a
//! repair could be made. Then it follows the repair that has won:
//!
//! ```text
//! f ( a b ) ;        approach    stops before `f`, and the search runs its trials from there
//!       ^            repair      parses on to the gap before `b`, takes a made-up `,`, skips nothing
//!                    advance     parses on, to the end or near the next error
//!                    finish      ends the nodes that are still open
//! ```
//!
//! The output's tokens are not the input's: layout and repairs add some. So each terminal is listed
//! twice, by the reader with its index in the input, and for the output with its index in
//! that list.

use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::{kind, purpose};

use super::openers::{Brackets, keyword_closed_by};
use super::reader::{Reader, Reading};
use super::repair::{Insertion, Repair};
use super::tokens::Tokens;
use super::trial::Trial;
use crate::driver::{Consumer, Driver, Feed, Frames, Planner, Speculation, Stack, Stop};
use crate::lexer::{StoredToken, TokenList, start_of};
use crate::run::Run;

/// The most made-up tokens that a repair tells of.
const TOLD_TOKENS: usize = 4;
/// Each trial copies the decision at hand, so that may be only this many terminals long.
pub(super) const UNDECIDED_TERMINALS: usize = 48;
/// How many tokens it reads at a time.
const BATCH: usize = 1024;

pub(super) struct Parser<'a, 'c> {
    pub driver: Driver<Frames<'static>>,
    tree: Tree<'a, 'c>,
    is_complete: bool,
}

/// The output so far, which feeds the driver the input's tokens before `until`.
struct Tree<'a, 'c> {
    input: &'a Tokens<'a>,
    reader: Reader,
    until: usize,
    list: TokenList,
    /// How many of the list's terminals have been given their gaps, which only the reader knows.
    with_gaps: usize,
    consumer: &'c mut dyn Consumer,
    /// They are followed only for as long as another repair can come.
    brackets: Option<Brackets>,
}

/// What a repair came to.
#[derive(Default)]
pub(super) struct Made {
    /// The first few tokens that it made up.
    pub tokens: Vec<u16>,
    pub has_more: bool,
    /// Where in the input they stand.
    pub at: usize,
    /// The first bracket or keyword of the input that they closed.
    pub closed: Option<Range<usize>>,
}

impl Tree<'_, '_> {
    fn has_room(&self) -> bool {
        self.consumer.is_within_limits(&self.list)
    }

    fn drop_terminals(&mut self, count: usize) {
        self.list.terminals.drain(..count);
        self.reader.terminals.drain(..count);
        self.with_gaps = self.list.terminals.len();
    }
}

impl Feed<Frames<'static>> for Tree<'_, '_> {
    fn offer(&mut self, driver: &mut Driver<Frames<'static>>) -> Stop {
        let (input, reader, list, mut taken) = (self.input, &self.reader, &mut self.list, 0);
        list.list_terminals();
        debug_assert_eq!(list.terminals.len(), reader.terminals.len());
        let pairs = list.terminals.iter_mut().zip(&reader.terminals);
        pairs.skip(self.with_gaps).for_each(|(own, read)| own.gap = read.gap);
        let stop = self.consumer.consume(driver, list, &mut taken);
        if let Some((brackets, last)) = self.brackets.as_mut().zip(reader.terminals[..taken].last())
        {
            let span_of = input.spans_until(last.index as usize);
            for &terminal in &reader.terminals[..taken] {
                brackets.note(input.tables, terminal.kind, || span_of(terminal));
            }
        }
        self.drop_terminals(taken);
        stop
    }

    fn read(&mut self, driver: &mut Driver<Frames<'static>>) -> bool {
        let goes_on = self.reader.at < self.until && self.has_room();
        if goes_on {
            let until = self.until.min(self.reader.at + BATCH);
            self.reader.read(self.input, until, driver, Some(&mut self.list));
        }
        goes_on
    }

    fn answer(&mut self, question: u16, ahead: usize) -> Option<bool> {
        self.reader.ask(self.input, question, ahead, self.until)
    }

    /// The first error has been found by a trial, and an ambiguity after it is none to report.
    fn accepts_any_tree(&mut self, _: &Driver<Frames<'static>>, stop: Stop) -> bool {
        stop == Stop::Ambiguous
    }
}

impl<'a, 'c> Parser<'a, 'c> {
    pub fn new(input: &'a Tokens<'a>, run: &Run, consumer: &'c mut dyn Consumer) -> Self {
        let (mut reader, list) = (Reader::new(input), TokenList::new(input.tables));
        reader.lead(input);
        let (until, with_gaps, brackets) = (0, 0, Some(Brackets::default()));
        let tree = Tree { input, reader, until, list, with_gaps, consumer, brackets };
        Parser { driver: run.driver(), tree, is_complete: false }
    }

    #[inline(never)]
    pub fn trial(&self) -> Trial<'_> {
        Trial::new(self.tree.input, &self.driver, self.tree.reader.clone())
    }

    /// A copy that goes on into `consumer`, which must be as this one's is.
    pub fn fork<'d>(&self, consumer: &'d mut dyn Consumer) -> Parser<'a, 'd> {
        let Tree { input, until, with_gaps, .. } = self.tree;
        let (reader, list) = (self.tree.reader.clone(), self.tree.list.clone());
        let tree = Tree { input, reader, until, list, with_gaps, consumer, brackets: None };
        Parser { driver: self.driver.clone(), tree, is_complete: self.is_complete }
    }

    /// Does [`Reader::insert_at`], and gives the token's index in the output.
    pub fn make_up(&mut self, token: (u16, usize)) -> usize {
        let Tree { input, reader, list, .. } = &mut self.tree;
        reader.insert_at(input, token, Some(list));
        list.tokens.len() - 1
    }

    pub fn input(&self) -> &'a Tokens<'a> {
        self.tree.input
    }

    /// The next of the input's tokens to be read.
    pub fn position(&self) -> usize {
        self.tree.reader.at
    }

    /// The offset of the frame that has `above` frames on it, on the stack of one of this parser's trials.
    pub fn start_of_node(&self, trial: &Trial<'_>, above: usize) -> Option<usize> {
        let (stack, Tree { input, list, consumer, .. }) = (&trial.driver.stack, &self.tree);
        // The lowest frame stands for the whole input.
        let mark = (above + 1 < stack.height()).then(|| stack.under(above).start)?;
        Some(match above < stack.own.len() {
            true => input.span(mark.token as usize).start,
            false => start_of(&list.tokens, consumer.token_at(mark, list).min(list.tokens.len())),
        })
    }

    pub fn max_depth(&self) -> u32 {
        self.driver.max_depth
    }

    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub fn has_room(&self) -> bool {
        self.tree.has_room()
    }

    /// Parses on to where it could still repair an error at the token `index`.
    pub fn approach(&mut self, index: usize) {
        self.advance(self.tree.input.window_before(index, self.position()));
    }

    /// Parses on as if all the rest were valid, and says whether it is. If not, this parser is of
    /// no more use.
    pub fn completes(&mut self) -> bool {
        // A contextual token counts if any reading can take it, and not only the favourite.
        if !self.tree.input.tables.has_contextual_tokens() {
            self.driver.speculation = Speculation::Allowed;
        }
        if !self.is_complete {
            self.tree.brackets = None;
            self.advance(usize::MAX);
        }
        self.is_complete && self.has_room()
    }

    /// Parses on as [`Trial::advance`] does, and says whether all fitted.
    #[inline(never)]
    pub fn advance(&mut self, until: usize) -> bool {
        self.tree.until = until;
        let stop = self.driver.drive(&mut self.tree);
        if stop == Stop::Accepted {
            // No rule has taken this end of input.
            let list = &mut self.tree.list;
            list.tokens.truncate(list.terminals[0].index as usize);
            self.is_complete = true;
        }
        matches!(stop, Stop::Hungry | Stop::Undecided | Stop::Accepted)
    }

    /// Ends a long decision, in favour of a reading that gets as far as the token `until`.
    pub fn narrow(&mut self, until: usize) {
        while self.tree.reader.terminals.len() > UNDECIDED_TERMINALS && self.driver.is_exploring() {
            let (mut ahead, undecided) =
                (self.tree.reader.clone(), self.tree.reader.terminals.len());
            self.driver.drive(&mut Reading::new(
                self.tree.input,
                &mut ahead,
                until,
                |driver, terminals, _| {
                    driver
                        .explore(terminals)
                        .err()
                        .filter(|&it| it != Stop::Ambiguous)
                        .unwrap_or(Stop::Accepted)
                },
            ));
            // A decision may end with only its first choices made, and leave the rest to another.
            self.driver.settle_anyhow();
            self.advance(0);
            if self.tree.reader.terminals.len() == undecided || !self.driver.is_exploring() {
                return self.driver.forget_decision();
            }
        }
    }

    /// Parses on to `until`, and takes the terminals that are still undecided in any way that fits.
    pub fn settle(&mut self, until: usize) {
        self.advance(until);
        if !self.is_complete {
            self.driver.is_supposing = true;
            self.advance(until);
            self.driver.is_supposing = false;
        }
        // Whatever is left stays in the tree as skipped.
        self.driver.give_up_terminal();
        self.tree.drop_terminals(self.tree.reader.terminals.len());
    }

    /// Parses on to the place of `repair`, and makes it.
    pub fn repair(&mut self, repair: &Repair) -> Made {
        let (input, mut made) = (self.tree.input, Made::default());
        let gap = input.gap_before(repair.at);
        if let Insertion::Steps(steps) = repair.insertion {
            self.settle(gap);
            made.at = self.tree.list.end();
            self.follow_plans(steps, &mut made);
        } else {
            self.advance(gap);
        }
        let token = repair.insertion.token();
        // A token that starts a node goes with what follows it, and any other with what precedes.
        if token.is_some() && gap < repair.at && self.starts_node(repair) {
            self.tree.reader.read_trivia(input, Some(&mut self.tree.list));
        }
        token.iter().for_each(|&token| self.note_made(token, &mut made));
        self.tree.reader.insert(input, repair.insertion, Some(&mut self.tree.list));
        if token.is_some() {
            made.at = self.tree.list.end();
        }
        if let Some(token) = token.filter(|&it| input.tables.token(it).purpose == purpose::CLOSER)
            && self.advance(0)
            && self.tree.reader.terminals.is_empty()
        {
            self.note_keyword(token, &mut made);
        }
        if !self.is_complete {
            self.tree.reader.skip(input, repair.resumes, Some(&mut self.tree.list));
            self.tree.reader.lead(input);
        }
        made
    }

    /// Whether the token that `repair` inserts here starts a node which takes the next one too.
    fn starts_node(&self, repair: &Repair) -> bool {
        let mut trial = self.trial();
        trial.make(repair.insertion, repair.resumes);
        trial.advance(self.tree.input.tokens_after(repair.resumes, 0) + 1);
        trial.is_inside_insertion()
    }

    /// Finishes the open nodes, skips what is left of the input, and returns the output's tokens.
    pub fn finish(mut self) -> Vec<StoredToken> {
        if !self.is_complete {
            self.settle(0);
            self.follow_plans(usize::MAX, &mut Made::default());
        }
        let Tree { input, reader, mut list, .. } = self.tree;
        let rest = input.tokens(reader.at..usize::MAX);
        list.tokens.extend(rest.iter().map(|&token| StoredToken { role: 0, ..token }));
        list.tokens
    }

    /// Makes so many moves of the shortest way to the end, and makes up the tokens that they take.
    fn follow_plans(&mut self, steps: usize, made: &mut Made) {
        debug_assert!(self.driver.is_settled() && self.tree.reader.terminals.is_empty());
        let (tables, mut planner) = (self.tree.input.tables, Planner::default());
        // The shortest way out may lead a little deeper first.
        let max_depth = core::mem::replace(&mut self.driver.max_depth, u32::MAX);
        for _ in 0..if self.is_complete { 0 } else { steps } {
            let planned = planner.next(tables, self.driver.row);
            let (kind, step) = (planned.kind, tables.step(planned.cell));
            let shifts = step.shifts();
            if shifts {
                self.note_made(kind, made);
                self.tree.reader.note_missing(self.tree.input, kind);
                self.tree.brackets.iter_mut().for_each(|it| it.note(tables, kind, || 0..0));
            }
            let Tree { consumer, list, .. } = &mut self.tree;
            let flag = if kind == kind::END { 0 } else { StoredToken::MISSING };
            let token = StoredToken::new(kind | flag, list.end());
            let stop = self.driver.force(step, planned.cell.next, token, list, *consumer);
            if !matches!(stop, Stop::Reached(_)) {
                self.is_complete = true;
                break;
            } else if shifts {
                self.note_keyword(kind, made);
            }
        }
        self.driver.max_depth = max_depth;
    }

    /// Takes note of a made-up token, before it is taken.
    fn note_made(&self, token: u16, made: &mut Made) {
        if token != kind::END {
            made.has_more = made.tokens.len() == TOLD_TOKENS;
            made.tokens.extend((!made.has_more).then_some(token));
        }
        made.closed = made.closed.take().or_else(|| self.tree.brackets.as_ref()?.closed_by(token));
    }

    /// Takes note of a made-up token that has just been taken.
    fn note_keyword(&self, token: u16, made: &mut Made) {
        let Tree { input, list, consumer, .. } = &self.tree;
        let stack = (self.driver.stack.view(), &|mark| consumer.token_at(mark, list));
        let keyword = || keyword_closed_by(input.tables, &list.tokens, (stack.0, stack.1), token);
        made.closed = made.closed.take().or_else(keyword);
    }
}
