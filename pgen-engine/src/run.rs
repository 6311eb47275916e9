//! Parses an input that is taken to be valid, and gives up as soon as it is not.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::code::Code;
use super::driver::{
    Consumer, Driver, FrameRoom, Frames, Guide, InLockstep, Keeper, NewExplorer, Refusal, Silent,
    Speculation, at_once, fused, in_blocks, in_lockstep,
};
use super::language::Language;
use super::lexer::{
    ApplyLayout, Listed, MAX_INPUT, Scanner, Short, Source, StoredToken, Stream, TokenList,
    apply_layout,
};
use super::needs::Needs;
use super::store::{Builder, Store};
use super::strategy::{Lexing, Purpose, Strategy};

/// What a parse of valid input depends on.
#[derive(Clone, Copy)]
pub struct Run {
    pub language: &'static Language,
    pub start: usize,
    pub max_depth: u32,
    /// The parts that are set only if the grammar [`Needs`] them.
    explorer: Option<NewExplorer>,
    layout: Option<ApplyLayout>,
    guide: Option<NewGuide>,
    lockstep: Option<InLockstep>,
}

type NewGuide = for<'s> fn(&Run, &'s str) -> Box<dyn Source + 's>;

/// A text, and its tokens if an outside lexer has found them.
#[derive(Clone, Copy)]
pub struct Text<'a, 's> {
    pub text: &'s str,
    pub tokens: Option<&'a [StoredToken]>,
}

/// A lexer that gives tokens ahead of the parser.
pub enum Lexer<'a> {
    Own(Scanner<'a>),
    Outside(Listed<'a>),
    Guided(Box<dyn Source + 'a>),
}

impl Source for Lexer<'_> {
    fn batch_length(&self) -> usize {
        match self {
            Lexer::Own(scanner) => scanner.batch_length(),
            Lexer::Outside(listed) => listed.batch_length(),
            Lexer::Guided(guide) => guide.batch_length(),
        }
    }

    fn fill(&mut self, tokens: &mut Vec<StoredToken>) -> bool {
        match self {
            Lexer::Own(scanner) => scanner.fill(tokens),
            Lexer::Outside(listed) => listed.fill(tokens),
            Lexer::Guided(guide) => guide.fill(tokens),
        }
    }
}

impl<'s> Text<'_, 's> {
    /// A text for the grammar's own lexer.
    #[inline]
    pub fn new(text: &'s str) -> Self {
        Text { text, tokens: None }
    }
}

