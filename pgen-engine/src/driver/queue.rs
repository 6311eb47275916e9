//! The tokens that a lexer has found and a driver has yet to take.

use pgen_tables::gap;

use super::{Driver, Frames, Gaps, Probe, Refusal, Stop, ask};
use crate::language::Language;
use crate::lexer::{Terminal, TokenList};

/// About how many bytes a lexer that goes token by token reads for one batch.
pub(super) const BATCH: usize = 2048;
/// A limit that no input reaches.
pub(super) const ANY_DEPTH: u32 = u32::MAX - 1;

pub(super) struct Queue<'s> {
    language: &'static Language,
    pub text: &'s str,
    pub list: TokenList,
    gaps: Option<Gaps>,
}

impl<'s> Queue<'s> {
    #[inline]
    pub fn new(language: &'static Language, text: &'s str, list: TokenList) -> Self {
        Queue { language, text, list, gaps: Gaps::new(&language.tables, text) }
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

    /// Whether `driver`, which has taken all the terminals that it can, could take a token of this
    /// kind after those that are left.
    pub fn can_take(&mut self, driver: &mut Driver<Frames>, kind: u16) -> bool {
        let (last, end) = (self.list.terminals.len(), self.list.end());
        let gap = self.gaps.map_or(gap::NONE, |gaps| gaps.before(self.text, end));
        self.list.terminals.push(Terminal { index: 0, kind, fault: gap });
        let terminals = &self.list.terminals;
        let answer = driver.would_take_last(terminals).unwrap_or_else(|| {
            let ask = &mut |guard, at| self.ask_among(guard, terminals.get(at..last)?);
            // How deep a token would nest has no say in what it is.
            let max_depth = core::mem::replace(&mut driver.max_depth, ANY_DEPTH);
            let answer = Probe::new(ask).allows(driver, terminals, 0);
            driver.max_depth = max_depth;
            answer
        });
        self.list.terminals.pop();
        answer
    }

    /// What a function says at the terminal `at`, unless it wants terminals that are not here yet.
    pub fn ask(&self, guard: u16, at: usize) -> Option<bool> {
        self.ask_among(guard, self.list.terminals.get(at..)?)
    }

    fn ask_among(&self, guard: u16, terminals: &[Terminal]) -> Option<bool> {
        let (mut coming, mut wants_more) = (terminals.iter(), terminals.is_empty());
        let answer = ask(self.language, guard, self.text, &mut || {
            let next = coming.next();
            wants_more |= next.is_none();
            next.map(|&terminal| (terminal.kind, self.list.span_of(terminal)))
        });
        (!wants_more).then_some(answer)
    }

    /// The result of a parse whose driver has stopped for good at the terminal `next`.
    pub fn end(
        self,
        driver: &mut Driver<Frames>,
        stop: Stop,
        next: usize,
    ) -> Result<TokenList, Refusal> {
        let mut list = self.list;
        if stop != Stop::Accepted {
            let terminal = list.terminals.get(next);
            return Err(Refusal::new(driver, stop, (&list.tokens, list.start), terminal));
        }
        // No rule has taken this end of input.
        list.tokens.truncate(list.terminals[next].index as usize);
        Ok(list)
    }
}

/// Gives the terminals from `first` on their gaps.
#[inline(never)]
fn note_gaps(gaps: &mut Gaps, text: &str, list: &mut TokenList, first: usize) {
    for at in first..list.terminals.len() {
        let terminal = list.terminals[at];
        list.terminals[at].fault = gaps.next(text, terminal.kind, list.span_of(terminal));
    }
}
