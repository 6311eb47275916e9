//! Searches that can be long: along a run of trivia, and up from a token in a deep tree.
//!
//! A walk that made such a search at each token would take quadratic time. So a search that is not
//! over after a few steps goes on in an index, which the first such search builds for all others.
//! Parsing builds none, and most trees never get one.

use alloc::vec::Vec;
use core::ops::Range;

use super::{NO_NODE, Store};
use crate::lexer::span_of;

/// After this many steps, a search asks an index.
const MAX_STEPS: usize = 64;

/// The tokens that a search looks for.
#[derive(Clone, Copy)]
pub enum Wanted {
    /// Those that are no node's child.
    Trivia,
    /// The others.
    Child,
    /// Those of the others that layout or recovery has not made up.
    ChildWithText,
}

/// There is an index for each [`Wanted`], and then this one of each token's owner.
const OWNERS: usize = 3;

impl Store<'_> {
    /// The first of `tokens` that is `wanted`.
    pub fn first(&self, wanted: Wanted, tokens: Range<usize>) -> Option<usize> {
        for token in tokens.clone() {
            if self.is(wanted, token) {
                return Some(token);
            } else if token - tokens.start == MAX_STEPS
                && let Some(all) = self.indexed(wanted, tokens.clone())
            {
                return all.first().map(|&token| token as usize);
            }
        }
        None
    }

    /// The last of `tokens` that is `wanted`.
    pub fn last(&self, wanted: Wanted, tokens: Range<usize>) -> Option<usize> {
        for token in tokens.clone().rev() {
            if self.is(wanted, token) {
                return Some(token);
            } else if tokens.end - token == MAX_STEPS
                && let Some(all) = self.indexed(wanted, tokens.clone())
            {
                return all.last().map(|&token| token as usize);
            }
        }
        None
    }

    /// The smallest stored node around `token`, or `NO_NODE`.
    pub(super) fn owner_of(&self, token: u32) -> u32 {
        // The first node to end after the token holds it, or lies inside one that does.
        let mut owner = self.nodes.partition_point(|node| node.end_token <= token) as u32;
        let mut steps = 0;
        while let Some(node) = self.nodes.get(owner as usize) {
            if node.first_token <= token {
                return owner;
            } else if steps == MAX_STEPS
                && let Some(owners) = self.indexes.get(OWNERS, &|| self.owners())
            {
                return owners[token as usize];
            }
            (owner, steps) = (node.parent, steps + 1);
        }
        NO_NODE
    }

    fn is(&self, wanted: Wanted, token: usize) -> bool {
        let is_child = self.tokens[token].role != 0;
        match wanted {
            Wanted::Trivia => !is_child,
            Wanted::Child => is_child,
            Wanted::ChildWithText => is_child && !span_of(&self.tokens, token).is_empty(),
        }
    }

    /// All of `tokens` that are `wanted`, unless this tree can have no index.
    fn indexed(&self, wanted: Wanted, tokens: Range<usize>) -> Option<&[u32]> {
        let all = self.indexes.get(wanted as usize, &|| {
            (0..self.tokens.len() as u32).filter(|&it| self.is(wanted, it as usize)).collect()
        })?;
        let place = |token| all.partition_point(|&it| (it as usize) < token);
        Some(&all[place(tokens.start)..place(tokens.end)])
    }

    /// The owner of every token. A node comes after those inside it, and takes what they have left.
    fn owners(&self) -> Vec<u32> {
        let (mut owners, mut left) = (alloc::vec![NO_NODE; self.tokens.len()], Vec::new());
        let mut end = 0;
        for (owner, node) in (0..).zip(&self.nodes) {
            debug_assert!(end <= node.end_token, "nodes are in the order in which they end");
            left.extend(core::mem::replace(&mut end, node.end_token)..node.end_token);
            while let Some(token) = left.pop_if(|token| *token >= node.first_token) {
                owners[token as usize] = owner;
            }
        }
        owners
    }
}

pub(crate) use shared::Indexes;

#[cfg(target_has_atomic = "ptr")]
mod shared {
    use alloc::sync::Arc;
    use alloc::vec::Vec;
    use core::borrow::Borrow;
    use core::panic::RefUnwindSafe;

    use once_cell::race::OnceBox;

    /// In a tree with fewer tokens no search is long, so its parse is spared an allocation.
    const MIN_TOKENS: usize = 1024;

    type Cells = [OnceBox<Vec<u32>>; super::OWNERS + 1];

    /// Room for a tree's indexes. The `dyn` hides the cells from Clippy, which would otherwise warn
    /// of a mutable key wherever a user keeps nodes in a set.
    #[derive(Clone)]
    pub struct Indexes(Option<Arc<dyn Borrow<Cells> + Send + Sync + RefUnwindSafe>>);

    impl Indexes {
        #[inline]
        pub fn new(tokens: usize) -> Indexes {
            #[cold]
            fn with_room() -> Indexes {
                Indexes(Some(Arc::new(Cells::default())))
            }
            if tokens < MIN_TOKENS { Indexes(None) } else { with_room() }
        }

        pub(super) fn get(&self, number: usize, build: &dyn Fn() -> Vec<u32>) -> Option<&[u32]> {
            let cells: &Cells = self.0.as_deref()?.borrow();
            Some(cells[number].get_or_init(|| build().into()))
        }
    }
}

/// Without atomics, nothing that threads share can be filled in later.
#[cfg(not(target_has_atomic = "ptr"))]
mod shared {
    #[derive(Clone)]
    pub struct Indexes;

    impl Indexes {
        pub fn new(_: usize) -> Indexes {
            Indexes
        }

        pub(super) fn get(&self, _: usize, _: &dyn Fn() -> super::Vec<u32>) -> Option<&[u32]> {
            None
        }
    }
}
