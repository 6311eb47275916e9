//! Untyped nodes.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::Range;

use super::Leaf;
use crate::display;
use crate::grammar::{FromHandle, Grammar};
use pgen_engine::input::{Encoding, Utf8};
use pgen_engine::store::{Handle, ShownChildren, Walk, print};

/// A node of a [`Tree`](super::Tree). `{:?}` shows it on one line, `{:#?}` with all inside it.
#[derive(Clone, Copy)]
pub struct Node<'t, G, Enc = Utf8> {
    handle: Handle<'t>,
    grammar: PhantomData<(G, Enc)>,
}

impl<'t, G: Grammar, Enc: Encoding> Node<'t, G, Enc> {
    #[doc(hidden)]
    #[inline]
    pub fn new(handle: Handle<'t>) -> Self {
        Node { handle, grammar: PhantomData }
    }

    /// The view of it or of a node that `#[collapse]` hides around it, whichever `fits` first.
    #[doc(hidden)]
    pub fn cast_if<V: FromHandle<'t>>(self, fits: fn(Handle<'_>) -> bool) -> Option<V> {
        self.handle.with_hidden_parents().find(|&handle| fits(handle)).map(V::from_handle)
    }

    pub(crate) fn handle(self) -> Handle<'t> {
        self.handle
    }

    /// Its kind.
    #[inline]
    pub fn kind(self) -> G::Rule {
        G::rule(self.handle.kind().unwrap_or(0))
    }

    /// From its first token to its last, in bytes, without the trivia around it.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.handle.span()
    }

    /// The text of its span.
    #[inline]
    pub fn text(self) -> &'t Enc::Text {
        self.handle.text::<Enc>()
    }

    /// Whether recovery made all of it up: it has tokens, and every one is missing.
    pub fn is_missing(self) -> bool {
        let mut tokens = self.tokens().peekable();
        tokens.peek().is_some() && tokens.all(Leaf::is_missing)
    }

    /// The nodes and tokens right inside it, without trivia.
    #[inline]
    pub fn children(self) -> Children<'t, G, Enc> {
        Children { siblings: ShownChildren::new(self.handle), grammar: PhantomData }
    }

    /// The node that it is a child of, unless it is the root.
    pub fn parent(self) -> Option<Node<'t, G, Enc>> {
        self.handle.shown_parent().map(Node::new)
    }

    /// The label under which its parent holds it, as `value` is in `pair: NAME "=" value=list`.
    pub fn label(self) -> Option<&'static str> {
        self.handle.label()
    }

    /// Its parent, that node's parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'t, G, Enc>> + Clone {
        core::iter::successors(self.parent(), |node| node.parent())
    }

    /// The child of its parent that comes after it.
    pub fn next_sibling(self) -> Option<Element<'t, G, Enc>> {
        self.handle.shown_sibling(true).map(Element::new)
    }

    /// The child of its parent that comes before it.
    pub fn previous_sibling(self) -> Option<Element<'t, G, Enc>> {
        self.handle.shown_sibling(false).map(Element::new)
    }

    /// It and all the nodes inside it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Node<'t, G, Enc>> + Clone {
        let starts =
            Walk::shown(self.handle).filter(|(handle, ends)| !ends && handle.rule().is_some());
        starts.map(|(handle, _)| Node::new(handle))
    }

    /// The start and end of it and of each node inside it, and the tokens between them.
    pub fn walk(self) -> impl Iterator<Item = WalkEvent<'t, G, Enc>> + Clone {
        Walk::shown(self.handle).map(|(handle, ends)| match Element::new(handle) {
            Element::Token(token) => WalkEvent::Token(token),
            Element::Node(node) if ends => WalkEvent::Leave(node),
            Element::Node(node) => WalkEvent::Enter(node),
        })
    }

    /// Every token in its span, trivia too.
    pub fn tokens(
        self,
    ) -> impl DoubleEndedIterator<Item = Leaf<'t, G, Enc>> + ExactSizeIterator + Clone {
        self.handle.tokens().map(move |index| Leaf::at(self.handle.store, index))
    }

    /// It on one line, without trivia: `(rule "token" (rule "token"))`.
    pub fn sexp(self) -> impl fmt::Display {
        display::from_fn(move |out| print::sexp(self.handle, out))
    }
}

impl<G, Enc> PartialEq for Node<'_, G, Enc> {
    /// Whether both are the same node of the same tree.
    fn eq(&self, other: &Self) -> bool {
        self.handle == other.handle
    }
}

impl<G, Enc> Eq for Node<'_, G, Enc> {}

impl<G, Enc> Hash for Node<'_, G, Enc> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.handle.hash(state);
    }
}

impl<G, Enc> fmt::Debug for Node<'_, G, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.handle.fmt(out)
    }
}

/// A child of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element<'t, G: Grammar, Enc: Encoding = Utf8> {
    /// A node.
    Node(Node<'t, G, Enc>),
    /// A token.
    Token(Leaf<'t, G, Enc>),
}

impl<'t, G: Grammar, Enc: Encoding> Element<'t, G, Enc> {
    #[inline]
    pub(super) fn new(handle: Handle<'t>) -> Self {
        match handle.rule() {
            Some(_) => Element::Node(Node::new(handle)),
            None => Element::Token(Leaf::new(handle)),
        }
    }

    /// The node, if it is one.
    pub fn as_node(self) -> Option<Node<'t, G, Enc>> {
        if let Element::Node(node) = self { Some(node) } else { None }
    }

    /// The token, if it is one.
    pub fn as_token(self) -> Option<Leaf<'t, G, Enc>> {
        if let Element::Token(token) = self { Some(token) } else { None }
    }

    /// Its place in the input, in bytes.
    pub fn span(self) -> Range<usize> {
        self.handle().span()
    }

    /// Its text.
    pub fn text(self) -> &'t Enc::Text {
        self.handle().text::<Enc>()
    }

    fn handle(self) -> Handle<'t> {
        match self {
            Element::Node(node) => node.handle,
            Element::Token(token) => token.handle(),
        }
    }
}

/// The children of a [`Node`], in order.
#[derive(Clone)]
pub struct Children<'t, G, Enc = Utf8> {
    siblings: ShownChildren<'t>,
    grammar: PhantomData<(G, Enc)>,
}

impl<'t, G: Grammar, Enc: Encoding> Iterator for Children<'t, G, Enc> {
    type Item = Element<'t, G, Enc>;

    #[inline]
    fn next(&mut self) -> Option<Element<'t, G, Enc>> {
        Some(Element::new(self.siblings.next()?))
    }
}

impl<G: Grammar, Enc: Encoding> FusedIterator for Children<'_, G, Enc> {}

impl<G, Enc> fmt::Debug for Children<'_, G, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.siblings.clone()).finish()
    }
}

/// A step of [`Node::walk`].
#[derive(Clone, Copy, Debug)]
pub enum WalkEvent<'t, G: Grammar, Enc: Encoding = Utf8> {
    /// A node starts.
    Enter(Node<'t, G, Enc>),
    /// A token, not trivia.
    Token(Leaf<'t, G, Enc>),
    /// A node ends.
    Leave(Node<'t, G, Enc>),
}