impl Run {
    #[inline]
    pub fn new(language: &'static Language, start: usize, needs: Needs) -> Run {
        fn guide<'s>(run: &Run, text: &'s str) -> Box<dyn Source + 's> {
            Guide::new(run.language, text, run.driver())
        }
        Run {
            language,
            start,
            max_depth: 10_000,
            explorer: needs.explorer.then_some(NewExplorer::LINKED),
            layout: needs.layout.then_some(apply_layout),
            guide: needs.lockstep.then_some(guide),
            lockstep: needs.lockstep.then_some(in_lockstep),
        }
    }

    pub fn driver(&self) -> Driver<Frames<'static>> {
        self.driver_in(None)
    }

    #[inline]
    fn driver_in<'a>(&self, room: Option<&'a mut FrameRoom>) -> Driver<Frames<'a>> {
        let Run { language, start, max_depth, explorer, .. } = *self;
        Driver::new(&language.tables, start, max_depth, Frames::new(room), explorer)
    }

    pub fn lexer<'a>(&self, text: Text<'a, 'a>) -> Lexer<'a> {
        match (text.tokens, self.guide) {
            (Some(tokens), _) => Lexer::Outside(Listed(tokens)),
            (None, Some(guide)) => Lexer::Guided(guide(self, text.text)),
            (None, None) => Lexer::Own(Scanner::new(self.language, text.text)),
        }
    }

    #[inline(always)]
    pub fn strategy(&self, text: Text<'_, '_>, has_code: bool, purpose: Purpose) -> Strategy {
        let lexing = if text.tokens.is_some() { Lexing::Outside } else { Lexing::Own { has_code } };
        Strategy::choose(&self.language.tables, text.text, lexing, purpose)
    }

    /// Tells `consumer` the moves of the one right reading, and none that it would have to take
    /// back. Returns the tokens that it has left in the list.
    #[inline]
    pub fn stream(
        &self,
        text: Text<'_, '_>,
        strategy: Strategy,
        consumer: &mut impl Consumer,
    ) -> Result<TokenList, Refusal> {
        let mut room = FrameRoom::default();
        let mut driver = self.driver_in(Some(&mut room));
        // Speculation spares a chain of preferred moves its exploring, but must be known to
        // succeed.
        if self.language.tables.has_favourites() && strategy != Strategy::Lockstep {
            let mut trial = self.driver();
            trial.speculation = Speculation::Allowed;
            if self.once(text, strategy, &mut trial, &mut Silent::default()).is_ok() {
                driver.speculation = Speculation::Allowed;
            }
        }
        self.once(text, strategy, &mut driver, consumer)
    }

    /// What [`Run::stream`] does for [`Strategy::Code`].
    #[inline(always)]
    pub fn fused<C: Code>(&self, text: &str, keeper: &mut impl Keeper) -> Result<(), Refusal> {
        if text.len() > MAX_INPUT {
            return Err(Refusal::TOO_LARGE);
        }
        let mut room = FrameRoom::default();
        fused::<C>(self.language, text, &mut self.driver_in(Some(&mut room)), keeper)
    }

    #[inline]
    pub fn tree<'s, C: Code>(&self, text: Text<'_, 's>) -> Result<Store<'s>, Refusal> {
        match self.strategy(text, C::EXISTS, Purpose::Tree) {
            Strategy::Code => self.tree_by_code::<C>(text.text),
            strategy => self.tree_by_tables(text, strategy),
        }
    }

    /// It holds a grammar's code, so there is to be one copy for all callers.
    #[inline(never)]
    fn tree_by_code<'s, C: Code>(&self, text: &'s str) -> Result<Store<'s>, Refusal> {
        let mut builder = Builder::keeping_tokens(text.len());
        self.fused::<C>(text, &mut builder)?;
        builder.finish_with_kept_tokens(&self.language.tables, text).ok_or(Refusal::TOO_LARGE)
    }

    fn tree_by_tables<'s>(
        &self,
        text: Text<'_, 's>,
        strategy: Strategy,
    ) -> Result<Store<'s>, Refusal> {
        let mut speculation = Speculation::Allowed;
        loop {
            let (mut room, mut builder) = (FrameRoom::default(), Builder::new(text.text.len()));
            let mut driver = self.driver_in(Some(&mut room));
            driver.speculation = speculation;
            match self.once(text, strategy, &mut driver, &mut builder) {
                Ok(list) => {
                    return Ok(builder.finish(&self.language.tables, text.text, list.tokens));
                }
                Err(_) if matches!(driver.speculation, Speculation::Used(_)) => {
                    speculation = Speculation::None;
                }
                Err(refusal) => return Err(refusal),
            }
        }
    }

    /// One pass over the text, on the tables.
    #[inline]
    fn once(
        &self,
        text: Text<'_, '_>,
        strategy: Strategy,
        driver: &mut Driver<Frames>,
        consumer: &mut impl Consumer,
    ) -> Result<TokenList, Refusal> {
        debug_assert!(strategy != Strategy::Code);
        let (language, mut short) = (self.language, Short::new());
        let rest = if text.text.len() > MAX_INPUT {
            return Err(Refusal::TOO_LARGE);
        } else if let Some(in_lockstep) = self.lockstep.filter(|_| strategy == Strategy::Lockstep) {
            return in_lockstep(language, text.text, driver, consumer);
        } else if strategy == Strategy::AtOnce && short.lex(language, text.text).is_some() {
            match at_once(language, &short, driver, consumer) {
                Ok(result) => return result,
                Err(rest) => rest,
            }
        } else {
            (TokenList::new(&language.tables), 0)
        };
        let stream = Stream::new(&language.tables, text.text, self.lexer(text), self.layout);
        in_blocks(language, text.text, stream, driver, consumer, rest)
    }
}
