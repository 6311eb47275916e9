//! Visits a subtree in order, without recursion and without a stack.

use super::children::{Position, Siblings};
use super::handle::{Handle, Record};

/// Yields each token once and each node twice, with `true` as it ends. Hidden nodes are there too.
#[derive(Clone)]
pub struct Walk<'t> {
    top: Handle<'t>,
    /// What was yielded last.
    last: Option<(Handle<'t>, bool)>,
    /// Where to go on after the token that the walk is at.
    after_token: Option<Position>,
    is_skipping: bool,
}

impl<'t> Walk<'t> {
    pub fn new(top: Handle<'t>) -> Walk<'t> {
        Walk { top, last: None, after_token: None, is_skipping: false }
    }

    /// Goes straight to the end of the node that has just started.
    pub fn skip_children(&mut self) {
        self.is_skipping = true;
    }

    /// Only the tokens and nodes that the untyped tree shows.
    pub fn shown(top: Handle<'t>) -> impl Iterator<Item = (Handle<'t>, bool)> + Clone {
        Walk::new(top).filter(move |&(handle, _)| {
            handle == top || handle.production().is_none_or(|production| production.hidden == 0)
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn first_of(
        &mut self,
        mut siblings: Siblings<'t>,
        are_stored: bool,
    ) -> Option<(Handle<'t>, bool)> {
        let first = siblings.next()?;
        if are_stored {
            self.after_token = Some(siblings.position());
        }
        Some((first, false))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn after(&mut self, done: Handle<'t>) -> Option<(Handle<'t>, bool)> {
        if done == self.top {
            return None;
        }
        let position = match done.record {
            _ if !done.is_outermost() => None,
            Record::Token(_) => self.after_token,
            Record::Node(index) => Some(Position::after(&done.store.nodes, index)),
        };
        if let Some(position) = position
            && let Some(next) =
                self.first_of(Siblings::from(done.store, done.owner(), position), true)
        {
            return Some(next);
        }
        Some((done.parent()?, true))
    }
}

/// The children of a node in the untyped tree.
#[derive(Clone)]
pub struct ShownChildren<'t> {
    siblings: Siblings<'t>,
    /// The walk through the hidden child at hand.
    hidden: Option<Walk<'t>>,
}

impl<'t> ShownChildren<'t> {
    #[inline]
    pub fn new(parent: Handle<'t>) -> Self {
        ShownChildren { siblings: parent.children(), hidden: None }
    }
}

impl<'t> Iterator for ShownChildren<'t> {
    type Item = Handle<'t>;

    #[inline]
    fn next(&mut self) -> Option<Handle<'t>> {
        let is_hidden = |it: Handle<'_>| it.production().is_some_and(|it| it.hidden == 1);
        loop {
            if let Some(walk) = &mut self.hidden {
                if let Some((child, _)) = walk.find(|&(it, ends)| !ends && !is_hidden(it)) {
                    walk.skip_children();
                    return Some(child);
                }
                self.hidden = None;
            }
            let mut child = self.siblings.next()?;
            while is_hidden(child) && child.unit_node().is_some() {
                child = child.only_child();
            }
            if !is_hidden(child) {
                return Some(child);
            }
            self.hidden = Some(Walk::new(child));
        }
    }
}

impl<'t> Iterator for Walk<'t> {
    type Item = (Handle<'t>, bool);

    // A handle that is returned through memory stalls the processor at each step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<(Handle<'t>, bool)> {
        let is_skipping = core::mem::take(&mut self.is_skipping);
        let next = match self.last {
            None => (self.top, false),
            Some((node, false)) if is_skipping && node.rule().is_some() => (node, true),
            Some((node, false)) if node.rule().is_some() => {
                self.first_of(node.children(), node.unit_node().is_none()).unwrap_or((node, true))
            }
            Some((done, _)) => self.after(done)?,
        };
        self.last = Some(next);
        Some(next)
    }
}
