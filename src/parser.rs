//! The entry points.

use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use core::ops::{Deref, Range};

use super::actions::{Build, Evaluation, NoContext, Recovery};
use super::completion::Completion;
use super::error::{Built, Error};
use super::grammar::{Grammar, Start};
use super::push::PushParser;
use super::sink::{Events, Sink};
use super::stream::{self, Stream};
use super::tokens::Tokens;
use super::tree::Tree;
use pgen_engine::input::{Encoding, Utf8};
use pgen_engine::lexer::{self, Language, StoredToken};
use pgen_engine::lines::Lines;
use pgen_engine::needs::Needs;
use pgen_engine::recovery;
use pgen_engine::report::{ErrorKind, Reports};
use pgen_engine::run::Text;
use pgen_engine::settings::{CompiledTree, Settings};
use pgen_engine::store::Store;
use pgen_engine::stream::Cutter;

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
pub struct Parser<S, Enc = Utf8>(WithContext<S, Enc>);

/// The `build` methods of a [`Parser`] whose grammar has a `context`, which they take last.
/// A parser dereferences to this, so they are called like its own.
#[derive(Clone, Copy)]
pub struct WithContext<S, Enc = Utf8> {
    settings: Settings,
    start: PhantomData<(S, Enc)>,
}

type Parsed<'s, S, Enc> = Built<Tree<'s, S, Enc>, S, Enc>;
type WithRest<'s, T, S, Enc> = Built<(T, &'s <Enc as Encoding>::Text), S, Enc>;
type Errors<S, Enc> = Vec<Error<<S as Start>::Grammar, Enc>>;
type Recovered<'s, S, Enc> = (Tree<'s, S, Enc>, Errors<S, Enc>);

impl<S: Start, Enc: Encoding> Parser<S, Enc> {
    /// A parser for the start rule `S`, with the default settings.
    #[must_use]
    #[inline]
    pub fn new() -> Self {
        const { assert!(S::IS_BYTES == Enc::IS_BYTES, "use the `Parser` of the grammar's own module") };
        Parser::with(Settings::new(S::language(), S::INDEX, S::NEEDS))
    }

    #[doc(hidden)]
    pub fn with_language(language: &'static Language, start: usize) -> Self {
        assert_eq!(language.tables.header().is_bytes == 1, Enc::IS_BYTES);
        Parser::with(Settings::new(language, start, Needs::of(&language.tables)))
    }

    /// The same parser, which leaves all work to the tables.
    #[doc(hidden)]
    #[must_use]
    pub fn on_tables(mut self) -> Self {
        self.0.settings.run.may_compile = false;
        self
    }

    fn with(settings: Settings) -> Self {
        Parser(WithContext { settings, start: PhantomData })
    }

    /// Sets how many levels deep the input may nest: 10,000 unless told.
    ///
    /// A level is a token at which nodes start that are still open. A chain of operators
    /// counts only in [`build`](Parser::build), and only if its rule's type needs dropping: each
    /// operator is then a level. Any depth is safe for pgen itself; the limit is
    /// for the code that walks the tree, or drops the value.
    #[must_use]
    pub fn max_depth(mut self, levels: usize) -> Self {
        self.0.settings.run.max_depth = levels.min(u32::MAX as usize - 1) as u32;
        self
    }

    /// Sets whether an error has a [`hint`](Error::hint) and an [`unclosed`](Error::unclosed)
    /// bracket: it has unless told. All else about it is the same either way.
    ///
    /// Without them nothing searches for a repair, which refuses an input sooner and makes a
    /// program smaller. [`Parser::recover`] repairs, and gives its hints, all the same.
    #[must_use]
    #[inline]
    pub fn hints(self, has_hints: bool) -> Self {
        Parser::with(self.settings.with_hints(has_hints))
    }

    /// The same settings for another of the grammar's start rules.
    #[must_use]
    pub fn start<Other: Start<Grammar = S::Grammar>>(mut self) -> Parser<Other, Enc> {
        self.0.settings.run.start = Other::INDEX;
        Parser::with(self.settings)
    }

