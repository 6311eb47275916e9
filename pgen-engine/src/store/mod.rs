//! What a tree is made of.
//!
//! It is two flat lists: every token in order, at 8 bytes each, and the nodes in the order in which
//! they end, at 20 bytes each. A node with just one child is not stored at all. Each token and
//! node has a *role*, which says what its parent's rule asked for there, and a table leads from
//! that, one such *unit node* at a time, down to what is stored. So `#[collapse]` changes only what
//! the untyped API shows, and typed views cannot tell.
//!
//! ```text
//! list: "[" item* "]";  item: NAME | list;         [a[]]
//!
//! tokens   0 "[",  1 NAME as an item,  2 "[",  3 "]",  4 "]"
//! nodes    0 list of tokens 2..4 as an item,  1 list of tokens 0..5
//! ```

mod build;
mod children;
mod handle;
pub mod print;
mod relabel;
mod relatives;
mod search;
mod walk;

use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::{Production, Tables, UnitNode};

use crate::input::Held;
use crate::lexer::StoredToken;
use crate::lines::Position;

pub use build::Builder;
pub use children::Siblings;
pub use handle::Handle;
pub use handle::Record;
pub(crate) use relabel::{PathRoom, roles};
pub use search::Wanted;
pub use walk::{ShownChildren, Walk};

/// In a link: no node.
pub const NO_NODE: u32 = u32::MAX;

#[derive(Clone)]
pub struct Store<'s> {
    pub tables: &'static Tables,
    pub text: Held<'s>,
    /// Where that starts in its stream. The tokens' ends count from there.
    pub origin: Position,
    pub tokens: Vec<StoredToken>,
    /// Each after its children. The root is the last or, if there are none, the one placed token.
    pub nodes: Vec<StoredNode>,
    indexes: search::Indexes,
}

impl Store<'_> {
    /// `span` of its text, as a place in the stream.
    #[inline]
    pub fn in_stream(&self, span: Range<usize>) -> Range<usize> {
        self.origin.offset + span.start..self.origin.offset + span.end
    }

    pub fn into_owned(self) -> Store<'static> {
        let Store { tables, text, origin, tokens, nodes, indexes } = self;
        Store { tables, text: text.into_owned(), origin, tokens, nodes, indexes }
    }
}

/// A node that has no child or several, or that `#[when]` chose.
#[derive(Clone, Copy, Default)]
pub struct StoredNode {
    /// Its tokens, with the trivia between them.
    pub first_token: u32,
    pub end_token: u32,
    pub parent: u32,
    /// The next stored node with the same parent. The last links back to the first, and its parent
    /// comes right after it in the list. The tokens between child nodes are children too.
    pub link: u32,
    pub production: u16,
    pub role: u16,
}

/// The first stored node among the children of the node at `index`.
#[inline]
pub fn first_child(nodes: &[StoredNode], index: u32) -> u32 {
    let last_child = nodes.get(index.wrapping_sub(1) as usize).filter(|it| it.link < index);
    last_child.map_or(NO_NODE, |last| last.link)
}

/// The stored node that follows `node`, which is at `index`, among its parent's children.
#[inline]
pub fn next_sibling(node: &StoredNode, index: u32) -> u32 {
    if node.link > index { node.link } else { NO_NODE }
}

/// The productions of the nodes that are not stored between `role` and the token or rule `symbol`
/// in it, outermost first.
pub fn unit_nodes(tables: &Tables, role: u16, symbol: u16) -> impl Iterator<Item = Production> {
    let inner = move |outer: &UnitNode| tables.unit_node(outer.role, symbol);
    let all = core::iter::successors(tables.unit_node(role, symbol), inner);
    all.map(|unit_node| tables.productions.get(unit_node.production.into()))
}
