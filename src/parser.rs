//! The entry points.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

use crate::driver::{Frames, Machine, pump};
use crate::error::{Error, Report};
use crate::grammar::{Grammar, Language, Start};
use crate::lexer::{self, Listed, MAX_INPUT, Scanner, Source, Stored, Tokens};
use crate::push::PushParser;
use crate::recover;
use crate::sink::{Events, Sink};
use crate::tree::{Builder, Store, Tree};

/// A parser with settings. Each generated module has one as `Parser`.
///
/// ```
/// pgen::grammar! {
///     mod nest;
///     start list, item;
///     list: "[" item* "]";
///     item: "x" | list;
/// }
///
/// let parser = nest::Parser::new().max_depth(2);
/// assert!(parser.parse("[[x]]").is_ok());
/// assert_eq!(parser.parse("[[[x]]]").unwrap_err().kind(), pgen::ErrorKind::TooDeep);
/// assert!(parser.start::<nest::start::Item>().parse("x").is_ok());
/// ```
#[derive(Clone, Copy)]
pub struct Parser<S> {
    settings: Settings,
    start: PhantomData<S>,
}

/// A [`Parser`] without its types, so that the work is compiled once and not for each grammar.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub language: &'static Language,
    pub start: usize,
    pub max_depth: u32,
}

type Parsed<'s, S> = Result<Tree<'s, S>, Error<<S as Start>::Grammar>>;
type Recovered<'s, S> = (Tree<'s, S>, Vec<Error<<S as Start>::Grammar>>);

impl<S: Start> Parser<S> {
    /// A parser for the start rule `S`, with the default settings.
    #[must_use]
    pub fn new() -> Self {
        Self::with_language(S::language(), S::INDEX)
    }

    #[doc(hidden)]
    pub fn with_language(language: &'static Language, start: usize) -> Self {
        Parser { settings: Settings { language, start, max_depth: 10_000 }, start: PhantomData }
    }

    /// Sets how many levels deep the input may nest: 10,000 unless told.
    ///
    /// A level is a token at which nodes start that are still open. Chains of operators in a
    /// left-recursive rule do not count. Nothing in pgen recurses, so any depth is safe here; the
    /// limit is for the code that walks the tree.
    #[must_use]
    pub fn max_depth(mut self, levels: usize) -> Self {
        self.settings.max_depth = levels.min(u32::MAX as usize - 1) as u32;
        self
    }

    /// The same settings for another of the grammar's start rules.
    #[must_use]
    pub fn start<Other: Start<Grammar = S::Grammar>>(self) -> Parser<Other> {
        Parser { settings: Settings { start: Other::INDEX, ..self.settings }, start: PhantomData }
    }

