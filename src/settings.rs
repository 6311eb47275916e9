//! What a parser does with a text, whatever the grammar's types.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::driver::{Consumer, Frames, Guide, Machine, Silent, pump};
use crate::error::Report;
use crate::grammar::Language;
use crate::lexer::{Listed, MAX_INPUT, Scanner, Source, Stored, TokenList};
use crate::recover;
use crate::tree::{Builder, Store};

/// A [`Parser`](crate::Parser) without its types, so that the work is compiled once and not for each grammar.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub language: &'static Language,
    pub start: usize,
    pub max_depth: u32,
}

pub(crate) enum Lexer<'s> {
    Alone(Scanner<'s>),
    Guided(Box<Guide<'s>>),
}

impl Source for Lexer<'_> {
    fn batch_length(&self) -> usize {
        match self {
            Lexer::Alone(scanner) => scanner.batch_length(),
            Lexer::Guided(guide) => guide.batch_length(),
        }
    }

    fn fill(&mut self, tokens: &mut Vec<Stored>) -> bool {
        match self {
            Lexer::Alone(scanner) => scanner.fill(tokens),
            Lexer::Guided(guide) => guide.fill(tokens),
        }
    }
}

impl Settings {
    pub fn machine(&self) -> Machine<Frames> {
        Machine::new(&self.language.tables, self.start, self.max_depth)
    }

    /// The grammar's own lexer.
    pub fn lexer<'s>(&self, text: &'s str) -> Lexer<'s> {
        match self.language.tables.has_contextual_tokens() {
            false => Lexer::Alone(Scanner::new(self.language, text)),
            true => Lexer::Guided(Box::new(Guide::new(self.language, text, self.machine()))),
        }
    }

    pub fn parse<'s>(&self, text: &'s str) -> Result<Store<'s>, Box<Report>> {
        let source = || self.lexer(text);
        self.build(text, source).ok_or_else(|| self.first_error(text, source()))
    }

    pub fn recover<'s>(&self, text: &'s str) -> (Store<'s>, Vec<Report>) {
        self.recover_from(text, || self.lexer(text))
    }

    pub fn recover_from<'s, L: Source>(
        &self,
        text: &'s str,
        source: impl Fn() -> L,
    ) -> (Store<'s>, Vec<Report>) {
        if let Some(store) = self.build(text, &source) {
            return (store, Vec::new());
        }
        self.repair(text, source(), usize::MAX)
    }

    /// Tells `consumer` the moves of the one right reading, and none that it would have to take
    /// back. Returns the tokens that it has left in the list, if the input is valid.
    pub fn stream<L: Source>(
        &self,
        text: &str,
        source: impl Fn() -> L,
        consumer: &mut impl Consumer,
    ) -> Option<TokenList> {
        let mut machine = self.machine();
        // Hope spares a chain of preferred moves its exploring, but must be known to come true.
        if self.language.tables.has_favourites() {
            let mut trial = self.machine();
            trial.is_hopeful = true;
            machine.is_hopeful =
                self.run(text, source(), &mut trial, &mut Silent::default()).is_some();
        }
        self.run(text, source(), &mut machine, consumer)
    }

    /// The tree of a valid input.
    pub fn build<'s, L: Source>(&self, text: &'s str, source: impl Fn() -> L) -> Option<Store<'s>> {
        for is_hopeful in [true, false] {
            let (mut machine, mut builder) = (self.machine(), Builder::new(text.len()));
            machine.is_hopeful = is_hopeful;
            if let Some(list) = self.run(text, source(), &mut machine, &mut builder) {
                return Some(builder.finish(&self.language.tables, text, list.tokens));
            } else if !machine.has_hoped {
                break;
            }
        }
        None
    }

    fn run(
        &self,
        text: &str,
        source: impl Source,
        machine: &mut Machine<Frames>,
        consumer: &mut impl Consumer,
    ) -> Option<TokenList> {
        (text.len() <= MAX_INPUT).then(|| pump(self.language, text, source, machine, consumer))?
    }

    /// The error of an input that is known to have one.
    pub fn first_error(&self, text: &str, source: impl Source) -> Box<Report> {
        let mut reports = self.repair(text, source, 1).1;
        // Only a `#[scan]` or `#[when]` function that changes its mind lets a second try succeed.
        Box::new(if reports.is_empty() { Report::unsteady() } else { reports.swap_remove(0) })
    }

    fn repair<'s>(
        &self,
        text: &'s str,
        source: impl Source,
        most_errors: usize,
    ) -> (Store<'s>, Vec<Report>) {
        let tokens = (text.len() <= MAX_INPUT).then(|| source.into_list());
        tokens
            .and_then(|tokens| recover::recover(*self, text, &tokens, most_errors))
            .unwrap_or_else(|| {
                let nothing = recover::recover(*self, "", &Listed(&[]).into_list(), usize::MAX);
                (
                    nothing.expect("an empty input is not too large").0,
                    alloc::vec![Report::too_large()],
                )
            })
    }
}
