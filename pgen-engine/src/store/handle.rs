//! A place in a tree, whatever the grammar, with every node shown.

use alloc::borrow::Cow;
use core::ops::Range;

use pgen_tables::{NONE, Production, UnitNode};

use super::{NO_NODE, Store, StoredNode, Wanted};
use crate::input::Encoding;
use crate::lexer::{StoredToken, span_of, start_of};

/// A token or a node.
#[derive(Clone, Copy)]
pub struct Handle<'t> {
    pub store: &'t Store<'t>,
    /// What is stored here or, for a unit node, inside it.
    pub record: Record,
    /// The stored node above that, if it is a token and the handle was made by way of that node.
    pub(crate) owner: u32,
    /// Its own role, which tells the unit nodes around one record apart.
    pub(crate) role: u16,
    /// The record's token kind, or its rule as a symbol.
    inside: u16,
}

/// An index into one of a tree's lists.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Record {
    Token(u32),
    Node(u32),
}

impl Record {
    #[inline]
    pub fn role(self, tokens: &[StoredToken], nodes: &[StoredNode]) -> u16 {
        match self {
            Record::Token(index) => tokens[index as usize].role,
            Record::Node(index) => nodes[index as usize].role,
        }
    }
}

impl<'t> Handle<'t> {
    pub fn root(store: &'t Store<'t>) -> Handle<'t> {
        let record = match store.nodes.len().checked_sub(1) {
            Some(last) => Record::Node(last as u32),
            None => {
                Record::Token(store.first(Wanted::Child, 0..store.tokens.len()).unwrap_or(0) as u32)
            }
        };
        Handle::outermost(store, record, NO_NODE)
    }

    /// The outermost unit node around `record`, or the record itself.
    #[inline]
    pub fn outermost(store: &'t Store<'t>, record: Record, owner: u32) -> Handle<'t> {
        Handle::new(store, record, owner, record.role(&store.tokens, &store.nodes))
    }

    #[inline]
    pub fn new(store: &'t Store<'t>, record: Record, owner: u32, role: u16) -> Handle<'t> {
        let inside = match record {
            Record::Token(index) => store.tokens[index as usize].kind & !StoredToken::MISSING,
            Record::Node(index) => {
                store.tables.productions.get(store.nodes[index as usize].production.into()).symbol
            }
        };
        Handle { store, record, owner, role, inside }
    }

    /// The record itself, inside any unit nodes.
    pub fn innermost(mut self) -> Handle<'t> {
        while let Some(unit_node) = self.unit_node() {
            self.role = unit_node.role;
        }
        self
    }

    #[inline]
    pub fn stored_node(self) -> Option<&'t StoredNode> {
        match self.record {
            Record::Node(index) => Some(&self.store.nodes[index as usize]),
            Record::Token(_) => None,
        }
    }

    #[inline]
    pub fn unit_node(self) -> Option<UnitNode> {
        self.store.tables.unit_node(self.role, self.inside)
    }

    /// Its production, unless it is a token.
    #[inline]
    pub fn production(self) -> Option<Production> {
        Some(self.store.tables.productions.get(self.production_number()?.into()))
    }

    #[inline]
    pub fn production_number(self) -> Option<u16> {
        self.unit_node().map(|it| it.production).or_else(|| Some(self.stored_node()?.production))
    }

    /// Its kind, if it is a node.
    #[inline]
    pub fn kind(self) -> Option<u16> {
        self.production().map(|production| production.kind)
    }

    /// Its rule, if it is a node.
    #[inline]
    pub fn rule(self) -> Option<u16> {
        Some(self.store.tables.roles.get(self.role.into()).rule).filter(|&rule| rule != NONE)
    }

    #[inline]
    fn asked_symbol(self) -> u16 {
        self.store.tables.roles.get(self.role.into()).symbol
    }

    /// Its kind, if it is a token.
    #[inline]
    pub fn token(self) -> Option<u16> {
        (self.asked_symbol() == NONE).then_some(self.inside)
    }

    /// Its kind if it is a token, or else its rule, counted from the number of significant tokens.
    #[inline]
    pub fn symbol(self) -> u16 {
        Some(self.asked_symbol()).filter(|&symbol| symbol != NONE).unwrap_or(self.inside)
    }

    /// The symbol of the token or stored node that is here, inside any unit nodes.
    #[inline]
    pub fn stored_symbol(self) -> u16 {
        self.inside
    }

    /// The unit node or record inside this one that has `role`.
    #[inline]
    pub fn with_role(self, role: u16) -> Handle<'t> {
        Handle { role, ..self }
    }

    /// The indices of its tokens.
    #[inline]
    pub fn tokens(self) -> Range<usize> {
        match self.record {
            Record::Token(index) => index as usize..index as usize + 1,
            Record::Node(index) => {
                let node = &self.store.nodes[index as usize];
                node.first_token as usize..node.end_token as usize
            }
        }
    }

    /// From its first token to its last.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.store.in_stream(self.span_in_text())
    }

    #[inline]
    pub(super) fn span_in_text(self) -> Range<usize> {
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

    /// Its text, in which each of a grammar's bytes is the character with its number.
    pub fn characters(self) -> Cow<'t, str> {
        let own = self.store.text.input().part(self.span_in_text());
        own.text.map_or_else(|| own.characters(0).map(|it| it.1).collect(), Cow::Borrowed)
    }

    /// The text of its span.
    #[inline]
    pub fn text<Enc: Encoding>(self) -> &'t Enc::Text {
        Enc::text(&self.store.text.input(), self.span_in_text())
    }
}

impl PartialEq for Handle<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.store, other.store)
            && (self.record, self.role) == (other.record, other.role)
    }
}

impl Eq for Handle<'_> {}

impl core::hash::Hash for Handle<'_> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        (self.record, self.role).hash(state);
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