    /// Parses all of `text`.
    ///
    /// # Errors
    ///
    /// The first error, at the first token that no valid input could have there.
    pub fn parse<'s>(&self, text: &'s str) -> Parsed<'s, S> {
        self.settings.parse(text).map(Tree::new).map_err(Error::new)
    }

    /// Parses all of `text` whatever is wrong with it, and returns the tree and all errors.
    ///
    /// What was missing is in the tree with no width, and what was skipped is kept like trivia.
    pub fn recover<'s>(&self, text: &'s str) -> Recovered<'s, S> {
        typed(self.settings.recover(text))
    }

    /// The lexer alone.
    pub fn tokens<'s>(&self, text: &'s str) -> Tokens<'s, S::Grammar> {
        Tokens::new(self.settings.language, text)
    }

    /// Parses `text` as an outside lexer has cut it: each token's kind, or an error, and its span.
    /// What lies between the spans is trivia. With `indent`, give each line end as `Newline`.
    ///
    /// # Errors
    ///
    /// The first error, which may be the lexer's or a span that is out of order.
    pub fn parse_tokens<'s, E>(
        &self,
        text: &'s str,
        tokens: impl IntoIterator<Item = (Result<<S::Grammar as Grammar>::Token, E>, Range<usize>)>,
    ) -> Parsed<'s, S> {
        let tokens = self.collect(text, tokens);
        let source = || Listed(&tokens);
        let tree = self.settings.build(text, source());
        tree.map(Tree::new).ok_or_else(|| Error::new(self.settings.first_error(text, source())))
    }

    /// [`Parser::recover`] for the tokens of an outside lexer.
    pub fn recover_tokens<'s, E>(
        &self,
        text: &'s str,
        tokens: impl IntoIterator<Item = (Result<<S::Grammar as Grammar>::Token, E>, Range<usize>)>,
    ) -> Recovered<'s, S> {
        let tokens = self.collect(text, tokens);
        typed(self.settings.recover_from(text, || Listed(&tokens)))
    }

    /// Parses `text` into `sink` instead of a tree.
    ///
    /// # Errors
    ///
    /// The error that [`Parser::parse`] gives. The sink has then had a part of the input.
    pub fn parse_into<K: Sink<S::Grammar>>(
        &self,
        text: &str,
        sink: &mut K,
    ) -> Result<(), Error<S::Grammar>> {
        let Settings { language, .. } = self.settings;
        let source = || Scanner::new(language, text);
        let mut events = Events::new(&language.tables, text, sink);
        let machine = self.settings.machine();
        let rest =
            (text.len() <= MAX_INPUT).then(|| pump(language, text, source(), machine, &mut events));
        match rest.flatten() {
            Some(rest) => {
                events.finish(&rest);
                Ok(())
            }
            None => Err(Error::new(self.settings.first_error(text, source()))),
        }
    }

    /// A parser that is given its tokens one at a time.
    pub fn push(&self) -> PushParser<S::Grammar> {
        PushParser::new(self.settings)
    }

    fn collect<E>(
        &self,
        text: &str,
        tokens: impl IntoIterator<Item = (Result<<S::Grammar as Grammar>::Token, E>, Range<usize>)>,
    ) -> Vec<Stored> {
        let numbered =
            |(kind, span): (Result<_, E>, _)| (kind.ok().map(S::Grammar::token_number), span);
        lexer::collect(&self.settings.language.tables, text, &mut tokens.into_iter().map(numbered))
    }
}

fn typed<S: Start>((store, reports): (Store<'_>, Vec<Report>)) -> Recovered<'_, S> {
    (Tree::new(store), reports.into_iter().map(Box::new).map(Error::new).collect())
}

impl<S: Start> Default for Parser<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> fmt::Debug for Parser<S> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Parser").field("max_depth", &self.settings.max_depth).finish()
    }
}

impl Settings {
    pub fn machine(&self) -> Machine<Frames> {
        Machine::new(&self.language.tables, self.start, self.max_depth)
    }

    fn parse<'s>(&self, text: &'s str) -> Result<Store<'s>, Box<Report>> {
        let source = || Scanner::new(self.language, text);
        self.build(text, source()).ok_or_else(|| self.first_error(text, source()))
    }

    fn recover<'s>(&self, text: &'s str) -> (Store<'s>, Vec<Report>) {
        self.recover_from(text, || Scanner::new(self.language, text))
    }

    fn recover_from<'s, L: Source>(
        &self,
        text: &'s str,
        source: impl Fn() -> L,
    ) -> (Store<'s>, Vec<Report>) {
        if let Some(store) = self.build(text, source()) {
            return (store, Vec::new());
        }
        self.repair(text, source(), usize::MAX)
    }

    /// The tree of a valid input.
    fn build<'s>(&self, text: &'s str, source: impl Source) -> Option<Store<'s>> {
        if text.len() > MAX_INPUT {
            return None;
        }
        let mut builder = Builder::new(text.len());
        let list = pump(self.language, text, source, self.machine(), &mut builder)?;
        Some(builder.finish(&self.language.tables, text, list.tokens))
    }

    /// The error of an input that is known to have one.
    fn first_error(&self, text: &str, source: impl Source) -> Box<Report> {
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
