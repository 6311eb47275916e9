//! The tokens of a tree.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::ops::Range;

use super::node::{shown_parent, sibling};
use super::{Element, Node};
use crate::engine::lexer::{StoredToken, span_of};
use crate::engine::store::{Handle, NO_NODE, Record, Store};
use crate::front::grammar::Grammar;

/// A token of a [`Tree`](super::Tree).
///
/// ```
/// pgen::grammar! {
///     mod notes;
///     token NAME = r"[a-z]+";
///     skip SPACE = r"\s+";
///     skip COMMENT = r"#[^\n]*";
///     names: NAME*;
/// }
///
/// let tree = notes::parse("a # about b\n b")?;
/// let b = tree.ast().name().last().unwrap();
/// let mut comments = b.leading_trivia().filter(|it| it.kind() == notes::Token::Comment);
/// assert_eq!(comments.next().unwrap().text(), "# about b");
/// # Ok::<(), notes::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Leaf<'t, G> {
    handle: Handle<'t>,
    grammar: PhantomData<G>,
}

impl<'t, G: Grammar> Leaf<'t, G> {
    #[inline]
    pub(crate) fn new(handle: Handle<'t>) -> Self {
        Leaf { handle, grammar: PhantomData }
    }

    /// Its unit nodes are looked up only when something asks for its surroundings.
    #[inline]
    pub(super) fn at(store: &'t Store<'t>, index: usize) -> Self {
        Leaf::new(Handle::outermost(store, Record::Token(index as u32), NO_NODE))
    }

    #[inline]
    pub(crate) fn handle(self) -> Handle<'t> {
        self.handle.innermost()
    }

    #[inline]
    fn index(self) -> usize {
        let (Record::Token(index) | Record::Node(index)) = self.handle.record;
        index as usize
    }

    #[inline]
    fn stored(self) -> StoredToken {
        self.handle.store.tokens[self.index()]
    }

    /// Its kind. A soft keyword has the kind that it was taken for.
    #[inline]
    pub fn kind(self) -> G::Token {
        G::token(self.stored().kind & !StoredToken::MISSING)
    }

    /// Its place in the input, in bytes.
    #[inline]
    pub fn span(self) -> Range<usize> {
        span_of(&self.handle.store.tokens, self.index())
    }

    /// Its text.
    #[inline]
    pub fn text(self) -> &'t str {
        &self.handle.store.text[self.span()]
    }

    /// Whether it is no node's child: a `skip` token, or one that recovery skipped.
    #[inline]
    pub fn is_trivia(self) -> bool {
        self.stored().role == 0
    }

    /// Whether recovery made it up. It then has no text.
    pub fn is_missing(self) -> bool {
        self.stored().kind & StoredToken::MISSING != 0
    }

    /// Whether recovery skipped it.
    pub fn is_skipped(self) -> bool {
        self.is_trivia() && self.stored().kind < self.handle.store.tables.header().significant
    }

    /// The node that it is a child of. For trivia, the smallest node around it, or the root.
    ///
    /// For a token that was not reached from its parent this is a binary search, and then a climb
    /// out of the nodes that start after it.
    pub fn parent(self) -> Node<'t, G> {
        Node::new(shown_parent(self.handle()).unwrap_or_else(|| Handle::root(self.handle.store)))
    }

    /// The child of its parent that comes after it.
    pub fn next_sibling(self) -> Option<Element<'t, G>> {
        sibling(self.handle(), Handle::next_sibling)
    }

    /// The child of its parent that comes before it.
    pub fn previous_sibling(self) -> Option<Element<'t, G>> {
        sibling(self.handle(), Handle::previous_sibling)
    }

    /// The token after it, trivia or not.
    pub fn next_token(self) -> Option<Leaf<'t, G>> {
        self.tokens(self.index() + 1..self.handle.store.tokens.len()).next()
    }

    /// The token before it, trivia or not.
    pub fn previous_token(self) -> Option<Leaf<'t, G>> {
        self.tokens(0..self.index()).next_back()
    }

    /// The trivia between the last token with text before it and it, in order.
    pub fn leading_trivia(self) -> impl DoubleEndedIterator<Item = Leaf<'t, G>> + Clone {
        let before = self.tokens(0..self.index()).rfind(|token| token.ends_trivia());
        let start = before.map_or(0, |before| before.index() + 1);
        self.tokens(start..self.index()).filter(|token| token.is_trivia())
    }

    /// The trivia between it and the next token with text, in order.
    pub fn trailing_trivia(self) -> impl DoubleEndedIterator<Item = Leaf<'t, G>> + Clone {
        let rest = self.index() + 1..self.handle.store.tokens.len();
        let end = self
            .tokens(rest.clone())
            .find(|token| token.ends_trivia())
            .map_or(rest.end, Leaf::index);
        self.tokens(rest.start..end).filter(|token| token.is_trivia())
    }

    /// An INDENT does not part a comment from the statement under it.
    fn ends_trivia(self) -> bool {
        !self.is_trivia() && !self.span().is_empty()
    }

    fn tokens(self, indices: Range<usize>) -> impl DoubleEndedIterator<Item = Leaf<'t, G>> + Clone {
        indices.map(move |index| Leaf::at(self.handle.store, index))
    }
}

impl<G: Grammar> PartialEq for Leaf<'_, G> {
    /// Whether both are the same token of the same tree.
    fn eq(&self, other: &Self) -> bool {
        self.handle() == other.handle()
    }
}

impl<G: Grammar> Eq for Leaf<'_, G> {}

impl<G: Grammar> Hash for Leaf<'_, G> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index().hash(state);
    }
}

impl<G: Grammar> fmt::Debug for Leaf<'_, G> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        super::print::line(self.handle(), out)
    }
}
