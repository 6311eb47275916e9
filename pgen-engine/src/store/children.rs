//! The way down: a stored node's children are its child nodes merged with the tokens between them.

use core::ops::Range;

use super::handle::{Handle, Record};
use super::{NO_NODE, Store, StoredNode, first_child, next_sibling};
use crate::lexer::StoredToken;

/// A place between two children of a stored node.
#[derive(Clone, Copy)]
pub struct Position {
    pub token: u32,
    pub node: u32,
}

impl Position {
    /// Before the first child of the node at `index`.
    #[inline(always)]
    pub fn first_in(nodes: &[StoredNode], index: u32) -> Position {
        Position { token: nodes[index as usize].first_token, node: first_child(nodes, index) }
    }

    /// After the node at `index`.
    #[inline(always)]
    pub fn after(nodes: &[StoredNode], index: u32) -> Position {
        let node = &nodes[index as usize];
        Position { token: node.end_token, node: next_sibling(node, index) }
    }

    /// Passes the next child with one of `roles`, in a node whose tokens end at `end`.
    #[inline(always)]
    pub fn advance(
        &mut self,
        tokens: &[StoredToken],
        nodes: &[StoredNode],
        end: u32,
        roles: Range<u16>,
    ) -> Option<(Record, u16)> {
        loop {
            let node = nodes.get(self.node as usize);
            let before_node = &tokens[..node.map_or(end, |node| node.first_token) as usize];
            while let Some(&StoredToken { role, .. }) = before_node.get(self.token as usize) {
                self.token += 1;
                if roles.contains(&role) {
                    return Some((Record::Token(self.token - 1), role));
                }
            }
            let (node, index) = (node?, self.node);
            // A node with no tokens may lie before the trivia that precedes its parent.
            *self =
                Position { token: node.end_token.max(self.token), node: next_sibling(node, index) };
            if roles.contains(&node.role) {
                return Some((Record::Node(index), node.role));
            }
        }
    }
}

/// The roles of all children. Trivia has none.
pub const ANY_ROLE: Range<u16> = 1..u16::MAX;

/// The children of a node, or the rest of them.
#[derive(Clone)]
pub struct Siblings<'t> {
    store: &'t Store<'t>,
    /// A unit node's child, and its role.
    only: Option<(Record, u16)>,
    owner: u32,
    position: Position,
    end: u32,
}

impl<'t> Iterator for Siblings<'t> {
    type Item = Handle<'t>;

    #[inline(always)]
    fn next(&mut self) -> Option<Handle<'t>> {
        self.next_in(ANY_ROLE)
    }
}

impl<'t> Siblings<'t> {
    /// The next with one of `roles`.
    #[inline(always)]
    pub fn next_in(&mut self, roles: Range<u16>) -> Option<Handle<'t>> {
        let Siblings { store, owner, end, .. } = *self;
        if let Some((record, role)) = self.only {
            self.only = None;
            return roles.contains(&role).then(|| Handle::new(store, record, owner, role));
        }
        let (record, role) = self.position.advance(&store.tokens, &store.nodes, end, roles)?;
        Some(Handle::new(store, record, owner, role))
    }

    #[inline(always)]
    pub fn from(store: &'t Store<'t>, owner: u32, position: Position) -> Siblings<'t> {
        let end = store.nodes.get(owner as usize).map_or(0, |owner| owner.end_token);
        Siblings { store, only: None, owner, position, end }
    }

    pub fn position(&self) -> Position {
        self.position
    }
}

impl<'t> Handle<'t> {
    /// The child of a node that has exactly one.
    #[inline(always)]
    pub fn only_child(self) -> Handle<'t> {
        match self.unit_node() {
            Some(unit_node) => self.with_role(unit_node.role),
            None => Handle::first_stored_child(self.store, self.record),
        }
    }

    #[cold]
    fn first_stored_child(store: &'t Store<'t>, record: Record) -> Handle<'t> {
        let own = Handle::outermost(store, record, NO_NODE).innermost();
        own.children().next().unwrap_or(own)
    }

    #[inline(always)]
    pub fn children(self) -> Siblings<'t> {
        let Handle { store, record, owner, .. } = self;
        match (self.unit_node(), record) {
            (None, Record::Node(index)) => {
                Siblings::from(store, index, Position::first_in(&store.nodes, index))
            }
            (unit_node, _) => {
                let (only, position) =
                    (unit_node.map(|it| (record, it.role)), Position { token: 0, node: NO_NODE });
                Siblings { store, only, owner, position, end: 0 }
            }
        }
    }
}
