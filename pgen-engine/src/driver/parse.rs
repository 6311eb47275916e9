//! Feeds a driver from a lexer, a batch of tokens at a time.
//!
//! Lexing and parsing take turns, so all that passes between them stays in the cache. A batch ends
//! where a contextual token could start. The driver then catches up, and says whether it can take
//! one.

use super::{Consumer, Driver, Feed, Frames, Gaps, Refusal, Stop, ask};
use crate::lexer::{AS_KEYWORD, Input, Language, Lexer, Stream, TokenList};

pub struct Parse<'a, 's> {
    language: &'static Language,
    pub stream: Stream<'s>,
    pub list: &'a mut TokenList,
    /// The first of the list's terminals that the driver has not taken.
    pub next: usize,
    pub gaps: Option<Gaps>,
    consumer: &'a mut dyn Consumer,
    /// How far the consumer has made room, and whether it has failed to.
    prepared: usize,
    is_too_large: bool,
}

impl<'a, 's> Parse<'a, 's> {
    /// The last terminal before those of `list` ends at `last_end`.
    #[inline]
    pub fn new(
        language: &'static Language,
        stream: Stream<'s>,
        (list, last_end): (&'a mut TokenList, usize),
        consumer: &'a mut dyn Consumer,
    ) -> Self {
        let gaps = Gaps::new(&language.tables, &stream.input, last_end);
        Parse { language, stream, list, next: 0, gaps, consumer, prepared: 0, is_too_large: false }
    }

    /// Parses to the end, and leaves the tokens in the list that the consumer has not dropped. What
    /// is wrong with an input is worked out afterwards, so that a valid one pays nothing for it.
    pub fn run(mut self, driver: &mut Driver<Frames>) -> Result<(), Refusal> {
        let (stop, list) = (driver.drive(&mut self), self.list);
        if self.is_too_large {
            return Err(Refusal::TOO_LARGE);
        } else if stop != Stop::Accepted {
            // A consumer may stop the parse when all terminals have been taken.
            let terminal = list.terminals.get(self.next).or(list.terminals.last());
            let refusal = Refusal::new(driver, stop, list, *terminal.expect("it has had some"));
            return Err(Refusal { is_cut: self.stream.lexer.is_cut(), ..refusal });
        }
        // No rule has taken this end of input.
        list.truncate(list.terminals[self.next].index as usize);
        Ok(())
    }

    /// Lists the new tokens as terminals.
    pub fn list_terminals(&mut self) {
        list_terminals(self.list, &mut self.gaps, &self.stream.input);
    }
}

fn list_terminals(list: &mut TokenList, gaps: &mut Option<Gaps>, input: &Input<'_>) {
    let first = list.terminals.len();
    list.list_terminals();
    let Some(gaps) = gaps else { return };
    let mut terminals = core::mem::take(&mut list.terminals);
    gaps.fill_in(input, list, &mut terminals[first..]);
    list.terminals = terminals;
}

impl<'f> Feed<Frames<'f>> for Parse<'_, '_> {
    fn offer(&mut self, driver: &mut Driver<Frames<'f>>) -> Stop {
        if self.list.terminals.is_empty() {
            return Stop::Hungry;
        }
        self.consumer.consume(driver, self.list, &mut self.next)
    }

    fn read(&mut self, driver: &mut Driver<Frames<'f>>) -> bool {
        let Parse { language, stream, list, gaps, .. } = self;
        list.terminals.drain(..core::mem::take(&mut self.next));
        // Batches that end at contests are too short to make room for each.
        if list.end() >= self.prepared || !language.tables.has_contextual_tokens() {
            let length = stream.lexer.batch_length();
            (self.prepared, self.is_too_large) =
                (list.end() + length, !self.consumer.prepare(list, length));
            if self.is_too_large {
                return false;
            } else if let Lexer::Cursor(cursor, _) = &mut stream.lexer {
                cursor.state.modes.forget(list.start as usize);
                cursor.state.memory.forget(list.start as usize);
            }
        }
        let input = stream.input;
        stream.read(list, &mut |list, kind| {
            if !list.is_listed() {
                list_terminals(list, gaps, &input);
            }
            if list.terminals.is_empty() && driver.refuses(kind & !AS_KEYWORD) {
                return false;
            }
            let gap = gaps.map_or(0, |gaps| gaps.before(&input, list.end()));
            let mut terminals = core::mem::take(&mut list.terminals);
            let answer = driver.can_take(&mut terminals, kind, gap, &|question, terminals| {
                let coming = &mut terminals.iter().map(|&it| (it.kind, list.span_of(it)));
                ask(language, question, &input, coming)
            });
            list.terminals = terminals;
            answer
        });
        self.list_terminals();
        true
    }

    /// A lexer that needs nothing from the parser reads as far as a function likes.
    fn answer(&mut self, question: u16, ahead: usize) -> Option<bool> {
        let (language, input) = (self.language, self.stream.input);
        let mut coming = (self.next + ahead..).map_while(|at| {
            while at >= self.list.terminals.len() && !language.tables.has_contextual_tokens() {
                self.stream.read(self.list, &mut |_, _| false);
                self.list_terminals();
            }
            self.list.terminals.get(at).map(|&it| (it.kind, self.list.span_of(it)))
        });
        ask(language, question, &input, &mut coming)
    }
}