    /// Parses all of `text`.
    ///
    /// # Errors
    ///
    /// The first error, at the first token that no valid input could have there.
    pub fn parse<'s>(&self, text: &'s Enc::Text) -> Parsed<'s, S, Enc> {
        self.parsed(Text::new(Enc::input(text)), S::TREE)
    }

    #[inline]
    fn parsed<'s>(&self, text: Text<'_, 's>, compiled: Option<CompiledTree>) -> Parsed<'s, S, Enc> {
        let refused = |refusal| Error::new(self.settings.first_error(text, refusal));
        self.settings.tree(text, compiled).map(Tree::new).map_err(refused)
    }

    /// Parses all of `text` whatever is wrong with it, and returns the tree and all errors.
    ///
    /// What was missing is in the tree with no width, and what was skipped is kept like trivia.
    pub fn recover<'s>(&self, text: &'s Enc::Text) -> Recovered<'s, S, Enc> {
        let text = Text::new(Enc::input(text));
        typed(self.settings.recover(text, S::TREE))
    }

    /// What could be typed at the byte `offset` of `text`. Errors before that place do not stop it.
    ///
    /// ```
    /// # pgen::grammar! { mod path; token NAME = r"[a-z]+"; path: NAME ("." field=NAME)*; }
    /// let found = path::Parser::new().complete("a.le", 4);
    /// assert_eq!(found.range(), 2..4);
    /// assert!(found.candidates().map(|it| it.label()).eq([Some("field")]));
    /// ```
    pub fn complete(&self, text: &Enc::Text, offset: usize) -> Completion<S::Grammar> {
        Completion::new(recovery::complete(&self.settings.run, Enc::input(text), offset))
    }

    /// Whether `text` is valid. It calls none of the grammar's functions to explain an error.
    #[doc(hidden)]
    pub fn accepts(&self, text: &Enc::Text) -> bool {
        self.settings.run.tree(Text::new(Enc::input(text))).is_ok()
    }

    /// Whether the compiled parser comes to the end of `text`.
    #[doc(hidden)]
    pub fn compiled_accepts(&self, text: &Enc::Text) -> bool {
        S::TREE.is_some_and(|compiled| {
            self.settings.compiled_tree(Enc::input(text), compiled).is_some()
        })
    }

    /// The lexer alone.
    pub fn tokens<'s>(&self, text: &'s Enc::Text) -> Tokens<'s, S::Grammar, Enc> {
        Tokens::new(&self.settings.run, Enc::input(text))
    }

    /// Parses `text` as an outside lexer has cut it: each token's kind, or an error, and its span.
    /// What lies between the spans is trivia. With `indent`, give each line end as `Newline`.
    ///
    /// # Errors
    ///
    /// The first error, which may be the lexer's or a span that is out of order.
    pub fn parse_tokens<'s, E>(
        &self,
        text: &'s Enc::Text,
        tokens: impl IntoIterator<Item = (Result<<S::Grammar as Grammar>::Token, E>, Range<usize>)>,
    ) -> Parsed<'s, S, Enc> {
        let tokens = self.collect(text, tokens);
        let text = Text { tokens: Some(&tokens), ..Text::new(Enc::input(text)) };
        self.parsed(text, None)
    }

    /// [`Parser::recover`] for the tokens of an outside lexer.
    pub fn recover_tokens<'s, E>(
        &self,
        text: &'s Enc::Text,
        tokens: impl IntoIterator<Item = (Result<<S::Grammar as Grammar>::Token, E>, Range<usize>)>,
    ) -> Recovered<'s, S, Enc> {
        let tokens = self.collect(text, tokens);
        let text = Text { tokens: Some(&tokens), ..Text::new(Enc::input(text)) };
        typed(self.settings.recover(text, None))
    }

    /// Parses `text` into `sink` instead of a tree.
    ///
    /// # Errors
    ///
    /// The error that [`Parser::parse`] gives. The sink has then had a part of the input.
    pub fn parse_into<K: Sink<S::Grammar, Enc>>(
        &self,
        text: &Enc::Text,
        sink: &mut K,
    ) -> Result<(), Error<S::Grammar, Enc>> {
        let (run, text) = (&self.settings.run, Text::new(Enc::input(text)));
        let mut events = Events::new(&run.language.tables, text.input, sink);
        match run.stream(text, &mut events) {
            Ok(rest) => {
                events.finish(&rest);
                Ok(())
            }
            Err(refusal) => Err(Error::new(self.settings.first_error(text, refusal))),
        }
    }

    /// Parses the longest prefix of `text` that the start rule derives, and gives the rest after its last
    /// token. It reads no further than it must.
    ///
    /// ```
    /// # pgen::grammar! { mod sum; token N = r"[0-9]+"; skip SPACE = " "; sum: N ("+" N)*; }
    /// let (tree, rest) = sum::Parser::new().parse_prefix("1 + 2 + x")?;
    /// assert_eq!((tree.text(), rest), ("1 + 2", " + x"));
    /// # Ok::<(), sum::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first error, if it derives none. That has no hint.
    pub fn parse_prefix<'s>(&self, text: &'s Enc::Text) -> WithRest<'s, Tree<'s, S, Enc>, S, Enc> {
        let (input, mut cutter) = (Enc::input(text), Cutter::new(self.settings, S::RECORDER, true));
        let item = cutter.prefix(input).map_err(Error::new)?;
        let rest = Enc::text(&input, item.text.input.end()..input.end());
        Ok((stream::tree(item)?, rest))
    }

    /// A parser that reads one start rule after another from bytes that come in pieces.
    pub fn stream(&self) -> Stream<S, Enc> {
        Stream::new(self.settings)
    }

    /// A parser that is given its tokens one at a time.
    pub fn push(&self) -> PushParser<S::Grammar, Enc> {
        PushParser::new(self.settings.run)
    }
}

