//! The tokens of a tree.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::ops::Range;

use super::{Element, Node};
use crate::grammar::Grammar;
use pgen_engine::input::{Encoding, Utf8};
use pgen_engine::lexer::{StoredToken, span_of};
use pgen_engine::store::{Handle, NO_NODE, Record, Store, Wanted};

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
pub struct Leaf<'t, G, Enc = Utf8> {
    handle: Handle<'t>,
    grammar: PhantomData<(G, Enc)>,
}

impl<'t, G: Grammar, Enc: Encoding> Leaf<'t, G, Enc> {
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
        self.handle.store.in_stream(span_of(&self.handle.store.tokens, self.index()))
    }

    /// Its text.
    #[inline]
    pub fn text(self) -> &'t Enc::Text {
        Enc::text(&self.handle.store.text.input(), span_of(&self.handle.store.tokens, self.index()))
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
    pub fn parent(self) -> Node<'t, G, Enc> {
        Node::new(self.handle().shown_parent().unwrap_or_else(|| Handle::root(self.handle.store)))
    }

    /// The label under which its parent holds it, as `key` is in `pair: key=NAME "=" list`.
    pub fn label(self) -> Option<&'static str> {
        self.handle().label()
    }

    /// The child of its parent that comes after it.
    pub fn next_sibling(self) -> Option<Element<'t, G, Enc>> {
        self.handle().shown_sibling(true).map(Element::new)
    }

    /// The child of its parent that comes before it.
    pub fn previous_sibling(self) -> Option<Element<'t, G, Enc>> {
        self.handle().shown_sibling(false).map(Element::new)
    }

    /// The token after it, trivia or not.
    pub fn next_token(self) -> Option<Leaf<'t, G, Enc>> {
        let (store, next) = (self.handle.store, self.index() + 1);
        (next < store.tokens.len()).then(|| Leaf::at(store, next))
    }

    /// The token before it, trivia or not.
    pub fn previous_token(self) -> Option<Leaf<'t, G, Enc>> {
        Some(Leaf::at(self.handle.store, self.index().checked_sub(1)?))
    }

    /// The trivia between the last token with text before it and it, in order.
    pub fn leading_trivia(self) -> impl DoubleEndedIterator<Item = Leaf<'t, G, Enc>> + Clone {
        // An INDENT does not part a comment from the statement under it.
        let store = self.handle.store;
        let start = store.last(Wanted::ChildWithText, 0..self.index()).map_or(0, |it| it + 1);
        Trivia { store, tokens: start..self.index() }.map(|index| Leaf::at(store, index))
    }

    /// The trivia between it and the next token with text, in order.
    pub fn trailing_trivia(self) -> impl DoubleEndedIterator<Item = Leaf<'t, G, Enc>> + Clone {
        let store = self.handle.store;
        let rest = self.index() + 1..store.tokens.len();
        let end = store.first(Wanted::ChildWithText, rest.clone()).unwrap_or(rest.end);
        Trivia { store, tokens: rest.start..end }.map(|index| Leaf::at(store, index))
    }
}

/// The indices of the trivia among `tokens`.
#[derive(Clone)]
struct Trivia<'t> {
    store: &'t Store<'t>,
    tokens: Range<usize>,
}

impl Iterator for Trivia<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let found = self.store.first(Wanted::Trivia, self.tokens.clone());
        found.inspect(|index| self.tokens.start = index + 1)
    }
}

impl DoubleEndedIterator for Trivia<'_> {
    fn next_back(&mut self) -> Option<usize> {
        let found = self.store.last(Wanted::Trivia, self.tokens.clone());
        found.inspect(|&index| self.tokens.end = index)
    }
}

impl<G: Grammar, Enc: Encoding> PartialEq for Leaf<'_, G, Enc> {
    /// Whether both are the same token of the same tree.
    fn eq(&self, other: &Self) -> bool {
        self.handle() == other.handle()
    }
}

impl<G: Grammar, Enc: Encoding> Eq for Leaf<'_, G, Enc> {}

impl<G: Grammar, Enc: Encoding> Hash for Leaf<'_, G, Enc> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index().hash(state);
    }
}

impl<G: Grammar, Enc: Encoding> fmt::Debug for Leaf<'_, G, Enc> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        super::print::line(self.handle(), out)
    }
}
