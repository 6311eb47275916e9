//! Labels a node's children once all of them are known, as in `(a=X)* "p" | (b=X)* "q"`.
//!
//! The children are run through the rule's automaton, on all its paths at once. Of those that
//! accept, the one that takes the earlier arc wins; without `#[ordered]` there is only one.

use alloc::vec::Vec;

use pgen_tables::{NONE, Production, Tables};

use super::StoredNode;
use super::children::{ANY_ROLE, Position};
use super::handle::Record;
use crate::lexer::StoredToken;

/// Finds the roles of children of any sort. Its memory is kept from one node to the next.
#[derive(Clone)]
pub struct Labeller<Child> {
    paths: Vec<PathStep<Child>>,
}

#[derive(Clone, Copy)]
struct PathStep<Child> {
    /// The step before.
    from: usize,
    /// The first step has none.
    child: Option<Child>,
    role: u16,
    state: u16,
}

impl<Child> Default for Labeller<Child> {
    fn default() -> Self {
        Labeller { paths: Vec::new() }
    }
}

impl<Child: Copy> Labeller<Child> {
    /// Takes the children of a node, each with the symbol that the rule asked for there, and gives
    /// them from the last to the first, each with its role.
    pub fn roles(
        &mut self,
        tables: &Tables,
        production: Production,
        children: &mut dyn Iterator<Item = (Child, u16)>,
    ) -> impl Iterator<Item = (Child, u16)> + use<'_, Child> {
        let arcs_of = |state: u16| (usize::from(state)..).map(|arc| tables.label_arcs.get(arc));
        let (paths, mut latest) = (&mut self.paths, 0..1);
        paths.clear();
        paths.reserve(32);
        paths.push(PathStep { from: 0, child: None, role: 0, state: production.labels });
        for (child, symbol) in children {
            for from in latest.clone() {
                for arc in arcs_of(paths[from].state).take_while(|arc| arc.symbol != NONE) {
                    if arc.symbol == symbol
                        && paths[latest.end..].iter().all(|it| it.state != arc.next)
                    {
                        let child = Some(child);
                        paths.push(PathStep { from, child, role: arc.role, state: arc.next });
                    }
                }
            }
            latest = latest.end..paths.len();
        }
        let accepts = |&step: &usize| {
            arcs_of(paths[step].state)
                .find(|arc| arc.symbol == NONE)
                .is_some_and(|end| end.next == production.kind)
        };
        let mut step = latest.find(accepts).unwrap_or(0);
        core::iter::from_fn(move || {
            let PathStep { from, child, role, .. } = paths[step];
            step = from;
            Some((child?, role))
        })
    }
}

/// Labels the children of a tree's nodes.
pub(super) type Relabeller = Labeller<Record>;

impl Relabeller {
    /// Relabels the children of the last node.
    #[inline(never)]
    pub(super) fn relabel(
        &mut self,
        tables: &Tables,
        tokens: &mut [StoredToken],
        nodes: &mut [StoredNode],
    ) {
        let node = nodes[nodes.len() - 1];
        let mut position = Position::first_in(nodes, nodes.len() as u32 - 1);
        let mut children = core::iter::from_fn(|| {
            let (child, role) = position.advance(tokens, nodes, node.end_token, ANY_ROLE)?;
            Some(match (child, tables.roles.get(role.into()).symbol) {
                (Record::Token(index), NONE) => {
                    (child, tokens[index as usize].kind & !StoredToken::MISSING)
                }
                (_, symbol) => (child, symbol),
            })
        });
        for (child, role) in
            self.roles(tables, tables.productions.get(node.production.into()), &mut children)
        {
            match child {
                Record::Token(index) => tokens[index as usize].role = role,
                Record::Node(index) => nodes[index as usize].role = role,
            }
        }
    }
}
