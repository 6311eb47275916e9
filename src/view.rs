//! What the typed views are built on.

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::Range;

use super::grammar::{FromHandle, Grammar};
use super::tree::{Leaf, Node};
use pgen_engine::input::{Encoding, Utf8};
use pgen_engine::store::{Handle, Siblings, Walk};

/// The typed view of a node.
///
/// Each view also has `node`, `text` and `span` as methods of its own, unless the grammar gives it
/// a child by that name. This trait reaches them even then.
///
/// ```
/// use pgen::View;
///
/// pgen::grammar! {
///     mod notes;
///     token WORD = r"[a-z]+";
///     note: "<" text=WORD ">";
/// }
///
/// let tree = notes::parse("<hi>")?;
/// assert_eq!(tree.ast().text().text(), "hi");
/// assert_eq!(View::text(tree.ast()), "<hi>");
/// assert!(notes::ast::Note::cast(tree.root()).is_some());
/// # Ok::<(), notes::Error>(())
/// ```
pub trait View<'t, Enc: Encoding = Utf8>: Copy {
    /// The grammar that it belongs to.
    type Grammar: Grammar;

    /// The view of `node`, if that is of the right kind.
    fn cast(node: Node<'t, Self::Grammar, Enc>) -> Option<Self>;

    /// The untyped node, even if `#[collapse]` hides it from its parent's children.
    fn node(self) -> Node<'t, Self::Grammar, Enc>;

    /// The node's text.
    fn text(self) -> &'t Enc::Text {
        self.node().text()
    }

    /// The node's place in the input, in bytes.
    fn span(self) -> Range<usize> {
        self.node().span()
    }

    /// Whether recovery made all of the node up.
    fn is_missing(self) -> bool {
        self.node().is_missing()
    }
}

/// What a visitor does after one of its methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flow {
    /// Goes on, into the node's children.
    Continue,
    /// Passes over the node's children.
    Skip,
    /// Ends the walk.
    Stop,
}

impl<'t, G: Grammar, Enc: Encoding> FromHandle<'t> for Leaf<'t, G, Enc> {
    #[inline(always)]
    fn from_handle(handle: Handle<'t>) -> Self {
        Leaf::new(handle)
    }

    #[inline(always)]
    fn inner_handle(self) -> Handle<'t> {
        self.handle()
    }
}

/// Which children an accessor gives: those in a range of roles, and perhaps of one kind of token.
#[derive(Clone, Copy)]
pub struct Field(pub u16, pub u16, pub Option<u16>);

impl Field {
    /// The child that the grammar guarantees.
    #[inline(always)]
    pub fn one<'t, T: FromHandle<'t>>(self, parent: Handle<'t>) -> T {
        self.optional(parent).expect("a tree is a complete derivation")
    }

    /// The first child.
    #[inline(always)]
    pub fn optional<'t, T: FromHandle<'t>>(self, parent: Handle<'t>) -> Option<T> {
        self.many(parent).next()
    }

    /// All the children.
    #[inline(always)]
    pub fn many<T>(self, parent: Handle<'_>) -> Fields<'_, T> {
        Fields { siblings: parent.children(), field: self, item: PhantomData }
    }

    #[inline(always)]
    fn next_among<'t>(self, siblings: &mut Siblings<'t>) -> Option<Handle<'t>> {
        let Field(first, end, token) = self;
        loop {
            let child = siblings.next_in(first..end)?;
            if token.is_none() || child.token() == token {
                return Some(child);
            }
        }
    }
}

/// The children that one accessor of a typed view gives, in order.
pub struct Fields<'t, T> {
    siblings: Siblings<'t>,
    field: Field,
    item: PhantomData<T>,
}

impl<'t, T: FromHandle<'t>> Iterator for Fields<'t, T> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        Some(T::from_handle(self.field.next_among(&mut self.siblings)?))
    }
}

impl<'t, T: FromHandle<'t>> FusedIterator for Fields<'t, T> {}

impl<T> Clone for Fields<'_, T> {
    fn clone(&self) -> Self {
        Fields { siblings: self.siblings.clone(), ..*self }
    }
}

impl<'t, T: FromHandle<'t> + fmt::Debug> fmt::Debug for Fields<'t, T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.clone()).finish()
    }
}

/// What a visitor has come to. The numbers are those of the rule or the kind.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "the names say it")]
pub enum Visit {
    EnterRule(u16),
    EnterKind(u16),
    Token,
    LeaveKind(u16),
    LeaveRule(u16),
}

/// Takes `call` through all that is in `top`, as far as it wants to go.
pub fn visit<'t, G: Grammar, Enc: Encoding>(
    top: Node<'t, G, Enc>,
    call: &mut dyn FnMut(Handle<'t>, Visit) -> Flow,
) {
    let mut walk = Walk::new(top.handle());
    // Whether a rule's method has said to skip the node, so that its kind's has not been called.
    let mut is_skipped = false;
    while let Some((handle, ends)) = walk.next() {
        let flow = match handle.kind().zip(handle.rule()) {
            None => call(handle, Visit::Token),
            Some((kind, rule)) if ends => {
                if !core::mem::take(&mut is_skipped) {
                    call(handle, Visit::LeaveKind(kind));
                }
                call(handle, Visit::LeaveRule(rule))
            }
            Some((kind, rule)) => {
                let flow = call(handle, Visit::EnterRule(rule));
                is_skipped = flow != Flow::Continue;
                if is_skipped { flow } else { call(handle, Visit::EnterKind(kind)) }
            }
        };
        match flow {
            Flow::Continue => {}
            Flow::Skip => walk.skip_children(),
            Flow::Stop => return,
        }
    }
}
