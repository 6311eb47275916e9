//! Turns batches of tokens into the list that a tree keeps and the terminals that the driver takes.

use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::{Tables, kind};

use super::wide::Wide;
use super::{Emit, Layout, Short, StoredToken, Terminal};
use crate::growth;

/// Fewer tokens than this are not worth asking the processor what it can do.
const LEAST_WIDE_LIST: usize = 128;

/// A lexer.
pub trait Source {
    /// About how many bytes the next batch will cover.
    fn batch_length(&self) -> usize;

    /// Appends the next batch of tokens, and says whether there may be more.
    fn fill(&mut self, tokens: &mut Vec<StoredToken>) -> bool;
}

/// Tokens that have been lexed already.
pub struct Listed<'a>(pub &'a [StoredToken]);

impl Listed<'_> {
    const BATCH: usize = 512;
}

impl Source for Listed<'_> {
    fn batch_length(&self) -> usize {
        let next = &self.0[..self.0.len().min(Self::BATCH)];
        next.first().zip(next.last()).map_or(0, |(first, last)| (last.end - first.end) as usize)
    }

    fn fill(&mut self, tokens: &mut Vec<StoredToken>) -> bool {
        let (next, rest) = self.0.split_at(self.0.len().min(Self::BATCH));
        tokens.extend_from_slice(next);
        self.0 = rest;
        !rest.is_empty()
    }
}

/// Tokens in order, and those among them that the driver has yet to take.
#[derive(Clone)]
pub struct TokenList {
    pub tokens: Vec<StoredToken>,
    pub terminals: Vec<Terminal>,
    /// Where the first of `tokens` starts.
    pub start: u32,
    /// How many of `tokens` have been looked at for terminals.
    listed: usize,
    significant: u16,
}

impl TokenList {
    #[inline]
    pub fn new(tables: &Tables) -> TokenList {
        let significant = tables.header().significant;
        TokenList { tokens: Vec::new(), terminals: Vec::new(), start: 0, listed: 0, significant }
    }

    /// Starts with all the terminals of a short text, and its tokens unless it has those.
    pub fn adopt(&mut self, short: &Short) {
        self.tokens.extend_from_slice(&short.tokens()[self.tokens.len()..]);
        self.terminals = short.terminals().to_vec();
        self.listed = self.tokens.len();
    }

    /// Where the token at `index` starts.
    pub fn start_of(&self, index: usize) -> usize {
        self.tokens.get(index.wrapping_sub(1)).map_or(self.start, |before| before.end) as usize
    }

    /// Where the last token ends.
    pub fn end(&self) -> usize {
        self.start_of(self.tokens.len())
    }

    pub fn span_of(&self, terminal: Terminal) -> Range<usize> {
        let index = terminal.index as usize;
        self.start_of(index)..self.start_of(index + 1)
    }

    /// Drops the first `count` tokens, of which none is among the terminals.
    pub fn forget(&mut self, count: usize) {
        self.start = self.start_of(count) as u32;
        self.tokens.drain(..count);
        self.listed = self.listed.saturating_sub(count);
        self.terminals.iter_mut().for_each(|terminal| terminal.index -= count as u32);
    }

    /// Lists the significant tokens as terminals, from the first that has not been looked at.
    pub fn list_terminals(&mut self) {
        let mut first = core::mem::replace(&mut self.listed, self.tokens.len());
        let mut tokens = &self.tokens[first..];
        growth::ensure(&mut self.terminals, tokens.len());
        if tokens.len() >= LEAST_WIDE_LIST
            && let Some(wide) = Wide::detect()
        {
            let (eights, rest) = tokens.as_chunks();
            wide.list(eights, first, self.significant, &mut self.terminals);
            (first, tokens) = (first + 8 * eights.len(), rest);
        }
        let mut count = self.terminals.len();
        self.terminals.resize(count + tokens.len(), Terminal::default());
        let (terminals, significant) = (&mut self.terminals[..], self.significant);
        for (index, token) in (first..).zip(tokens) {
            // Written either way, because a branch here would often be missed.
            terminals[count] = Terminal::new(token.kind, index);
            count += usize::from(token.kind < significant);
        }
        self.terminals.truncate(count);
    }

    /// Appends a token that is not to be listed.
    pub fn push_unlisted(&mut self, token: StoredToken) {
        self.list_terminals();
        self.tokens.push(token);
        self.listed += 1;
    }
}

impl Emit for TokenList {
    #[inline]
    fn extend(&mut self, tokens: &[StoredToken]) {
        self.tokens.extend_from_slice(tokens);
    }

    #[inline]
    fn push_empty(&mut self, token: StoredToken) {
        self.tokens.push(StoredToken { end: self.end() as u32, ..token });
    }

    fn close(&mut self, kind: u16, count: usize) {
        if count > 0 {
            let is_significant =
                |token: &StoredToken| token.kind & !StoredToken::MISSING < self.significant;
            let at = self.tokens.iter().rposition(is_significant).map_or(0, |last| last + 1);
            let (length, token) = (self.tokens.len(), StoredToken::new(kind, self.start_of(at)));
            self.tokens.resize(length + count, token);
            (at..length).rev().for_each(|index| self.tokens.swap(index, index + count));
            self.listed = self.listed.min(at);
        }
    }
}

/// [`apply_layout`], as a pointer that only a grammar with `indent` need set, and so link.
pub type ApplyLayout = fn(&mut Layout, &Tables, &str, &mut [StoredToken], &mut TokenList, bool);

/// Appends a batch of the lexer's tokens to `list`.
pub fn apply_layout(
    layout: &mut Layout,
    tables: &Tables,
    text: &str,
    batch: &mut [StoredToken],
    list: &mut TokenList,
    is_last: bool,
) {
    growth::ensure(&mut list.tokens, batch.len() * 9 / 8 + 4);
    layout.feed(tables, text, batch, list);
    if is_last {
        layout.finish(list);
    }
}

/// A lexer with layout applied.
#[derive(Clone)]
pub struct Stream<'s, S> {
    source: S,
    tables: &'static Tables,
    text: &'s str,
    layout: Option<(Layout, ApplyLayout)>,
    /// The latest tokens, before layout.
    batch: Vec<StoredToken>,
    pub is_finished: bool,
}

impl<'s, S: Source> Stream<'s, S> {
    pub fn new(
        tables: &'static Tables,
        text: &'s str,
        source: S,
        apply: Option<ApplyLayout>,
    ) -> Self {
        let layout = Layout::new(tables, text).zip(apply);
        Stream { source, tables, text, layout, batch: Vec::new(), is_finished: false }
    }

    pub fn batch_length(&self) -> usize {
        self.source.batch_length()
    }

    pub fn has_layout(&self) -> bool {
        self.layout.is_some()
    }

    /// Appends the next batch. After the last, each call appends one more end of input.
    pub fn read(&mut self, list: &mut TokenList) {
        match &mut self.layout {
            None => self.is_finished = self.is_finished || !self.source.fill(&mut list.tokens),
            Some((layout, apply)) => {
                self.batch.clear();
                self.is_finished = self.is_finished || !self.source.fill(&mut self.batch);
                apply(layout, self.tables, self.text, &mut self.batch, list, self.is_finished);
            }
        }
        if self.is_finished {
            list.push_empty(StoredToken::new(kind::END, 0));
        }
    }
}