impl<S: Start<Grammar: NoContext>, Enc: Encoding> Parser<S, Enc> {
    /// Parses all of `text`, runs the actions, and gives the start rule's value.
    ///
    /// # Errors
    ///
    /// The error that [`Parser::parse`] gives, unless an action fails before it.
    #[inline]
    pub fn build<'s, T>(&self, text: &'s Enc::Text) -> Built<T, S, Enc>
    where
        S: Build<'s, T, ()>,
    {
        self.0.build(text, &mut ())
    }

    /// Parses all of `text` whatever is wrong with it, and gives a value and all errors. Those of the actions
    /// stand at their places among those of [`Parser::recover`].
    /// [The manual](crate::manual::actions#a-value-and-all-errors) has its rules.
    pub fn build_recovering<'s, T>(&self, text: &'s Enc::Text) -> (Option<T>, Errors<S, Enc>)
    where
        S: Build<'s, T, ()>,
    {
        self.0.build_recovering(text, &mut ())
    }

    /// [`Parser::build`] for the prefix that [`Parser::parse_prefix`] finds. Only its actions run.
    ///
    /// # Errors
    ///
    /// The input's if the start rule derives no prefix of it, or else an action's.
    #[inline]
    pub fn build_prefix<'s, T>(&self, text: &'s Enc::Text) -> WithRest<'s, T, S, Enc>
    where
        S: Build<'s, T, ()>,
    {
        self.0.build_prefix(text, &mut ())
    }

    /// [`Parser::build`] for the tokens of an outside lexer, as in [`Parser::parse_tokens`].
    ///
    /// # Errors
    ///
    /// The first error, which may be the lexer's or an action's.
    pub fn build_tokens<'s, T, E>(
        &self,
        text: &'s Enc::Text,
        tokens: impl IntoIterator<Item = (Result<<S::Grammar as Grammar>::Token, E>, Range<usize>)>,
    ) -> Built<T, S, Enc>
    where
        S: Build<'s, T, ()>,
    {
        self.0.build_tokens(text, tokens, &mut ())
    }
}

