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
use crate::store::{Handle, NO_NODE, Record, Store};

/// A pass over a tree's two lists, which have the records in the order in which they end.
struct Pass<'t> {
    tree: &'t Store<'t>,
    /// The next token and the next node.
    token: usize,
    node: usize,
    /// For each listed child: its index if it is a token, and its parent if it is a node. The other is one that
    /// could lie in any node.
    listed: Vec<(u32, u32)>,
    /// The unit nodes that have yet to end around the record at hand, the innermost last. Each has its
    /// production and its own role.
    unit_nodes: Vec<(u16, u16)>,
    failures: Vec<Failed>,
}

impl<'t> Pass<'t> {
    #[inline]
    fn next(&mut self) -> Option<Record> {
        let (tokens, node) = (&self.tree.tokens, self.tree.nodes.get(self.node));
        while self.token < node.map_or(tokens.len(), |node| node.end_token as usize) {
            let index = self.token;
            // A branch for the blank after a token would often be mispredicted.
            self.token += 1 + usize::from(tokens.get(index + 1).is_some_and(|it| it.role == 0));
            if tokens[index].role != 0 {
                return Some(Record::Token(index as u32));
            }
        }
        self.node += 1;
        node.map(|_| Record::Node(self.node as u32 - 1))
    }

    /// Notes the unit nodes around `record`, down to the one in the role `until`, and gives what is in them.
    #[inline]
    fn descend(&mut self, record: Record, until: u16) -> Handle<'t> {
        let mut handle = Handle::outermost(self.tree, record, NO_NODE);
        while let Some(unit_node) = handle.unit_node().filter(|_| handle.role != until) {
            self.unit_nodes.push((unit_node.production, handle.role));
            handle = handle.with_role(unit_node.role);
        }
        handle
    }

    /// Where the listed children start that lie in `handle`.
    #[inline]
    fn first_inside(&self, handle: Handle<'_>) -> usize {
        let own =
            if let Record::Node(own) = handle.record { own } else { return self.listed.len() };
        let first = handle.tokens().start as u32;
        let is_outside = |&(token, parent): &(u32, u32)| (token < first) | (parent > own);
        self.listed.iter().rposition(is_outside).map_or(0, |last| last + 1)
    }
}

impl<'input, A: Actions<'input, C>, C: ?Sized> Evaluator<'_, 'input, A, C> {
    /// Says whether the root has a value, and gives the errors of the actions.
    pub fn walk(&mut self, tree: &Store<'_>) -> (bool, Vec<Failed>) {
        let (token, node, listed, unit_nodes, failures) = Default::default();
        let mut pass = Pass { tree, token, node, listed, unit_nodes, failures };
        while let Some(record) = pass.next() {
            let mut handle = pass.descend(record, NONE);
            let mut is_sound = self.end_record(&mut pass, handle);
            loop {
                if !is_sound {
                    let Some(handler) = self.handle_error(&mut pass, (handle.record, handle.role))
                    else {
                        return (false, pass.failures);
                    };
                    handle = handler;
                }
                self.list(handle.role);
                let Some((production, role)) = pass.unit_nodes.pop() else { break };
                A::finish(self, A::PRODUCTIONS[usize::from(production)][0], pass.listed.len());
                (handle, is_sound) = (handle.with_role(role), self.failure.is_none());
            }
            let token = || (handle.tokens().start as u32, 0);
            pass.listed.push(handle.stored_node().map_or_else(token, |it| (u32::MAX, it.parent)));
        }
        (true, pass.failures)
    }

    /// Ends a token or a stored node, and says whether it is neither made up nor has failed.
    #[inline]
    fn end_record(&mut self, pass: &mut Pass<'_>, handle: Handle<'_>) -> bool {
        self.move_to(handle);
        let Some(node) = handle.stored_node() else {
            return pass.tree.tokens[handle.tokens().start].kind & StoredToken::MISSING == 0;
        };
        let ([kind, _], first) =
            (A::PRODUCTIONS[usize::from(node.production)], pass.first_inside(handle));
        // As in `build`, a unit node adds nothing to the depth.
        if let Some(level) = A::level(kind).filter(|_| A::HAS_DEEP_VALUES)
            && self.depths.count(level, self.extent.start()).is_none()
        {
            self.fail(self.depths.gauge.failure());
        }
        A::finish(self, kind, first);
        pass.listed.truncate(first);
        self.failure.is_none()
    }

    #[inline]
    fn move_to(&mut self, handle: Handle<'_>) {
        let span = handle.span();
        self.extent = Extent::new(span.start as u32, span.end as u32);
        if handle.tokens().is_empty() {
            self.waiting.gap = Some(gap_from(handle.store, handle.tokens().end));
        }
    }

    /// Ends the nearest node at or around a broken one whose `@error` gives a value, and moves `pass` to there.
    #[cold]
    fn handle_error<'t>(
        &mut self,
        pass: &mut Pass<'t>,
        (record, role): (Record, u16),
    ) -> Option<Handle<'t>> {
        let broken = Handle::new(pass.tree, record, NO_NODE, role);
        for handle in core::iter::successors(Some(broken), |handle| handle.parent()) {
            pass.failures.extend(self.failure.take());
            if pass.failures.last().is_some_and(|it| it.failure.is::<TooDeep>()) {
                return None;
            }
            let Some(rule) = handle.rule().filter(|rule| A::HANDLERS.contains(rule)) else {
                continue;
            };
            let first = pass.first_inside(handle);
            self.drop_children(first);
            pass.listed.truncate(first);
            self.move_to(handle);
            A::finish(self, rule, first);
            if self.failure.is_none() {
                pass.token = handle.tokens().end;
                if let Record::Node(index) = handle.record {
                    pass.node = index as usize + 1;
                }
                pass.unit_nodes.clear();
                return Some(pass.descend(handle.record, handle.role));
            }
        }
        pass.failures.extend(self.failure.take());
        None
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
