//! Builds a tree from the driver's moves.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use pgen_core::table::Tables;

use super::relabel::Relabeller;
use super::store::{NO_NODE, Store, StoredNode};
use crate::driver::{Consumer, Frames, Machine, Mark, Output, Stop};
use crate::lexer::{BLOCK, Stored, TokenList, Word};

/// Indices are `u32`. One batch adds at most a node for each frame, which leaves room enough.
const MAX_RECORDS: usize = 1 << 31;

pub(crate) struct Builder {
    /// On loan while the driver runs.
    tokens: Vec<Stored>,
    nodes: Vec<StoredNode>,
    /// The first of the nodes that have no parent yet. Each links to the next.
    first_orphan: u32,
    /// One past the last token taken.
    end_token: u32,
    last_is_node: bool,
    relabeller: Relabeller,
    input_length: usize,
}

impl Builder {
    pub fn new(input_length: usize) -> Builder {
        let (tokens, nodes, relabeller) = Default::default();
        Builder {
            tokens,
            nodes,
            first_orphan: NO_NODE,
            end_token: 0,
            last_is_node: false,
            relabeller,
            input_length,
        }
    }

    /// Calls `drive` with the output that builds over `tokens`.
    pub fn over<T>(&mut self, tokens: &mut Vec<Stored>, drive: impl FnOnce(&mut Self) -> T) -> T {
        core::mem::swap(&mut self.tokens, tokens);
        let result = drive(self);
        core::mem::swap(&mut self.tokens, tokens);
        result
    }

    pub fn has_room(&self, list: &TokenList) -> bool {
        list.tokens.len().max(self.nodes.len()) < MAX_RECORDS
    }

    pub fn finish<'s>(
        mut self,
        tables: &'static Tables,
        text: &'s str,
        tokens: Vec<Stored>,
    ) -> Store<'s> {
        // Giving each child its parent as that is made would take a loop that is hard to predict.
        let nodes = &mut self.nodes[..];
        for index in (0..nodes.len().saturating_sub(1)).rev() {
            let link = nodes[index].link as usize;
            let siblings_parent = nodes.get(link).map_or(NO_NODE, |sibling| sibling.parent);
            nodes[index].parent =
                select_unpredictable(link > index, siblings_parent, index as u32 + 1);
        }
        Store { tables, text, tokens, nodes: self.nodes }
    }
}

impl Consumer for Builder {
    fn consume(
        &mut self,
        machine: &mut Machine<Frames>,
        list: &mut TokenList,
        next: &mut usize,
    ) -> Stop {
        self.over(&mut list.tokens, |out| machine.run(&list.words, next, out))
    }

    fn prepare(&mut self, list: &mut TokenList) -> bool {
        let read = list.start_of(list.tokens.len());
        let (read, unread) = (read as u64, (self.input_length - read) as u64);
        make_room(&mut list.tokens, 4, read, unread);
        make_room(&mut self.nodes, 16, read, unread);
        self.has_room(list)
    }
}

/// Makes room for the next batch. Doubling would waste up to half of a tree's memory, so the bytes
/// that have been `read` are taken as a sample of the rest. `usual` is a guess at bytes per record.
fn make_room<T>(records: &mut Vec<T>, usual: u64, read: u64, unread: u64) {
    let count = records.len() as u64;
    let expected = |bytes: u64| if read == 0 { bytes / usual + 4 } else { count * bytes / read };
    // A large list leaves room for the densest batch, so that it is never doubled.
    let batch = expected(unread.min(BLOCK as u64)) + (count / 32).min(BLOCK as u64);
    if ((records.capacity() - records.len()) as u64) < batch {
        // A small sample is believed only so far.
        let is_sure = read >= 64 * 1024 || unread < 2 * read;
        let rest = if is_sure { expected(unread).min(unread / usual + count) } else { 2 * count };
        records.reserve_exact((rest.max(batch) + (count + rest) / 16) as usize);
    }
}

impl Output for Builder {
    #[inline(always)]
    fn place(&mut self, slot: u16) {
        if self.last_is_node {
            self.nodes.last_mut().into_iter().for_each(|node| node.slot = slot);
        } else if let Some(token) = self.tokens.get_mut(self.end_token.wrapping_sub(1) as usize) {
            token.slot = slot;
        }
    }

    #[inline(always)]
    fn mark(&mut self, word: Word, _: usize) -> Mark {
        Mark { token: word.index, node: self.nodes.len() as u32 }
    }

    #[inline(always)]
    fn token(&mut self, word: Word, _: u16) {
        self.end_token = word.index + 1;
        self.last_is_node = false;
    }

    #[inline(always)]
    fn node(&mut self, form: u16, start: Mark) {
        // The orphans since the mark are its children, and it takes their place among the orphans.
        let (nodes, before) = (&mut self.nodes[..], start.node.wrapping_sub(1) as usize);
        let first_child = nodes.get(before).map_or(self.first_orphan, |before| before.link);
        nodes.last_mut().into_iter().for_each(|last_child| last_child.link = first_child);
        let index = nodes.len() as u32;
        *nodes.get_mut(before).map_or(&mut self.first_orphan, |before| &mut before.link) = index;
        let (first_token, end_token) = (start.token.min(self.end_token), self.end_token);
        self.nodes.push(StoredNode {
            first_token,
            end_token,
            parent: NO_NODE,
            link: NO_NODE,
            form,
            slot: 0,
        });
        self.last_is_node = true;
    }

    fn relabel(&mut self, tables: &Tables) {
        self.relabeller.relabel(tables, &mut self.tokens, &mut self.nodes);
    }

    fn retag(&mut self, word: Word) {
        let kind = &mut self.tokens[word.index as usize].kind;
        *kind = *kind & Stored::MISSING | word.kind;
    }
}
