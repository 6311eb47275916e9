//! Parses an input that is taken to be valid, and gives up as soon as it is not.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::code::Code;
use super::driver::{
    Consumer, Driver, FrameRoom, Frames, Guide, Hope, Keeper, Lockstep, NewExplorer, Refusal,
    Silent, fused, lockstep, pump,
};
use super::language::Language;
use super::lexer::{
    ApplyLayout, MAX_INPUT, Scanner, Source, StoredToken, TokenList, apply_layout,
    is_best_in_wide_lanes,
};
use super::needs::Needs;
use super::store::{Builder, Store};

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
    lockstep: Option<Lockstep>,
}

type NewGuide = for<'s> fn(&Run, &'s str) -> Box<dyn Source + 's>;

pub enum Lexer<'s> {
    Alone(Scanner<'s>),
    Guided(Box<dyn Source + 's>),
}

impl Source for Lexer<'_> {
    #[inline]
    fn is_own() -> bool {
        true
    }

    fn batch_length(&self) -> usize {
        match self {
            Lexer::Alone(scanner) => scanner.batch_length(),
            Lexer::Guided(guide) => guide.batch_length(),
        }
    }

    fn fill(&mut self, tokens: &mut Vec<StoredToken>) -> bool {
        match self {
            Lexer::Alone(scanner) => scanner.fill(tokens),
            Lexer::Guided(guide) => guide.fill(tokens),
        }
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
            guide: needs.guide.then_some(guide),
            lockstep: needs.guide.then_some(lockstep),
        }
    }

    pub fn driver(&self) -> Driver<Frames<'static>> {
        self.driver_in(None)
    }

    #[inline]
    fn driver_in<'a>(&self, room: Option<&'a mut FrameRoom>) -> Driver<Frames<'a>> {
        Driver::new(
            &self.language.tables,
            self.start,
            self.max_depth,
            Frames::new(room),
            self.explorer,
        )
    }

    /// The grammar's own lexer.
    #[inline]
    pub fn lexer<'s>(&self, text: &'s str) -> Lexer<'s> {
        match self.guide.filter(|_| self.language.tables.has_contextual_tokens()) {
            None => Lexer::Alone(Scanner::new(self.language, text)),
            Some(guide) => Lexer::Guided(guide(self, text)),
        }
    }

    /// Tells `consumer` the moves of the one right reading, and none that it would have to take
    /// back. Returns the tokens that it has left in the list.
    #[inline]
    pub fn stream<L: Source>(
        &self,
        text: &str,
        source: impl Fn() -> L,
        consumer: &mut impl Consumer,
    ) -> Result<TokenList, Refusal> {
        let mut room = FrameRoom::default();
        let mut driver = self.driver_in(Some(&mut room));
        // Hope spares a chain of preferred moves its exploring, but must be known to come true.
        if self.language.tables.has_favourites() && self.lockstep::<L>().is_none() {
            let mut trial = self.driver();
            trial.hope = Hope::Allowed;
            if self.once(text, &source, &mut trial, &mut Silent::default()).is_ok() {
                driver.hope = Hope::Allowed;
            }
        }
        self.once(text, &source, &mut driver, consumer)
    }

    /// The same as [`Run::stream`] with its own lexer, for a grammar that has code.
    #[inline(always)]
    pub fn fused<C: Code>(&self, text: &str, keeper: &mut impl Keeper) -> Result<(), Refusal> {
        if text.len() > MAX_INPUT {
            return Err(Refusal::TOO_LARGE);
        }
        let mut room = FrameRoom::default();
        fused::<C>(self.language, text, &mut self.driver_in(Some(&mut room)), keeper)
    }

    /// The tree of `text`, with the lexer and in the loop that are fastest for it.
    #[inline]
    pub fn tree<'s, C: Code>(&self, text: &'s str) -> Result<Store<'s>, Refusal> {
        if !C::EXISTS || is_best_in_wide_lanes(&self.language.tables, text) {
            return self.tree_by_tables(text);
        }
        self.fused_tree::<C>(text)
    }

    /// It holds a grammar's code, so there is to be one copy for all callers.
    #[inline(never)]
    fn fused_tree<'s, C: Code>(&self, text: &'s str) -> Result<Store<'s>, Refusal> {
        let mut builder = Builder::keeping_tokens(text.len());
        self.fused::<C>(text, &mut builder)?;
        builder.finish_with_kept_tokens(&self.language.tables, text).ok_or(Refusal::TOO_LARGE)
    }

    fn tree_by_tables<'s>(&self, text: &'s str) -> Result<Store<'s>, Refusal> {
        self.tree_from(text, || self.lexer(text))
    }

    pub fn tree_from<'s, L: Source>(
        &self,
        text: &'s str,
        source: impl Fn() -> L,
    ) -> Result<Store<'s>, Refusal> {
        let mut hope = Hope::Allowed;
        loop {
            let mut room = FrameRoom::default();
            let (mut driver, mut builder) =
                (self.driver_in(Some(&mut room)), Builder::new(text.len()));
            driver.hope = hope;
            match self.once(text, &source, &mut driver, &mut builder) {
                Ok(list) => return Ok(builder.finish(&self.language.tables, text, list.tokens)),
                Err(_) if matches!(driver.hope, Hope::Used(_)) => hope = Hope::None,
                Err(refusal) => return Err(refusal),
            }
        }
    }

    #[inline]
    fn once<L: Source>(
        &self,
        text: &str,
        source: &impl Fn() -> L,
        driver: &mut Driver<Frames>,
        consumer: &mut impl Consumer,
    ) -> Result<TokenList, Refusal> {
        if text.len() > MAX_INPUT {
            return Err(Refusal::TOO_LARGE);
        }
        match self.lockstep::<L>() {
            Some(lockstep) => lockstep(self.language, text, driver, consumer),
            None => pump(self.language, self.layout, text, source, driver, consumer),
        }
    }

    /// Set if the driver itself can tell the lexer which contextual tokens can come. With layout it
    /// cannot: a DEDENT goes before trivia that its consumer may have been given.
    #[inline]
    fn lockstep<L: Source>(&self) -> Option<Lockstep> {
        let tables = &self.language.tables;
        self.lockstep.filter(|_| {
            L::is_own() && tables.has_contextual_tokens() && tables.header().indent == 0
        })
    }
}
