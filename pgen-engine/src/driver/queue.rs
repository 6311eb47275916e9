//! The tokens that a lexer has found and a driver has yet to take.

use super::{Consumer, Driver, Frames, Gaps, Probe, Refusal, Stop, ask};
use crate::language::Language;
use crate::lexer::{Terminal, TokenList};

pub(super) struct Queue<'s> {
    pub language: &'static Language,
    pub text: &'s str,
    pub list: TokenList,
    /// The first of the list's terminals that the driver has not taken.
    pub next: usize,
    gaps: Option<Gaps>,
    /// Whether the consumer has had no room for a batch.
    is_too_large: bool,
}

impl<'s> Queue<'s> {
    #[inline]
    pub fn new(language: &'static Language, text: &'s str, list: TokenList) -> Self {
        let gaps = Gaps::new(&language.tables, text);
        Queue { language, text, list, next: 0, gaps, is_too_large: false }
    }

    #[inline]
    pub fn drop_taken(&mut self) {
        self.list.terminals.drain(..core::mem::take(&mut self.next));
    }

    /// Has `consumer` make room for a batch of about `length` bytes, and says whether it could.
    #[inline]
    pub fn prepare(&mut self, consumer: &mut (impl Consumer + ?Sized), length: usize) -> bool {
        debug_assert_eq!(self.next, 0, "a consumer may drop the tokens that have been taken");
        self.is_too_large = !consumer.prepare(&mut self.list, length);
        !self.is_too_large
    }

    /// Lists the new tokens as terminals.
    #[inline]
    pub fn list_terminals(&mut self) {
        let first = self.list.terminals.len();
        self.list.list_terminals();
        if let Some(gaps) = &mut self.gaps {
            note_gaps(gaps, self.text, &mut self.list, first);
        }
    }

    /// Whether `driver` could take a token of this kind after the terminals that are left.
    pub fn can_take(&mut self, driver: &mut Driver<Frames>, kind: u16) -> bool {
        debug_assert_eq!(self.next, 0);
        let (last, end) = (self.list.terminals.len(), self.list.end());
        let gap = self.gaps.map_or(0, |gaps| gaps.before(self.text, end));
        self.list.terminals.push(Terminal { gap, ..Terminal::new(kind, 0) });
        let terminals = &self.list.terminals;
        let answer = driver.would_take_last(terminals).unwrap_or_else(|| {
            let ask = &mut |question, at| self.ask_among(question, terminals.get(at..last)?);
            Probe::new(driver, ask).takes(terminals, None).is_ok()
        });
        self.list.terminals.pop();
        answer
    }

    /// The answer to `question` at the terminal that is so far `ahead` of the next, unless it takes
    /// terminals that are not here yet.
    pub fn ask(&self, question: u16, ahead: usize) -> Option<bool> {
        self.ask_among(question, self.list.terminals.get(self.next + ahead..)?)
    }

    fn ask_among(&self, question: u16, terminals: &[Terminal]) -> Option<bool> {
        let (mut coming, mut wants_more) = (terminals.iter(), terminals.is_empty());
        let answer = ask(self.language, question, self.text, &mut || {
            let next = coming.next();
            wants_more |= next.is_none();
            next.map(|&terminal| (terminal.kind, self.list.span_of(terminal)))
        });
        (!wants_more).then_some(answer)
    }

    /// The result of a parse whose driver has stopped for good.
    pub fn end(self, driver: &mut Driver<Frames>, stop: Stop) -> Result<TokenList, Refusal> {
        let mut list = self.list;
        if self.is_too_large {
            return Err(Refusal::TOO_LARGE);
        } else if stop != Stop::Accepted {
            let terminal = list.terminals.get(self.next);
            return Err(Refusal::new(driver, stop, (&list.tokens, list.start), terminal));
        }
        // No rule has taken this end of input.
        list.tokens.truncate(list.terminals[self.next].index as usize);
        Ok(list)
    }
}

/// Gives the terminals from `first` on their gaps.
#[inline(never)]
fn note_gaps(gaps: &mut Gaps, text: &str, list: &mut TokenList, first: usize) {
    for at in first..list.terminals.len() {
        let terminal = list.terminals[at];
        list.terminals[at].gap = gaps.next(text, terminal.kind, list.span_of(terminal));
    }
}
