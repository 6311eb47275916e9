//! Lexes and parses token by token, for a grammar with contextual tokens.
//!
//! The lexer goes on until such a token could start. The driver then catches up, and says whether it
//! can take one. This gives the tokens that a [`Guide`](super::Guide) would, and spares its parser.

use super::queue::{BATCH, Queue};
use super::{Consumer, Driver, Frames, Hope, Refusal, Stop};
use crate::language::Language;
use crate::lexer::{Cursor, TokenList};

/// [`lockstep`], as a pointer that only a grammar with contextual tokens need set, and so link.
pub type Lockstep = fn(
    &'static Language,
    &str,
    &mut Driver<Frames>,
    &mut dyn Consumer,
) -> Result<TokenList, Refusal>;

/// What [`pump`](super::pump) does, with the grammar's own lexer and without layout.
pub fn lockstep(
    language: &'static Language,
    text: &str,
    driver: &mut Driver<Frames>,
    consumer: &mut dyn Consumer,
) -> Result<TokenList, Refusal> {
    // A token counts if any reading can take it, not only the favourite.
    driver.hope = Hope::None;
    let mut cursor = Cursor::new(language, text);
    let mut queue = Queue::new(language, text, TokenList::new(&language.tables));
    let mut until = 0;
    loop {
        if queue.list.end() >= until {
            let length = BATCH.min(text.len() - queue.list.end());
            until = queue.list.end() + BATCH;
            if !consumer.prepare(&mut queue.list, length) {
                return Err(Refusal::TOO_LARGE);
            }
        }
        let token = cursor.next_token(&mut |kind| queue.can_take(driver, kind));
        queue.list.tokens.push(token);
        cursor.plain_tokens(until, &mut queue.list.tokens);
        queue.list_terminals();

        let mut next = 0;
        let stop = loop {
            let stop = consumer.consume(driver, &mut queue.list, &mut next);
            let Stop::Asks(guard) = stop else { break stop };
            let Some(answer) = queue.ask(guard, next + driver.ahead()) else { break stop };
            driver.answer(guard, answer);
        };
        match stop {
            Stop::Hungry | Stop::Undecided | Stop::Asks(_) => {
                _ = queue.list.terminals.drain(..next)
            }
            _ => return queue.end(driver, stop, next),
        }
    }
}
