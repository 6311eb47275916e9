//! Builds a tree from the driver's moves.

use alloc::vec::Vec;

use pgen_core::table::Tables;

use super::relabel::Relabeller;
use super::store::{NO_NODE, Store, StoredNode};
use crate::driver::{Consumer, Frames, Machine, Mark, Output, Stop};
use crate::lexer::{Stored, TokenList, Word};

/// Indices are `u32`. One batch adds at most a node for each frame, which leaves room enough.
const MAX_RECORDS: usize = 1 << 31;

pub(crate) struct Builder {
    nodes: Vec<StoredNode>,
    /// The latest node that has no parent yet. Its `next_sibling` links to the one before it.
    orphan: u32,
    /// One past the last token taken.
    end_token: u32,
    last_is_node: bool,
    relabeller: Relabeller,
    input_length: usize,
}

impl Builder {
    pub fn new(input_length: usize) -> Builder {
        let (nodes, relabeller) = Default::default();
        Builder {
            nodes,
            orphan: NO_NODE,
            end_token: 0,
            last_is_node: false,
            relabeller,
            input_length,
        }
    }

    /// The output that builds over `tokens`.
    pub fn over<'a>(&'a mut self, tokens: &'a mut [Stored]) -> impl Output + 'a {
        Building { builder: self, tokens }
    }

    pub fn has_room(&self, list: &TokenList) -> bool {
        list.tokens.len().max(self.nodes.len()) < MAX_RECORDS
    }

    pub fn finish<'s>(
        self,
        tables: &'static Tables,
        text: &'s str,
        tokens: Vec<Stored>,
    ) -> Store<'s> {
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
        machine.run(&list.words, next, &mut self.over(&mut list.tokens))
    }

    fn prepare(&mut self, list: &mut TokenList) -> bool {
        let read = list.start_of(list.tokens.len());
        make_room(&mut list.tokens, 320, read, self.input_length);
        make_room(&mut self.nodes, 160, read, self.input_length);
        self.has_room(list)
    }
}

/// Makes room for a usual batch. Doubling would waste up to half of a large tree's memory, so the
/// part of the input that has been read is taken as a sample of the rest.
fn make_room<T>(records: &mut Vec<T>, batch: usize, read: usize, input_length: usize) {
    let (count, unread) = (records.len(), input_length - read);
    let batch = batch.min(unread / 2 + 2);
    if records.capacity() - count < batch {
        let expected = (count as u64 * unread as u64 / read.max(1) as u64).min(7 * count as u64);
        records.reserve_exact(expected as usize + count / 16 + 2 * batch);
    }
}

struct Building<'a> {
    builder: &'a mut Builder,
    tokens: &'a mut [Stored],
}

impl Output for Building<'_> {
    #[inline(always)]
    fn place(&mut self, slot: u16) {
        let builder = &mut *self.builder;
        if builder.last_is_node {
            builder.nodes[builder.orphan as usize].slot = slot;
        } else if let Some(token) = self.tokens.get_mut(builder.end_token.wrapping_sub(1) as usize)
        {
            token.slot = slot;
        }
    }

    #[inline(always)]
    fn mark(&mut self, word: Word, _: usize) -> Mark {
        Mark { token: word.index, node: self.builder.orphan }
    }

    #[inline(always)]
    fn token(&mut self, word: Word, _: u16) {
        self.builder.end_token = word.index + 1;
        self.builder.last_is_node = false;
    }

    #[inline(always)]
    fn node(&mut self, form: u16, start: Mark) {
        let Builder { nodes, orphan, end_token, last_is_node, .. } = self.builder;
        let (parent, mut first_child) = (nodes.len() as u32, NO_NODE);
        // The orphans since the mark are its children. Adopting them turns their links around.
        while *orphan != start.node {
            let child = &mut nodes[*orphan as usize];
            child.parent = parent;
            let earlier = core::mem::replace(&mut child.next_sibling, first_child);
            first_child = core::mem::replace(orphan, earlier);
        }
        nodes.push(StoredNode {
            first_token: start.token.min(*end_token),
            end_token: *end_token,
            parent: NO_NODE,
            first_child,
            next_sibling: start.node,
            form,
            slot: 0,
        });
        (*orphan, *last_is_node) = (parent, true);
    }

    fn relabel(&mut self, tables: &Tables) {
        self.builder.relabeller.relabel(tables, self.tokens, &mut self.builder.nodes);
    }

    fn retag(&mut self, word: Word) {
        let kind = &mut self.tokens[word.index as usize].kind;
        *kind = *kind & Stored::MISSING | word.kind;
    }
}
