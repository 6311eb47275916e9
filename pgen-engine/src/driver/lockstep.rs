//! Lexes and parses token by token, for a grammar with contextual tokens.
//!
//! The lexer goes on until such a token could start. The driver then catches up, and says whether
//! it can take one.

use alloc::vec::Vec;

use pgen_tables::kind;

use super::queue::Queue;
use super::{Consumer, Driver, Feed, Frames, Refusal, Speculation, Stop};
use crate::language::Language;
use crate::lexer::{Cursor, Emit, Layout, StoredToken, TokenList};

/// About how many bytes are read between two calls of [`Consumer::prepare`].
pub(super) const BATCH: usize = 2048;

/// [`in_lockstep`], as a pointer that only a grammar with contextual tokens need set, and so link.
pub type InLockstep = fn(
    &'static Language,
    &str,
    &mut Driver<Frames>,
    &mut dyn Consumer,
) -> Result<TokenList, Refusal>;

pub(super) struct Lockstep<'s> {
    cursor: Cursor<'s>,
    layout: Option<Layout>,
    /// With layout, the latest tokens as they were before it.
    latest: Vec<StoredToken>,
    pub queue: Queue<'s>,
}

struct Parse<'a, 's> {
    lexer: Lockstep<'s>,
    consumer: &'a mut dyn Consumer,
    /// Where the batch at hand ends.
    until: usize,
}

/// What [`in_blocks`](super::in_blocks) does, with the grammar's own lexer.
pub fn in_lockstep(
    language: &'static Language,
    text: &str,
    driver: &mut Driver<Frames>,
    consumer: &mut dyn Consumer,
) -> Result<TokenList, Refusal> {
    // A token counts if any reading can take it, not only the favourite.
    driver.speculation = Speculation::None;
    let mut parse = Parse { lexer: Lockstep::new(language, text), consumer, until: 0 };
    let stop = driver.drive(&mut parse);
    parse.lexer.queue.end(driver, stop)
}

impl<'s> Lockstep<'s> {
    pub fn new(language: &'static Language, text: &'s str) -> Self {
        let queue = Queue::new(language, text, TokenList::new(&language.tables));
        let layout = Layout::new(&language.tables, text);
        Lockstep { cursor: Cursor::new(language, text), layout, latest: Vec::new(), queue }
    }

    /// Reads the next token, and those after it up to `until` that need not ask `driver`. Returns
    /// them as they were before layout.
    #[inline]
    pub fn read(&mut self, driver: &mut Driver<Frames>, until: usize) -> &[StoredToken] {
        let Lockstep { cursor, layout, latest, queue } = self;
        let token = cursor.next_token(&mut |kind| {
            // The token is significant, so the blocks that it opens or closes come before it.
            if let Some(layout) = layout.as_mut().filter(|layout| layout.at_line_start) {
                layout.start_line(queue.text, &mut queue.list);
                queue.list_terminals();
            }
            queue.can_take(driver, kind)
        });
        let Some(layout) = layout else {
            let first = queue.list.tokens.len();
            queue.list.tokens.push(token);
            cursor.plain_tokens(until, &mut queue.list.tokens);
            queue.list_terminals();
            return &queue.list.tokens[first..];
        };
        latest.clear();
        latest.push(token);
        cursor.plain_tokens(until, latest);
        for &token in latest.iter() {
            if token.kind == kind::END {
                layout.finish(&mut queue.list);
                queue.list.push_empty(token);
            } else {
                layout.feed(&queue.language.tables, queue.text, &mut [token], &mut queue.list);
            }
        }
        queue.list_terminals();
        latest
    }
}

impl<'f> Feed<Frames<'f>> for Parse<'_, '_> {
    fn offer(&mut self, driver: &mut Driver<Frames<'f>>) -> Stop {
        let Queue { list, next, .. } = &mut self.lexer.queue;
        self.consumer.consume(driver, list, next)
    }

    fn read(&mut self, driver: &mut Driver<Frames<'f>>) -> bool {
        let queue = &mut self.lexer.queue;
        queue.drop_taken();
        let end = queue.list.end();
        if end >= self.until {
            self.until = end + BATCH;
            if !queue.prepare(self.consumer, BATCH.min(queue.text.len() - end)) {
                return false;
            }
        }
        self.lexer.read(driver, self.until);
        true
    }

    fn answer(&mut self, question: u16, ahead: usize) -> Option<bool> {
        self.lexer.queue.ask(question, ahead)
    }
}
