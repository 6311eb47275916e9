//! Lexes and parses by turns, until the input is complete or wrong.

use super::{Frames, Gaps, Machine, Silent, Stop};
use crate::grammar::Language;
use crate::lexer::{Source, Stream, TokenList, Word};
use crate::lookahead::ask;

/// What a parse is for.
pub(crate) trait Consumer {
    /// Runs `machine` on the list's words from `next` on.
    fn consume(
        &mut self,
        machine: &mut Machine<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop;

    /// Called before each batch, of about `length` bytes. Says whether there is room for it.
    fn prepare(&mut self, list: &mut TokenList, length: usize) -> bool;
}

/// Returns all tokens that `consumer` has left in the list if the input is valid. What is wrong
/// with another is worked out afterwards, so that valid input pays nothing for it.
pub(crate) fn pump(
    language: &'static Language,
    text: &str,
    source: impl Source,
    machine: &mut Machine<Frames>,
    consumer: &mut impl Consumer,
) -> Option<TokenList> {
    let mut stream = Stream::new(&language.tables, text, source);
    let (mut list, mut next) = (TokenList::new(&language.tables), 0);
    let mut gaps = Gaps::new(&language.tables, text);
    let mut read = |stream: &mut Stream<'_, _>, list: &mut TokenList| {
        let first = list.words.len();
        stream.read(list);
        if let Some(gaps) = &mut gaps {
            note_gaps(gaps, text, list, first);
        }
    };
    loop {
        match consumer.consume(machine, &mut list, &mut next) {
            Stop::Hungry | Stop::Undecided => {
                list.words.drain(..core::mem::take(&mut next));
                consumer
                    .prepare(&mut list, stream.batch_length())
                    .then(|| read(&mut stream, &mut list))?;
            }
            Stop::Asks(guard) => {
                let mut ahead = next + machine.ahead();
                let mut coming = || {
                    while ahead >= list.words.len() {
                        read(&mut stream, &mut list);
                    }
                    let Word { kind, index, .. } = list.words[ahead];
                    ahead += 1;
                    Some((kind, list.start_of(index as usize)..list.start_of(index as usize + 1)))
                };
                machine.answer(guard, ask(language, guard, text, &mut coming));
            }
            Stop::Accepted => {
                // No rule has taken this end of input.
                list.tokens.truncate(list.words[next].index as usize);
                return Some(list);
            }
            Stop::Failed | Stop::TooDeep | Stop::Ambiguous | Stop::TooComplex => return None,
        }
    }
}

/// Gives the words from `first` on their gaps.
#[inline(never)]
fn note_gaps(gaps: &mut Gaps, text: &str, list: &mut TokenList, first: usize) {
    for at in first..list.words.len() {
        let Word { index, kind, .. } = list.words[at];
        let span = list.start_of(index as usize)..list.start_of(index as usize + 1);
        list.words[at].fault = gaps.next(text, kind, span);
    }
}

/// A parse that only finds out whether the input is valid.
impl Consumer for Silent {
    fn consume(
        &mut self,
        machine: &mut Machine<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop {
        machine.run(&list.words, next, self)
    }

    fn prepare(&mut self, list: &mut TokenList, _: usize) -> bool {
        let first_word = list.words.first().map(|word| word.index as usize);
        match first_word.unwrap_or(list.tokens.len()) {
            0 => {}
            taken => list.forget(taken),
        }
        true
    }
}
