//! The way down: a stored node's children are its child nodes merged with the tokens between them.

use core::ops::Range;

use super::handle::{Handle, Record};
use super::store::{NO_NODE, Store, StoredNode, first_child, next_sibling};
use crate::lexer::Stored;

/// A place between two children of a stored node.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub token: u32,
    pub node: u32,
}

impl Cursor {
    /// Before the first child of the node at `index`.
    #[inline(always)]
    pub fn first_in(nodes: &[StoredNode], index: u32) -> Cursor {
        Cursor { token: nodes[index as usize].first_token, node: first_child(nodes, index) }
    }

    /// After the node at `index`.
    #[inline(always)]
    pub fn after(nodes: &[StoredNode], index: u32) -> Cursor {
        let node = &nodes[index as usize];
        Cursor { token: node.end_token, node: next_sibling(node, index) }
    }

    /// Passes the next child with one of `slots`, in a node whose tokens end at `end`.
    #[inline(always)]
    pub fn advance(
        &mut self,
        tokens: &[Stored],
        nodes: &[StoredNode],
        end: u32,
        slots: Range<u16>,
    ) -> Option<(Record, u16)> {
        loop {
            let node = nodes.get(self.node as usize);
            let before_node = &tokens[..node.map_or(end, |node| node.first_token) as usize];
            while let Some(&Stored { slot, .. }) = before_node.get(self.token as usize) {
                self.token += 1;
                if slots.contains(&slot) {
                    return Some((Record::Token(self.token - 1), slot));
                }
            }
            let (node, index) = (node?, self.node);
            // A node with no tokens may lie before the trivia that precedes its parent.
            *self =
                Cursor { token: node.end_token.max(self.token), node: next_sibling(node, index) };
            if slots.contains(&node.slot) {
                return Some((Record::Node(index), node.slot));
            }
        }
    }
}

/// The slots of all children. Trivia has none.
pub(super) const ANY_SLOT: Range<u16> = 1..u16::MAX;

/// The children of a node, or the rest of them.
#[derive(Clone)]
pub(crate) struct Siblings<'t> {
    store: &'t Store<'t>,
    /// A wrapper's child, and its slot.
    only: Option<(Record, u16)>,
    owner: u32,
    cursor: Cursor,
    end: u32,
}

impl<'t> Iterator for Siblings<'t> {
    type Item = Handle<'t>;

    #[inline(always)]
    fn next(&mut self) -> Option<Handle<'t>> {
        self.next_in(ANY_SLOT)
    }
}

impl<'t> Siblings<'t> {
    /// The next with one of `slots`.
    #[inline(always)]
    pub fn next_in(&mut self, slots: Range<u16>) -> Option<Handle<'t>> {
        let Siblings { store, owner, end, .. } = *self;
        if let Some((record, slot)) = self.only {
            self.only = None;
            return slots.contains(&slot).then(|| Handle::new(store, record, owner, slot));
        }
        let (record, slot) = self.cursor.advance(&store.tokens, &store.nodes, end, slots)?;
        Some(Handle::new(store, record, owner, slot))
    }

    #[inline(always)]
    pub(super) fn from(store: &'t Store<'t>, owner: u32, cursor: Cursor) -> Siblings<'t> {
        let end = store.nodes.get(owner as usize).map_or(0, |owner| owner.end_token);
        Siblings { store, only: None, owner, cursor, end }
    }

    pub(super) fn cursor(&self) -> Cursor {
        self.cursor
    }
}

impl<'t> Handle<'t> {
    /// The child of a node that has exactly one.
    #[inline(always)]
    pub fn only_child(self) -> Handle<'t> {
        match self.wrapper() {
            Some(wrapper) => self.with_slot(wrapper.slot),
            None => Handle::first_stored_child(self.store, self.record),
        }
    }

    #[cold]
    fn first_stored_child(store: &'t Store<'t>, record: Record) -> Handle<'t> {
        let own = Handle::outermost(store, record, NO_NODE).innermost();
        own.children().next().unwrap_or(own)
    }

    #[inline(always)]
    pub(crate) fn children(self) -> Siblings<'t> {
        let Handle { store, record, owner, .. } = self;
        match (self.wrapper(), record) {
            (None, Record::Node(index)) => {
                Siblings::from(store, index, Cursor::first_in(&store.nodes, index))
            }
            (wrapper, _) => {
                let (only, cursor) =
                    (wrapper.map(|it| (record, it.slot)), Cursor { token: 0, node: NO_NODE });
                Siblings { store, only, owner, cursor, end: 0 }
            }
        }
    }
}
