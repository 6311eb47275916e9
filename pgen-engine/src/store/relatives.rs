//! The ways up and sideways, and past the nodes that the untyped tree hides.

use pgen_tables::NONE;

use super::children::{Position, Siblings};
use super::handle::{Handle, Record};
use super::{NO_NODE, Wanted};

impl<'t> Handle<'t> {
    /// It, or the nearest node around it, that `rule` made.
    pub fn enclosing(self, rule: u16) -> Handle<'t> {
        let mut outwards = core::iter::successors(Some(self), |inner| inner.parent());
        outwards.find(|outer| outer.rule() == Some(rule)).unwrap_or(self)
    }

    #[inline]
    pub fn parent(self) -> Option<Handle<'t>> {
        let mut outer = Handle::outermost(self.store, self.record, self.owner);
        if outer.role == self.role {
            let owner = Some(self.owner()).filter(|&owner| owner != NO_NODE)?;
            return Some(Handle::outermost(self.store, Record::Node(owner), NO_NODE).innermost());
        }
        while let Some(unit_node) =
            outer.unit_node().filter(|unit_node| unit_node.role != self.role)
        {
            outer.role = unit_node.role;
        }
        Some(outer)
    }

    /// The stored node that its record is a child of.
    #[inline]
    pub fn owner(self) -> u32 {
        match self.record {
            Record::Node(index) => self.store.nodes[index as usize].parent,
            Record::Token(_) if self.owner != NO_NODE => self.owner,
            Record::Token(index) => self.store.owner_of(index),
        }
    }

    /// Whether no unit node is around it, so that it can have siblings.
    #[inline]
    pub fn is_outermost(self) -> bool {
        self.role == self.record.role(&self.store.tokens, &self.store.nodes)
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

    pub fn next_sibling(self) -> Option<Handle<'t>> {
        let (owner, nodes) = (self.owner(), &self.store.nodes);
        let end = nodes.get(owner as usize).filter(|_| self.is_outermost())?.end_token as usize;
        let position = match self.record {
            Record::Node(index) => Position::after(nodes, index),
            Record::Token(index) => {
                let Position { node, .. } = match self.node_before(owner) {
                    Some(node) => Position::after(nodes, node),
                    None => Position::first_in(nodes, owner),
                };
                let token = self.store.first(Wanted::Child, index as usize + 1..end);
                Position { token: token.unwrap_or(end) as u32, node }
            }
        };
        Siblings::from(self.store, owner, position).next()
    }

    pub fn previous_sibling(self) -> Option<Handle<'t>> {
        let owner = self.owner();
        let parent = self.store.nodes.get(owner as usize).filter(|_| self.is_outermost())?;
        let node = self.node_before(owner);
        let from =
            node.map_or(parent.first_token, |node| self.store.nodes[node as usize].end_token);
        let token = self.store.last(Wanted::Child, from as usize..self.tokens().start);
        let record = token.map(|it| Record::Token(it as u32)).or(node.map(Record::Node))?;
        Some(Handle::outermost(self.store, record, owner))
    }

    /// Whether the untyped tree shows its children in its place.
    pub fn is_hidden(self) -> bool {
        let is_root = || self.is_outermost() && self.owner() == NO_NODE;
        self.production().is_some_and(|production| production.hidden == 1) && !is_root()
    }

    /// The child after it in the untyped tree or, unless it looks `forwards`, the one before it.
    pub fn shown_sibling(mut self, forwards: bool) -> Option<Handle<'t>> {
        loop {
            match if forwards { self.next_sibling() } else { self.previous_sibling() } {
                None => self = self.parent().filter(|parent| parent.is_hidden())?,
                Some(sibling) => match sibling.first_shown(forwards) {
                    Ok(shown) => return Some(shown),
                    Err(empty) => self = empty,
                },
            }
        }
    }

    /// It, unless it is hidden; then the same for its first or last child. A hidden node that has no
    /// child is the error.
    fn first_shown(mut self, forwards: bool) -> Result<Handle<'t>, Handle<'t>> {
        while self.production().is_some_and(|production| production.hidden == 1) {
            self = if forwards { self.children().next() } else { self.children().last() }
                .ok_or(self)?;
        }
        Ok(self)
    }

    /// The label under which the node that the untyped tree shows around it holds it.
    pub fn label(self) -> Option<&'static str> {
        let (tables, child) = (self.store.tables, self.with_hidden_parents().last()?);
        let label = tables.role_labels.get(child.role.into());
        (label != NONE).then(|| tables.name(label))
    }

    /// The node that the untyped tree shows around it.
    pub fn shown_parent(self) -> Option<Handle<'t>> {
        self.with_hidden_parents().last()?.parent()
    }

    /// It, and the hidden nodes that it is shown in place of, innermost first.
    pub fn with_hidden_parents(self) -> impl Iterator<Item = Handle<'t>> {
        core::iter::successors(Some(self), |inner| inner.parent().filter(|it| it.is_hidden()))
    }
}
