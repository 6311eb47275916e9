//! The tree, as its nodes and tokens with the grammar's own kinds.

mod leaf;
mod node;
#[cfg(feature = "serde")]
mod serialize;
#[cfg(test)]
mod tests;

use core::fmt;
use core::marker::PhantomData;

use super::grammar::{FromHandle, Start};
use pgen_engine::input::{Bytes, Encoding, Utf8};
use pgen_engine::lines::Lines;
use pgen_engine::store::{Handle, Store, print};

pub use leaf::Leaf;
pub use node::{Children, Element, Node, WalkEvent};

/// A lossless syntax tree, which borrows the text that it was parsed from, or
/// [owns](Tree::into_owned) it.
///
/// ```
/// pgen::grammar! {
///     mod list;
///     token NAME = r"[a-z]+";
///     skip SPACE = r"\s+";
///     list: "(" (NAME | list)* ")";
/// }
///
/// let tree = list::parse(" (a (b)) ")?;
/// assert_eq!(tree.root().span(), 1..8);
/// assert_eq!(tree.root().descendants().count(), 2);
/// assert_eq!(tree.token_at(5).unwrap().parent().text(), "(b)");
/// assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), " (a (b)) ");
/// # Ok::<(), list::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree<'s, S, Enc = Utf8> {
    store: Store<'s>,
    start: PhantomData<(S, Enc)>,
}

impl<'s, S: Start, Enc: Encoding> Tree<'s, S, Enc> {
    pub(crate) fn new(store: Store<'s>) -> Self {
        Tree { store, start: PhantomData }
    }

    /// The same tree with a copy of the text, so that it can outlive the input.
    #[must_use]
    pub fn into_owned(self) -> Tree<'static, S, Enc> {
        Tree::new(self.store.into_owned())
    }

    /// The same tree with its text as bytes, for the command, which learns the encoding only at run time.
    #[doc(hidden)]
    pub fn into_bytes(self) -> Tree<'s, S, Bytes> {
        Tree::new(self.store)
    }

    /// The whole input, or in a stream the item.
    pub fn text(&self) -> &Enc::Text {
        let input = self.store.text.input();
        Enc::text(&input, 0..input.end())
    }

    /// The same as [`Tree::text`].
    pub fn source(&self) -> &Enc::Text {
        self.text()
    }

    /// The node of the start rule.
    pub fn root(&self) -> Node<'_, S::Grammar, Enc> {
        Node::new(Handle::root(&self.store))
    }

    /// The start rule's typed view.
    pub fn ast(&self) -> S::View<'_> {
        FromHandle::from_handle(Handle::root(&self.store))
    }

    /// Every token in order, trivia too. Their texts joined are the input.
    pub fn tokens(
        &self,
    ) -> impl DoubleEndedIterator<Item = Leaf<'_, S::Grammar, Enc>> + ExactSizeIterator + Clone
    {
        (0..self.store.tokens.len()).map(|index| Leaf::at(&self.store, index))
    }

    /// The token, trivia or not, that holds the byte at `offset`.
    pub fn token_at(&self, offset: usize) -> Option<Leaf<'_, S::Grammar, Enc>> {
        let offset = offset.checked_sub(self.store.origin.offset)?;
        let index = self.store.tokens.partition_point(|token| token.end as usize <= offset);
        (index < self.store.tokens.len()).then(|| Leaf::at(&self.store, index))
    }

    /// An index for looking up lines and columns. Making it reads the text once, and copies it if
    /// the tree owns it.
    pub fn lines(&self) -> Lines<'s> {
        Lines::of(self.store.text.clone(), self.store.origin)
    }

    /// The tree on one line, without trivia: `(rule "token" (rule "token"))`.
    pub fn sexp(&self) -> impl fmt::Display {
        self.root().sexp()
    }
}

/// The tree as an indented outline.
impl<S: Start, Enc: Encoding> fmt::Debug for Tree<'_, S, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        print::outline(Handle::root(&self.store), out)
    }
}
