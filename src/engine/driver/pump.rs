//! Lexes and parses by turns, until the input is complete or wrong.

use super::ask;
use super::{Driver, Frames, Gaps, Silent, Stop};
use crate::engine::language::Language;
use crate::engine::lexer::{Source, Stream, Terminal, TokenList};

/// What a parse is for.
pub(crate) trait Consumer {
    /// Runs `driver` on the list's terminals from `next` on.
    fn consume(
        &mut self,
        driver: &mut Driver<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop;

    /// Called before each batch, of about `length` bytes. Says whether there is room for it.
    fn prepare(&mut self, list: &mut TokenList, length: usize) -> bool;
}

/// What a parse knows when it gives up.
#[derive(Clone, Copy)]
pub(crate) struct Refusal {
    /// Where the token starts that the driver stopped at. A decision may have read on from there.
    pub offset: usize,
    /// Whether the input, or what is made of it, is past a limit of size.
    pub is_too_large: bool,
}

impl Refusal {
    pub const TOO_LARGE: Refusal = Refusal { offset: 0, is_too_large: true };
}

/// Returns all tokens that `consumer` has left in the list if the input is valid. What is wrong
/// with another is worked out afterwards, so that valid input pays nothing for it.
pub(crate) fn pump(
    language: &'static Language,
    text: &str,
    source: impl Source,
    driver: &mut Driver<Frames>,
    consumer: &mut impl Consumer,
) -> Result<TokenList, Refusal> {
    let mut stream = Stream::new(&language.tables, text, source);
    let (mut list, mut next) = (TokenList::new(&language.tables), 0);
    let mut gaps = Gaps::new(&language.tables, text);
    let mut read = |stream: &mut Stream<'_, _>, list: &mut TokenList| {
        let first = list.terminals.len();
        stream.read(list);
        if let Some(gaps) = &mut gaps {
            note_gaps(gaps, text, list, first);
        }
    };
    loop {
        match consumer.consume(driver, &mut list, &mut next) {
            Stop::Hungry | Stop::Undecided => {
                list.terminals.drain(..core::mem::take(&mut next));
                if !consumer.prepare(&mut list, stream.batch_length()) {
                    return Err(Refusal::TOO_LARGE);
                }
                read(&mut stream, &mut list);
            }
            Stop::Asks(guard) => {
                let mut ahead = next + driver.ahead();
                let mut coming = || {
                    while ahead >= list.terminals.len() {
                        read(&mut stream, &mut list);
                    }
                    let Terminal { kind, index, .. } = list.terminals[ahead];
                    ahead += 1;
                    Some((kind, list.start_of(index as usize)..list.start_of(index as usize + 1)))
                };
                driver.answer(guard, ask(language, guard, text, &mut coming));
            }
            Stop::Accepted => {
                // No rule has taken this end of input.
                list.tokens.truncate(list.terminals[next].index as usize);
                return Ok(list);
            }
            Stop::Failed | Stop::TooDeep | Stop::Ambiguous | Stop::TooComplex => {
                let index =
                    list.terminals.get(next).map_or(list.tokens.len(), |it| it.index as usize);
                return Err(Refusal { offset: list.start_of(index), is_too_large: false });
            }
        }
    }
}

/// Gives the terminals from `first` on their gaps.
#[inline(never)]
fn note_gaps(gaps: &mut Gaps, text: &str, list: &mut TokenList, first: usize) {
    for at in first..list.terminals.len() {
        let Terminal { index, kind, .. } = list.terminals[at];
        let span = list.start_of(index as usize)..list.start_of(index as usize + 1);
        list.terminals[at].fault = gaps.next(text, kind, span);
    }
}

/// A parse that only finds out whether the input is valid.
impl Consumer for Silent {
    fn consume(
        &mut self,
        driver: &mut Driver<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop {
        driver.run(&list.terminals, next, self)
    }

    fn prepare(&mut self, list: &mut TokenList, _: usize) -> bool {
        let first_terminal = list.terminals.first().map(|terminal| terminal.index as usize);
        match first_terminal.unwrap_or(list.tokens.len()) {
            0 => {}
            taken => list.forget(taken),
        }
        true
    }
}
