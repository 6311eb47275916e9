//! Runs the actions over a tree that recovery has made.
//!
//! A made-up token or a failed action ends the nearest node around it whose rule has `@error`. The values
//! in that node are dropped, the rest of it is passed over, and that action gives its value.

use alloc::vec::Vec;

use pgen_tables::NONE;

use super::Evaluator;
use crate::actions::children::Extent;
use crate::actions::{Actions, Failed, TooDeep};
use crate::lexer::{StoredToken, start_of};
use crate::store::{Handle, Store, Walk};

impl<'input, A: Actions<'input, C>, C: ?Sized> Evaluator<'_, 'input, A, C> {
    /// Says whether the root has a value, and gives the errors of the actions.
    pub fn walk(&mut self, tree: &Store<'_>) -> (bool, Vec<Failed>) {
        let (mut walk, mut failures) = (Walk::new(Handle::root(tree)), Vec::new());
        // For each open node, where its children are listed. Under those, how many have `@error`.
        let (mut firsts, mut handlers) = (Vec::new(), 0_usize);
        let (mut gap, mut is_broken) = (gap_from(tree, 0), false);
        while let Some((handle, ends)) = walk.next() {
            let handler = handle.rule().filter(|rule| A::HANDLERS.contains(rule));
            let span = handle.span();
            self.extent = Extent::new(span.start as u32, span.end as u32);
            match handle.production_number() {
                None => {
                    let index = handle.tokens().start;
                    is_broken |= tree.tokens[index].kind & StoredToken::MISSING != 0;
                    gap = gap_from(tree, index + 1);
                }
                Some(_) if !ends => {
                    firsts.push(self.children.len());
                    handlers += usize::from(handler.is_some());
                    continue;
                }
                Some(production) => {
                    let first = firsts.pop().expect("a node ends after it starts");
                    handlers -= usize::from(handler.is_some());
                    self.waiting.gap = Some(gap);
                    if !is_broken {
                        self.end(production, first, handle.unit_node().is_none());
                        is_broken = self.note_failure(&mut failures);
                    }
                    if failures.last().is_some_and(|it| it.failure.is::<TooDeep>()) {
                        return (false, failures);
                    }
                    if is_broken {
                        self.drop_children(first);
                    }
                    if let Some(rule) = handler.filter(|_| is_broken) {
                        A::finish(self, rule, first);
                        is_broken = self.note_failure(&mut failures);
                    }
                }
            }
            match is_broken {
                false => self.list(handle.role),
                true if handlers == 0 => return (false, failures),
                true => {
                    walk.skip_siblings();
                    let end = handle.parent().map_or(0, |parent| parent.tokens().end);
                    gap = gap_from(tree, end);
                }
            }
        }
        (true, failures)
    }

    /// Ends a node. As in `build`, one that the parser makes no move for adds nothing to the depth.
    fn end(&mut self, production: u16, first: usize, is_stored: bool) {
        let [kind, _] = A::PRODUCTIONS[usize::from(production)];
        if let Some(level) = A::level(kind).filter(|_| A::HAS_DEEP_VALUES && is_stored)
            && self.depths.count(level, self.extent.start()).is_none()
        {
            self.fail(self.depths.gauge.failure());
        }
        A::finish(self, kind, first);
    }

    /// Says whether an action has just failed.
    fn note_failure(&mut self, failures: &mut Vec<Failed>) -> bool {
        self.failure.take().map(|failed| failures.push(failed)).is_some()
    }

    /// Drops the children from `first` on, with their values.
    fn drop_children(&mut self, first: usize) {
        for child in self.children.tail(first).iter().rev() {
            let stack = A::STACKS[usize::from(child.role)];
            if stack != NONE {
                self.actions.discard(stack);
            }
        }
        self.forget(first);
    }
}

/// The extent of a node without tokens that stands before the token `index`.
#[inline]
fn gap_from(tree: &Store<'_>, index: usize) -> Extent {
    let trivia = tree.tokens[index..].iter().take_while(|token| token.role == 0).count();
    let [start, end] = [index + trivia, index].map(|it| start_of(&tree.tokens, it) as u32);
    Extent::new(start, end)
}
