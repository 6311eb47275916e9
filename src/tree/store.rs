//! What a tree is made of.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use pgen_core::table::{Form, Tables, Wrapper};

use crate::lexer::Stored;

/// In a link: no node.
pub(super) const NO_NODE: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct Store<'s> {
    pub tables: &'static Tables,
    pub text: Cow<'s, str>,
    pub tokens: Vec<Stored>,
    /// Each after its children. The root is the last or, if there are none, the one placed token.
    pub(super) nodes: Vec<StoredNode>,
}

/// A node that has no child or several, or that `#[when]` chose.
#[derive(Clone, Copy, Default)]
pub(super) struct StoredNode {
    /// Its tokens, with the trivia between them.
    pub first_token: u32,
    pub end_token: u32,
    pub parent: u32,
    /// The next stored node with the same parent. The last links back to the first, and its parent
    /// comes right after it in the list. The tokens between child nodes are children too.
    pub link: u32,
    pub form: u16,
    pub slot: u16,
}

/// The first stored node among the children of the node at `index`.
#[inline(always)]
pub(super) fn first_child(nodes: &[StoredNode], index: u32) -> u32 {
    let last_child = nodes.get(index.wrapping_sub(1) as usize).filter(|it| it.link < index);
    last_child.map_or(NO_NODE, |last| last.link)
}

/// The stored node that follows `node`, which is at `index`, among its parent's children.
#[inline(always)]
pub(super) fn next_sibling(node: &StoredNode, index: u32) -> u32 {
    if node.link > index { node.link } else { NO_NODE }
}

/// The forms of the nodes that are not stored between `slot` and the token or rule `symbol` in it,
/// outermost first.
pub(crate) fn wrappers(tables: &Tables, slot: u16, symbol: u16) -> impl Iterator<Item = Form> {
    let inner = move |outer: &Wrapper| tables.wrapper(outer.slot, symbol);
    let all = core::iter::successors(tables.wrapper(slot, symbol), inner);
    all.map(|wrapper| tables.forms.get(wrapper.form.into()))
}
