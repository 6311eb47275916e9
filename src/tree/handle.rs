//! A place in a tree, whatever the grammar, with every node shown.

use core::ops::Range;

use pgen_core::table::{Form, NONE, Wrapper};

use super::store::{NO_NODE, Store, StoredNode, first_child, next_sibling, wrapper};
use crate::lexer::{Stored, span_of, start_of};

/// A token or a node.
#[derive(Clone, Copy)]
pub struct Handle<'t> {
    pub(super) store: &'t Store<'t>,
    /// What is stored here or, for a wrapper, inside it.
    pub(super) record: Record,
    /// The stored node above that, if it is a token and the handle was made by way of that node.
    owner: u32,
    /// Its own slot, which tells the wrappers around one record apart.
    pub(crate) slot: u16,
    /// The record's token kind, or its rule as a symbol.
    inside: u16,
}

/// An index into one of a tree's lists.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Record {
    Token(u32),
    Node(u32),
}

impl Record {
    #[inline(always)]
    pub fn slot(self, tokens: &[Stored], nodes: &[StoredNode]) -> u16 {
        match self {
            Record::Token(index) => tokens[index as usize].slot,
            Record::Node(index) => nodes[index as usize].slot,
        }
    }
}

/// A place between two children of a stored node.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    token: u32,
    node: u32,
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
    pub(super) fn root(store: &'t Store<'t>) -> Handle<'t> {
        let record = match store.nodes.len().checked_sub(1) {
            Some(last) => Record::Node(last as u32),
            None => {
                Record::Token(store.tokens.iter().position(|it| it.slot != 0).unwrap_or(0) as u32)
            }
        };
        Handle::outermost(store, record, NO_NODE)
    }

    /// The outermost wrapper around `record`, or the record itself.
    #[inline(always)]
    pub(super) fn outermost(store: &'t Store<'t>, record: Record, owner: u32) -> Handle<'t> {
        Handle::new(store, record, owner, record.slot(&store.tokens, &store.nodes))
    }

    #[inline(always)]
    fn new(store: &'t Store<'t>, record: Record, owner: u32, slot: u16) -> Handle<'t> {
        let inside = match record {
            Record::Token(index) => store.tokens[index as usize].kind & !Stored::MISSING,
            Record::Node(index) => {
                store.tables.forms.get(store.nodes[index as usize].form.into()).symbol
            }
        };
        Handle { store, record, owner, slot, inside }
    }

    /// The record itself, inside any wrappers.
    pub(super) fn innermost(mut self) -> Handle<'t> {
        while let Some(wrapper) = self.wrapper() {
            self.slot = wrapper.slot;
        }
        self
    }

    #[inline(always)]
    fn stored_node(self) -> Option<&'t StoredNode> {
        match self.record {
            Record::Node(index) => Some(&self.store.nodes[index as usize]),
            Record::Token(_) => None,
        }
    }

    #[inline(always)]
    fn wrapper(self) -> Option<Wrapper> {
        wrapper(self.store.tables, self.slot, self.inside)
    }

    pub(super) fn is_wrapper(self) -> bool {
        self.wrapper().is_some()
    }

    /// Its form, unless it is a token.
    #[inline(always)]
    pub(crate) fn form(self) -> Option<Form> {
        let form = self.wrapper().map(|it| it.form).or_else(|| Some(self.stored_node()?.form))?;
        Some(self.store.tables.forms.get(form.into()))
    }

    /// Its kind, if it is a node.
    #[inline(always)]
    pub fn kind(self) -> Option<u16> {
        self.form().map(|form| form.kind)
    }

    /// Its rule, if it is a node.
    #[inline(always)]
    pub fn rule(self) -> Option<u16> {
        let symbol = Some(self.asked_symbol()).filter(|&symbol| symbol != NONE)?;
        Some(symbol - self.store.tables.header().significant)
    }

    #[inline(always)]
    fn asked_symbol(self) -> u16 {
        self.store.tables.slots.get(self.slot.into()).symbol
    }

    /// Its kind, if it is a token.
    #[inline(always)]
    pub fn token(self) -> Option<u16> {
        (self.asked_symbol() == NONE).then_some(self.inside)
    }

    /// Its kind if it is a token, or else its rule, counted from the number of significant tokens.
    #[inline(always)]
    pub fn symbol(self) -> u16 {
        Some(self.asked_symbol()).filter(|&symbol| symbol != NONE).unwrap_or(self.inside)
    }

    /// The symbol of the token or stored node that is here, inside any wrappers.
    #[inline(always)]
    pub fn stored_symbol(self) -> u16 {
        self.inside
    }

    /// The wrapper or record inside this one that has `slot`.
    #[inline(always)]
    pub fn with_slot(self, slot: u16) -> Handle<'t> {
        Handle { slot, ..self }
    }

    /// The child of a node that has exactly one.
    #[inline(always)]
    pub fn only_child(self) -> Handle<'t> {
        match self.wrapper() {
            Some(wrapper) => Handle { slot: wrapper.slot, ..self },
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

    /// It, or the nearest node around it, that `rule` made.
    pub fn enclosing(self, rule: u16) -> Handle<'t> {
        let mut outwards = core::iter::successors(Some(self), |inner| inner.parent());
        outwards.find(|outer| outer.rule() == Some(rule)).unwrap_or(self)
    }

    pub(crate) fn parent(self) -> Option<Handle<'t>> {
        let mut outer = Handle::outermost(self.store, self.record, self.owner);
        if outer.slot == self.slot {
            let owner = Some(self.owner()).filter(|&owner| owner != NO_NODE)?;
            return Some(Handle::outermost(self.store, Record::Node(owner), NO_NODE).innermost());
        }
        while let Some(wrapper) = outer.wrapper().filter(|wrapper| wrapper.slot != self.slot) {
            outer.slot = wrapper.slot;
        }
        Some(outer)
    }

    /// The stored node that its record is a child of.
    pub(super) fn owner(self) -> u32 {
        let nodes = &self.store.nodes;
        match self.record {
            Record::Node(index) => nodes[index as usize].parent,
            Record::Token(_) if self.owner != NO_NODE => self.owner,
            Record::Token(index) => {
                // The first node to end after the token holds it, or lies inside one that does.
                let mut owner = nodes.partition_point(|node| node.end_token <= index);
                while let Some(later) = nodes.get(owner).filter(|node| node.first_token > index) {
                    owner = later.parent as usize;
                }
                if owner < nodes.len() { owner as u32 } else { NO_NODE }
            }
        }
    }

    /// Whether no wrapper is around it, so that it can have siblings.
    pub(super) fn is_outermost(self) -> bool {
        self.slot == self.record.slot(&self.store.tokens, &self.store.nodes)
    }

    /// The nearest stored node before its record under the same stored node.
    fn node_before(self, owner: u32) -> Option<u32> {
        let nodes = &self.store.nodes;
        let ended_before = |token| nodes.partition_point(|node| node.end_token <= token) as u32;
        let limit = match self.record {
            Record::Token(index) => ended_before(index),
            Record::Node(index) => ended_before(nodes[index as usize].first_token).min(index),
        };
        // Only its own empty descendants can lie between it and what came before it.
        let own = if let Record::Node(own) = self.record { own } else { 0 };
        let is_inside =
            |other: u32| self.stored_node().is_some() && nodes[other as usize].parent <= own;
        let before = (0..limit).rev().find(|&other| !is_inside(other))?;
        (nodes[before as usize].parent == owner).then_some(before)
    }

    pub(super) fn next_sibling(self) -> Option<Handle<'t>> {
        let (owner, nodes) = (self.owner(), &self.store.nodes);
        nodes.get(owner as usize).filter(|_| self.is_outermost())?;
        let cursor = match (self.record, self.node_before(owner)) {
            (Record::Node(index), _) => Cursor::after(nodes, index),
            (Record::Token(index), Some(node)) => {
                Cursor { token: index + 1, ..Cursor::after(nodes, node) }
            }
            (Record::Token(index), None) => {
                Cursor { token: index + 1, ..Cursor::first_in(nodes, owner) }
            }
        };
        Siblings::from(self.store, owner, cursor).next()
    }

    pub(super) fn previous_sibling(self) -> Option<Handle<'t>> {
        let (owner, tokens) = (self.owner(), &self.store.tokens);
        let parent = self.store.nodes.get(owner as usize).filter(|_| self.is_outermost())?;
        let node = self.node_before(owner);
        let from =
            node.map_or(parent.first_token, |node| self.store.nodes[node as usize].end_token);
        let token =
            (from..self.tokens().start as u32).rev().find(|&it| tokens[it as usize].slot != 0);
        let record = token.map(Record::Token).or(node.map(Record::Node))?;
        Some(Handle::outermost(self.store, record, owner))
    }

    /// The indices of its tokens.
    #[inline(always)]
    pub(super) fn tokens(self) -> Range<usize> {
        match self.record {
            Record::Token(index) => index as usize..index as usize + 1,
            Record::Node(index) => {
                let node = &self.store.nodes[index as usize];
                node.first_token as usize..node.end_token as usize
            }
        }
    }

    /// From its first token to its last.
    #[inline(always)]
    pub fn span(self) -> Range<usize> {
        let (tokens, own) = (&self.store.tokens, self.tokens());
        if own.start == own.end {
            let at = self.place_of_empty_node();
            return at..at;
        }
        start_of(tokens, own.start)..span_of(tokens, own.end - 1).end
    }

    /// Right after the token before it, unless that is outside the nodes around it.
    #[cold]
    fn place_of_empty_node(self) -> usize {
        let nodes = &self.store.nodes;
        let mut outwards =
            core::iter::successors(self.stored_node(), |node| nodes.get(node.parent as usize));
        let around = outwards.find(|node| node.first_token < node.end_token);
        let first = around.map_or(0, |around| around.first_token as usize);
        start_of(&self.store.tokens, self.tokens().start.max(first))
    }

    /// The text of its span.
    #[inline(always)]
    pub fn text(self) -> &'t str {
        &self.store.text[self.span()]
    }

    /// Whether `#[collapse]` hides it.
    pub(super) fn is_hidden(self) -> bool {
        let is_root = || self.is_outermost() && self.owner() == NO_NODE;
        self.form().is_some_and(|form| form.hidden == 1) && !is_root()
    }

    /// What the untyped tree shows in its place.
    pub(super) fn shown(mut self) -> Handle<'t> {
        while self.form().is_some_and(|form| form.hidden == 1) {
            self = self.only_child();
        }
        self
    }

    /// It, and the hidden nodes that it is shown in place of, innermost first.
    pub(super) fn with_hidden_parents(self) -> impl Iterator<Item = Handle<'t>> {
        core::iter::successors(Some(self), |inner| inner.parent().filter(|it| it.is_hidden()))
    }
}

impl PartialEq for Handle<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.store, other.store)
            && (self.record, self.slot) == (other.record, other.slot)
    }
}

impl Eq for Handle<'_> {}

impl core::hash::Hash for Handle<'_> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        (self.record, self.slot).hash(state);
    }
}

impl core::fmt::Debug for Handle<'_> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        if out.alternate() {
            super::print::outline(*self, out)
        } else {
            super::print::line(*self, out)
        }
    }
}
