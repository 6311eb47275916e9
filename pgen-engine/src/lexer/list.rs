//! The list of tokens that a tree keeps, and the terminals among them that the driver takes.

use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::Tables;

use super::wide::Wide;
use super::{Emit, StoredToken, Terminal};
use crate::growth;

/// Fewer tokens than this are not worth asking the processor what it can do.
const LEAST_WIDE_LIST: usize = 128;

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

    /// A list with room for all of a usual short text, if one has `length` bytes.
    #[inline]
    pub fn with_room(tables: &Tables, length: usize) -> TokenList {
        let room = growth::first_room(length);
        let (tokens, terminals) = (Vec::with_capacity(room), Vec::with_capacity(room));
        TokenList { tokens, terminals, ..TokenList::new(tables) }
    }

    /// Where the token at `index` starts.
    pub fn start_of(&self, index: usize) -> usize {
        self.tokens.get(index.wrapping_sub(1)).map_or(self.start, |before| before.end) as usize
    }

    /// Where the last token ends.
    pub fn end(&self) -> usize {
        self.start_of(self.tokens.len())
    }

    #[inline]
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

    /// Whether all tokens have been looked at for terminals.
    pub fn is_listed(&self) -> bool {
        self.listed == self.tokens.len()
    }

    /// Lists the significant tokens as terminals, from the first that has not been looked at.
    pub fn list_terminals(&mut self) {
        let first = core::mem::replace(&mut self.listed, self.tokens.len());
        growth::ensure(&mut self.terminals, self.tokens.len() - first);
        list_terminals(&self.tokens[first..], first, self.significant, &mut self.terminals);
    }

    /// Keeps the first `count` tokens, which have all been taken, and no terminals.
    pub fn truncate(&mut self, count: usize) {
        self.tokens.truncate(count);
        self.terminals.clear();
        self.listed = count;
    }

    /// Appends a token that is not to be listed.
    pub fn push_unlisted(&mut self, token: StoredToken) {
        self.list_terminals();
        self.tokens.push(token);
        self.listed += 1;
    }
}

/// Appends a terminal for each of `tokens` whose kind is below `significant`. The first has the index `first`.
pub fn list_terminals(
    mut tokens: &[StoredToken],
    mut first: usize,
    significant: u16,
    terminals: &mut Vec<Terminal>,
) {
    if tokens.len() >= LEAST_WIDE_LIST
        && let Some(wide) = Wide::detect()
    {
        let (eights, rest) = tokens.as_chunks();
        wide.list(eights, first, significant, terminals);
        (first, tokens) = (first + 8 * eights.len(), rest);
    }
    let mut count = terminals.len();
    terminals.resize(count + tokens.len(), Terminal::default());
    let room = &mut terminals[..];
    for (index, token) in (first..).zip(tokens) {
        // Written either way, because a branch here would often be missed.
        room[count] = Terminal::new(token.kind, index);
        count += usize::from(token.kind < significant);
    }
    terminals.truncate(count);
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
