//! Lexes a block of text at a time, and parses it while it is in the cache.

use super::queue::Queue;
use super::{Consumer, Driver, Feed, Frames, Refusal, Stop, ask};
use crate::language::Language;
use crate::lexer::{Short, Source, Stream, TokenList};

struct Blocks<'a, 's, L, C> {
    stream: Stream<'s, L>,
    queue: Queue<'s>,
    consumer: &'a mut C,
}

/// Parses a text that has been lexed in one go. If the driver stops for anything, it gives the list
/// and the terminal for [`in_blocks`] to go on from.
#[inline]
pub fn at_once(
    language: &'static Language,
    short: &Short,
    driver: &mut Driver<Frames>,
    consumer: &mut impl Consumer,
) -> Result<Result<TokenList, Refusal>, (TokenList, usize)> {
    let (mut list, mut next) = (TokenList::new(&language.tables), 0);
    match consumer.consume_short(driver, short, &mut list, &mut next) {
        Stop::Accepted => {
            // No rule has taken the end of input.
            list.tokens.pop();
            Ok(Ok(list))
        }
        Stop::Hungry | Stop::Undecided | Stop::Asks(_) => {
            list.adopt(short);
            Err((list, next))
        }
        stop => {
            Ok(Err(Refusal::new(driver, stop, (short.tokens(), 0), short.terminals().get(next))))
        }
    }
}

/// Goes on at the terminal `next` of a list that is empty, or has all tokens. Returns the tokens
/// that `consumer` has left in the list if the input is valid. What is wrong with another is worked
/// out afterwards, so that valid input pays nothing for it.
#[inline(never)]
pub fn in_blocks(
    language: &'static Language,
    text: &str,
    mut stream: Stream<'_, impl Source>,
    driver: &mut Driver<Frames>,
    consumer: &mut impl Consumer,
    (list, next): (TokenList, usize),
) -> Result<TokenList, Refusal> {
    stream.is_finished = !list.tokens.is_empty();
    let mut blocks = Blocks { stream, queue: Queue::new(language, text, list), consumer };
    blocks.queue.next = next;
    let stop = driver.drive(&mut blocks);
    blocks.queue.end(driver, stop)
}

impl<L: Source, C> Blocks<'_, '_, L, C> {
    fn lex(&mut self) {
        self.stream.read(&mut self.queue.list);
        self.queue.list_terminals();
    }
}

impl<'f, L: Source, C: Consumer> Feed<Frames<'f>> for Blocks<'_, '_, L, C> {
    fn offer(&mut self, driver: &mut Driver<Frames<'f>>) -> Stop {
        self.consumer.consume(driver, &mut self.queue.list, &mut self.queue.next)
    }

    fn read(&mut self, _: &mut Driver<Frames<'f>>) -> bool {
        self.queue.drop_taken();
        let has_room = self.queue.prepare(self.consumer, self.stream.batch_length());
        has_room.then(|| self.lex()).is_some()
    }

    /// The lexer needs nothing from the parser, so a function can read as far as it likes.
    fn answer(&mut self, question: u16, ahead: usize) -> Option<bool> {
        let (language, text, mut at) =
            (self.queue.language, self.queue.text, self.queue.next + ahead);
        Some(ask(language, question, text, &mut || {
            while at >= self.queue.list.terminals.len() {
                self.lex();
            }
            let terminal = self.queue.list.terminals[at];
            at += 1;
            Some((terminal.kind, self.queue.list.span_of(terminal)))
        }))
    }
}
