//! The lexer's inner loop.

use alloc::vec::Vec;

use pgen_core::table::{Tables, Transition};

use super::stream::{BATCH, Source};
use super::{Stored, run};
use crate::grammar::Language;

/// The generated lexer, at some place in a text.
#[derive(Clone)]
pub(crate) struct Scanner<'s> {
    pub(super) language: &'static Language,
    pub(super) text: &'s str,
    /// Where the next token starts.
    pub(super) start: usize,
    /// The start state of the current mode, and of those that it was entered from.
    pub(super) mode: u32,
    pub(super) outer_modes: Vec<u32>,
    /// States from which, at `start`, the DFA is known to find no more matches.
    pub(super) doomed: Vec<u32>,
    pub(super) failed_scans: usize,
}

impl<'s> Scanner<'s> {
    pub fn new(language: &'static Language, text: &'s str) -> Self {
        let (outer_modes, doomed) = Default::default();
        Scanner { language, text, start: 0, mode: 0, outer_modes, doomed, failed_scans: 0 }
    }

    /// Adds tokens to `batch` from `count` on, until it is full or a token needs more care.
    /// Returns the new count.
    fn plain_tokens(&mut self, batch: &mut [Stored; BATCH], mut count: usize) -> usize {
        let (tables, bytes) = (&self.language.tables, self.text.as_bytes());
        let (first, mut at, mut state) = (count, self.start, self.mode);
        while at < bytes.len() && count < BATCH {
            let class = tables.byte_classes[usize::from(bytes[at])];
            let mut transition = tables.transitions.get(state as usize + usize::from(class));
            let mut width = 1;
            if transition.detour >= Transition::WIDE {
                (transition, width) = transition_at(tables, self.text, state, at);
                if transition.detour == Transition::CAREFUL {
                    break;
                }
            }
            // Written whether or not a token ends here, because a branch would often be missed.
            batch[count] = Stored::new(transition.kind, at);
            count += usize::from(transition.ended);
            state = transition.next;
            at += width;
            if transition.detour != 0 {
                at = run::end(&tables.runs.get(usize::from(transition.detour - 1)), bytes, at);
            }
        }
        if count > first {
            self.start = batch[count - 1].end as usize;
        }
        count
    }
}

impl Source for Scanner<'_> {
    fn fill(&mut self, batch: &mut [Stored; BATCH]) -> usize {
        let mut count = 0;
        if self.start == 0 && self.text.starts_with('\u{feff}') {
            self.start = '\u{feff}'.len_utf8();
            batch[0] = Stored::new(self.language.tables.header().significant, self.start);
            count = 1;
        }
        while count < BATCH && self.start < self.text.len() {
            if self.doomed.is_empty() {
                count = self.plain_tokens(batch, count);
            }
            if count < BATCH {
                batch[count] = self.careful_token();
                count += 1;
            }
        }
        count
    }
}

/// What the character at `at` does in `state`, and how many bytes it has.
pub(super) fn transition_at(
    tables: &Tables,
    text: &str,
    state: u32,
    at: usize,
) -> (Transition, usize) {
    let character = text[at..].chars().next().unwrap_or('\0');
    let class = match u8::try_from(character) {
        Ok(byte @ ..0x80) => tables.byte_classes[usize::from(byte)].into(),
        _ => {
            let ranges = &tables.char_classes;
            ranges.get(ranges.partition_point(|range| range.start <= character.into()) - 1).class
        }
    };
    (tables.transitions.get(state as usize + usize::from(class)), character.len_utf8())
}