impl<S: Start, Enc: Encoding> WithContext<S, Enc> {
    /// [`Parser::build`], with the context for the actions.
    ///
    /// # Errors
    ///
    /// The error that [`Parser::parse`] gives, unless an action fails before it.
    #[inline]
    pub fn build<'s, T, C: ?Sized>(&self, text: &'s Enc::Text, context: &mut C) -> Built<T, S, Enc>
    where
        S: Build<'s, T, C>,
    {
        let text = Text::new(Enc::input(text));
        S::build(Evaluation(&self.settings, text, ()), context)
    }

    /// [`Parser::build_recovering`], with the context for the actions.
    pub fn build_recovering<'s, T, C: ?Sized>(
        &self,
        text: &'s Enc::Text,
        context: &mut C,
    ) -> (Option<T>, Errors<S, Enc>)
    where
        S: Build<'s, T, C>,
    {
        let (settings, text) = (&self.settings, Text::new(Enc::input(text)));
        let (tree, reports) = settings.recover(text, S::TREE);
        let errors: Vec<_> = reports.into_iter().map(Error::new).collect();
        // The tree that stands in for one that is too large is not that of the text.
        if errors.iter().any(|error| error.kind() == ErrorKind::TooLarge) {
            return (None, errors);
        }
        let (value, failures) = S::build_recovered(Recovery(settings, text.input, &tree), context);
        let lines = (failures.len() > 1).then(|| Lines::of_input(text.input));
        let mut failures = Vec::from_iter(
            failures.into_iter().map(|it| Error::of_action(text, lines.as_ref(), it)),
        );
        failures.sort_by_key(|error| error.span().start);
        // The syntax errors keep their order, in which the first can lie after the second.
        let (mut failures, mut all) = (failures.into_iter().peekable(), Vec::new());
        for error in errors {
            all.extend(core::iter::from_fn(|| {
                failures.next_if(|it| it.span().start < error.span().start)
            }));
            all.push(error);
        }
        all.extend(failures);
        (value, all)
    }

    /// [`Parser::build_tokens`], with the context for the actions.
    ///
    /// # Errors
    ///
    /// The first error, which may be the lexer's or an action's.
    pub fn build_tokens<'s, T, C: ?Sized, E>(
        &self,
        text: &'s Enc::Text,
        tokens: impl IntoIterator<Item = (Result<<S::Grammar as Grammar>::Token, E>, Range<usize>)>,
        context: &mut C,
    ) -> Built<T, S, Enc>
    where
        S: Build<'s, T, C>,
    {
        let tokens = self.collect(text, tokens);
        let text = Text { tokens: Some(&tokens), ..Text::new(Enc::input(text)) };
        S::build(Evaluation(&self.settings, text, ()), context)
    }

    /// [`Parser::build_prefix`], with the context for the actions.
    ///
    /// # Errors
    ///
    /// The input's if the start rule derives no prefix of it, or else an action's.
    #[inline]
    pub fn build_prefix<'s, T, C: ?Sized>(
        &self,
        text: &'s Enc::Text,
        context: &mut C,
    ) -> WithRest<'s, T, S, Enc>
    where
        S: Build<'s, T, C>,
    {
        let (input, mut cutter) =
            (Enc::input(text), Cutter::new(self.settings, S::RECORDER, false));
        let item = cutter.prefix(input).map_err(Error::new)?;
        let rest = Enc::text(&input, item.text.input.end()..input.end());
        Ok((stream::value::<S, _, _, _>(item, context)?, rest))
    }

    fn collect<E>(
        &self,
        text: &Enc::Text,
        tokens: impl IntoIterator<Item = (Result<<S::Grammar as Grammar>::Token, E>, Range<usize>)>,
    ) -> Vec<StoredToken> {
        let numbered =
            |(kind, span): (Result<_, E>, _)| (kind.ok().map(S::Grammar::token_number), span);
        lexer::collect(
            &self.settings.run.language.tables,
            Enc::input(text),
            &mut tokens.into_iter().map(numbered),
        )
    }
}

fn typed<S: Start, Enc: Encoding>((store, reports): (Store<'_>, Reports)) -> Recovered<'_, S, Enc> {
    (Tree::new(store), reports.into_iter().map(Error::new).collect())
}

// One type cannot have two methods called `build` that take different arguments.
impl<S, Enc> Deref for Parser<S, Enc> {
    type Target = WithContext<S, Enc>;

    fn deref(&self) -> &WithContext<S, Enc> {
        &self.0
    }
}

impl<S: Start, Enc: Encoding> Default for Parser<S, Enc> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S, Enc> fmt::Debug for Parser<S, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl<S, Enc> fmt::Debug for WithContext<S, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Parser")
            .field("max_depth", &self.settings.run.max_depth)
            .field("hints", &self.settings.has_hints())
            .finish()
    }
}
