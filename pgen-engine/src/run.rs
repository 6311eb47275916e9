//! Parses an input that is taken to be valid, and gives up as soon as it is not.

use super::driver::{
    Consumer, Driver, Forking, FrameRoom, Frames, Parse, Refusal, Silent, Speculation,
};
use super::lexer::{
    ApplyLayout, Cursor, Input, Language, Lexer, MAX_INPUT, Scanner, StoredToken, Stream, TokenList,
};
use super::lines::Position;
use super::needs::Needs;
use super::store::{Builder, Store};

/// A shorter text is lexed before blocks would be set up for it.
const LEAST_BYTES_FOR_BLOCKS: usize = 256;
/// A shorter one is parsed by a compiled parser before AVX-512 would pay.
const LEAST_BYTES_FOR_VECTORS: usize = 8 * 1024;

/// What a parse of valid input depends on.
#[derive(Clone, Copy)]
pub struct Run {
    pub language: &'static Language,
    pub start: usize,
    pub max_depth: u32,
    /// Whether a compiled parser may do the work. Only tests and benchmarks clear this.
    pub may_compile: bool,
    /// The parts that are set only if the grammar [`Needs`] them.
    forking: Option<&'static Forking>,
    layout: Option<ApplyLayout>,
}

/// A text, and its tokens if an outside lexer has found them.
#[derive(Clone, Copy)]
pub struct Text<'a, 's> {
    pub input: Input<'s>,
    pub tokens: Option<&'a [StoredToken]>,
    /// Set if it is a part of a longer text. An error in it has no hint, since a repair needs the rest.
    pub origin: Option<&'a dyn Origin>,
}

/// Where a text starts in a longer one.
pub trait Origin {
    fn offset(&self) -> usize;
    /// This may take counting lines, which only errors and trees need.
    fn position(&self) -> Position;
}

impl Origin for Position {
    fn offset(&self) -> usize {
        self.offset
    }

    fn position(&self) -> Position {
        *self
    }
}

impl<'s> Text<'_, 's> {
    /// A text for the grammar's own lexer.
    #[inline]
    pub fn new(input: Input<'s>) -> Self {
        Text { input, tokens: None, origin: None }
    }

    #[inline]
    pub fn offset(&self) -> usize {
        self.origin.map_or(0, Origin::offset)
    }

    #[inline]
    pub fn position(&self) -> Position {
        self.origin.map_or(Position::START, Origin::position)
    }
}

impl Run {
    #[inline]
    pub fn new(language: &'static Language, start: usize, needs: Needs) -> Run {
        Run {
            language,
            start,
            max_depth: 10_000,
            may_compile: true,
            forking: needs.explorer.then_some(Forking::LINKED),
            layout: needs.layout.then_some(ApplyLayout::LINKED),
        }
    }

    pub fn driver(&self) -> Driver<Frames<'static>> {
        self.driver_in(None)
    }

    #[inline]
    fn driver_in<'a>(&self, room: Option<&'a mut FrameRoom>) -> Driver<Frames<'a>> {
        let Run { language, start, max_depth, forking, .. } = *self;
        Driver::new(&language.tables, start, max_depth, Frames::new(room), forking)
    }

    /// Chooses how `text` gets its tokens. The cursor defines them, and blocks only give them sooner.
    #[inline(always)]
    pub(crate) fn lexer<'a>(&self, text: Text<'a, 'a>) -> Lexer<'a> {
        let cursor = || Cursor::new(self.language, self.start, text.input);
        match text.tokens {
            Some(tokens) => Lexer::Outside(tokens),
            None if text.input.end() < LEAST_BYTES_FOR_BLOCKS => Lexer::to_the_end(cursor()),
            None => Lexer::Blocks(Scanner::new(cursor(), true)),
        }
    }

    /// Whether the tables build the tree of `text` sooner than a compiled parser, as they do if all
    /// its tokens can come from wide lanes.
    #[inline]
    pub(crate) fn prefers_tables(&self, text: Input<'_>) -> bool {
        let scanner = || Scanner::new(Cursor::new(self.language, self.start, text), true);
        text.end() >= LEAST_BYTES_FOR_VECTORS
            && !self.language.tables.has_context()
            && scanner().has_wide_lanes()
    }

    /// Tells `consumer` the moves of the one right reading, and none that it would have to take
    /// back. Returns the tokens that it has left in the list.
    pub fn stream(
        &self,
        text: Text<'_, '_>,
        consumer: &mut dyn Consumer,
    ) -> Result<TokenList, Refusal> {
        let mut speculation =
            if self.speculation_succeeds(text) { Speculation::Allowed } else { Speculation::None };
        self.once(text, &mut speculation, consumer)
    }

    /// Whether `text` parses with the favourite at every fork that has one. That spares a chain of
    /// preferred moves its exploring.
    pub(crate) fn speculation_succeeds(&self, text: Text<'_, '_>) -> bool {
        self.may_speculate(text)
            && self.once(text, &mut Speculation::Allowed, &mut Silent::default()).is_ok()
    }

    /// A contextual token counts if any reading can take it, and not only the favourite.
    fn may_speculate(&self, text: Text<'_, '_>) -> bool {
        let tables = &self.language.tables;
        tables.has_favourites() && (text.tokens.is_some() || !tables.has_contextual_tokens())
    }

    pub fn tree<'s>(&self, text: Text<'_, 's>) -> Result<Store<'s>, Refusal> {
        let mut speculation =
            if self.may_speculate(text) { Speculation::Allowed } else { Speculation::None };
        loop {
            let mut builder = Builder::new(text.input.end());
            match self.once(text, &mut speculation, &mut builder) {
                Ok(list) => {
                    return Ok(builder.finish(&self.language.tables, text.input, list.tokens));
                }
                Err(_) if matches!(speculation, Speculation::Used(_)) => {
                    speculation = Speculation::None
                }
                Err(refusal) => return Err(refusal),
            }
        }
    }

    /// One pass over the text.
    pub(crate) fn once(
        &self,
        text: Text<'_, '_>,
        speculation: &mut Speculation,
        consumer: &mut dyn Consumer,
    ) -> Result<TokenList, Refusal> {
        if text.input.end() > MAX_INPUT {
            return Err(Refusal::TOO_LARGE);
        }
        let (tables, mut room) = (&self.language.tables, FrameRoom::default());
        let mut driver = self.driver_in(Some(&mut room));
        let mut list = TokenList::with_room(tables, text.input.end());
        driver.speculation = *speculation;
        let stream = Stream::new(tables, text.input, self.lexer(text), self.layout);
        let result = Parse::new(self.language, stream, (&mut list, 0), consumer).run(&mut driver);
        *speculation = driver.speculation;
        result.map(|()| list)
    }
}
