//! Lexes and parses by turns, until the input is complete or wrong.

use super::ask;
use super::queue::Queue;
use super::{Driver, Frames, Gaps, Refusal, Silent, Stop};
use crate::language::Language;
use crate::lexer::{ApplyLayout, Short, Source, Stream, TokenList};

/// What a parse is for.
pub trait Consumer {
    /// Runs `driver` on the list's terminals from `next` on.
    fn consume(
        &mut self,
        driver: &mut Driver<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop;

    /// The same for all the terminals of a short text. It copies the tokens to the empty list only
    /// if it keeps them.
    fn consume_short(
        &mut self,
        _: &mut Driver<Frames>,
        _: &Short,
        _: &mut TokenList,
        _next: &mut usize,
    ) -> Stop {
        Stop::Hungry
    }

    /// Called before each batch, of about `length` bytes. Says whether there is room for it.
    fn prepare(&mut self, list: &mut TokenList, length: usize) -> bool;
}

/// Returns all tokens that `consumer` has left in the list if the input is valid. What is wrong
/// with another is worked out afterwards, so that valid input pays nothing for it.
#[inline]
pub fn pump<L: Source>(
    language: &'static Language,
    layout: Option<ApplyLayout>,
    text: &str,
    source: &impl Fn() -> L,
    driver: &mut Driver<Frames>,
    consumer: &mut impl Consumer,
) -> Result<TokenList, Refusal> {
    let (mut short, mut next) = (Short::new(), 0);
    let (tables, mut list) = (&language.tables, TokenList::new(&language.tables));
    let is_plain = L::is_own()
        && !tables.has_contextual_tokens()
        && tables.header().indent == 0
        && Gaps::new(tables, text).is_none();
    if is_plain && short.lex(language, text).is_some() {
        // A driver that waits for something says so again in the loop, which can give it that.
        match consumer.consume_short(driver, &short, &mut list, &mut next) {
            Stop::Accepted => {
                // No rule has taken the end of input.
                list.tokens.pop();
                return Ok(list);
            }
            Stop::Hungry | Stop::Undecided | Stop::Asks(_) => list.adopt(&short),
            stop => {
                let terminal = short.terminals().get(next);
                return Err(Refusal::new(driver, stop, (short.tokens(), 0), terminal));
            }
        }
    }
    in_batches(language, layout, text, source(), driver, consumer, (list, next))
}

/// Goes on at the terminal `next` of a list that is empty, or has all tokens.
#[inline(never)]
fn in_batches(
    language: &'static Language,
    layout: Option<ApplyLayout>,
    text: &str,
    source: impl Source,
    driver: &mut Driver<Frames>,
    consumer: &mut impl Consumer,
    (list, mut next): (TokenList, usize),
) -> Result<TokenList, Refusal> {
    let mut stream = Stream::new(&language.tables, text, source, layout);
    stream.is_finished = !list.tokens.is_empty();
    let mut queue = Queue::new(language, text, list);
    let read = |stream: &mut Stream<'_, _>, queue: &mut Queue<'_>| {
        stream.read(&mut queue.list);
        queue.list_terminals();
    };
    loop {
        match consumer.consume(driver, &mut queue.list, &mut next) {
            Stop::Hungry | Stop::Undecided => {
                queue.list.terminals.drain(..core::mem::take(&mut next));
                if !consumer.prepare(&mut queue.list, stream.batch_length()) {
                    return Err(Refusal::TOO_LARGE);
                }
                read(&mut stream, &mut queue);
            }
            Stop::Asks(guard) => {
                let mut ahead = next + driver.ahead();
                let mut coming = || {
                    while ahead >= queue.list.terminals.len() {
                        read(&mut stream, &mut queue);
                    }
                    let terminal = queue.list.terminals[ahead];
                    ahead += 1;
                    Some((terminal.kind, queue.list.span_of(terminal)))
                };
                driver.answer(guard, ask(language, guard, text, &mut coming));
            }
            stop => return queue.end(driver, stop, next),
        }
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
