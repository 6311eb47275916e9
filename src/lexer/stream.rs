//! Turns batches of tokens into the list that a tree keeps and the words that the driver takes.

use alloc::vec::Vec;

use pgen_core::table::{Tables, kind};

use super::{Emit, Layout, Stored, Word};

/// How many tokens are lexed before the parser gets them.
pub(super) const BATCH: usize = 256;

/// A lexer.
pub(crate) trait Source {
    /// Writes the next tokens, and returns how many. Fewer than all means that there are no more.
    fn fill(&mut self, batch: &mut [Stored; BATCH]) -> usize;

    /// All the tokens, and then the end of input.
    fn into_list(mut self) -> Vec<Stored>
    where
        Self: Sized,
    {
        let (mut tokens, mut batch) = (Vec::new(), [Stored::default(); BATCH]);
        loop {
            let count = self.fill(&mut batch);
            tokens.extend_from_slice(&batch[..count]);
            if count < BATCH {
                tokens.push(Stored::new(kind::END, super::start_of(&tokens, tokens.len())));
                return tokens;
            }
        }
    }
}

/// Tokens that have been lexed already.
pub(crate) struct Listed<'a>(pub &'a [Stored]);

impl Source for Listed<'_> {
    fn fill(&mut self, batch: &mut [Stored; BATCH]) -> usize {
        let (next, rest) = self.0.split_at(self.0.len().min(BATCH));
        batch[..next.len()].copy_from_slice(next);
        self.0 = rest;
        next.len()
    }
}

/// Tokens in order, and those among them that the driver has yet to take.
#[derive(Clone)]
pub(crate) struct TokenList {
    pub tokens: Vec<Stored>,
    pub words: Vec<Word>,
    /// Where the first of `tokens` starts.
    pub start: u32,
    significant: u16,
}

impl TokenList {
    pub fn new(tables: &Tables) -> TokenList {
        let significant = tables.header().significant;
        TokenList { tokens: Vec::new(), words: Vec::new(), start: 0, significant }
    }

    /// Where the token at `index` starts.
    pub fn start_of(&self, index: usize) -> usize {
        self.tokens.get(index.wrapping_sub(1)).map_or(self.start, |before| before.end) as usize
    }

    /// How many tokens there are without the trivia at the end.
    pub fn settled(&self) -> usize {
        let is_significant = |token: &Stored| token.kind & !Stored::MISSING < self.significant;
        self.tokens.iter().rposition(is_significant).map_or(0, |last| last + 1)
    }

    /// Drops the first `count` tokens, of which none is among the words.
    pub fn forget(&mut self, count: usize) {
        self.start = self.start_of(count) as u32;
        self.tokens.drain(..count);
        self.words.iter_mut().for_each(|word| word.index -= count as u32);
    }

    /// Appends a batch to which layout has nothing to add.
    fn extend(&mut self, batch: &[Stored]) {
        let (first, mut count) = (self.tokens.len(), self.words.len());
        self.tokens.extend_from_slice(batch);
        self.words.resize(count + batch.len(), Word::default());
        for (index, token) in batch.iter().enumerate() {
            self.words[count] = Word::new(token.kind, first + index);
            count += usize::from(token.kind < self.significant);
        }
        self.words.truncate(count);
    }
}

impl Emit for TokenList {
    #[inline(always)]
    fn push(&mut self, token: Stored) {
        let count = self.words.len() + usize::from(token.kind < self.significant);
        self.words.push(Word::new(token.kind, self.tokens.len()));
        self.words.truncate(count);
        self.tokens.push(token);
    }

    fn push_empty(&mut self, token: Stored) {
        self.push(Stored { end: self.start_of(self.tokens.len()) as u32, ..token });
    }

    fn close(&mut self, kind: u16, count: usize) {
        if count > 0 {
            let (at, length) = (self.settled(), self.tokens.len());
            let token = Stored::new(kind, self.start_of(at));
            self.tokens.resize(length + count, token);
            self.tokens.copy_within(at..length, at + count);
            self.tokens[at..at + count].fill(token);
            self.words.extend((at..at + count).map(|index| Word::new(kind, index)));
        }
    }
}

/// A lexer with layout applied.
#[derive(Clone)]
pub(crate) struct Stream<'s, S> {
    source: S,
    tables: &'static Tables,
    text: &'s str,
    layout: Option<Layout>,
    batch: [Stored; BATCH],
    pub is_finished: bool,
}

impl<'s, S: Source> Stream<'s, S> {
    pub fn new(tables: &'static Tables, text: &'s str, source: S) -> Self {
        let (layout, batch) = (Layout::new(tables, text), [Stored::default(); BATCH]);
        Stream { source, tables, text, layout, batch, is_finished: false }
    }

    pub fn has_layout(&self) -> bool {
        self.layout.is_some()
    }

    /// Appends the next batch. After the last, each call appends one more end of input.
    pub fn read(&mut self, list: &mut TokenList) {
        let count = if self.is_finished { 0 } else { self.source.fill(&mut self.batch) };
        let batch = &self.batch[..count];
        self.is_finished = count < BATCH;
        match &mut self.layout {
            None => list.extend(batch),
            Some(layout) => {
                for &token in batch {
                    layout.feed(self.tables, self.text, token, list);
                }
                if self.is_finished {
                    layout.finish(list);
                }
            }
        }
        if self.is_finished {
            list.push_empty(Stored::new(kind::END, 0));
        }
    }
}
