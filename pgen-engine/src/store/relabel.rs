//! Labels a node's children once all of them are known, as in `(a=X)* "p" | (b=X)* "q"`.
//!
//! The children are run through the rule's automaton, on all its paths at once. Of those that
//! accept, the one that takes the earlier arc wins; without `#[ordered]` there is only one.

use pgen_tables::{NONE, Production, Tables};

use super::StoredNode;
use super::children::{ANY_ROLE, Position};
use super::handle::Record;
use crate::lexer::StoredToken;
use crate::pile::Pile;

/// Where the paths are kept until they are long.
#[derive(Default)]
pub struct PathRoom([PathStep; 16]);

#[derive(Clone, Copy, Default)]
struct PathStep {
    /// The step before. The first has none, and no child.
    from: u32,
    child: u32,
    role: u16,
    state: u16,
}

/// Takes the children of a node, each as some number and the symbol that the rule asked for there. Gives
/// the numbers from the last to the first, each with its role.
#[inline]
pub fn roles<'a>(
    tables: &Tables,
    production: Production,
    children: impl Iterator<Item = (u32, u16)>,
    room: &'a mut PathRoom,
) -> Roles<'a> {
    let arcs_of = |state: u16| (usize::from(state)..).map(|arc| tables.label_arcs.get(arc));
    let (mut paths, mut latest) = (Pile::new(&mut room.0), 0..1);
    paths.push(PathStep { state: production.labels, ..PathStep::default() });
    for (child, symbol) in children {
        for from in latest.clone() {
            for arc in arcs_of(paths.items()[from].state).take_while(|arc| arc.symbol != NONE) {
                if arc.symbol == symbol
                    && paths.tail(latest.end).iter().all(|it| it.state != arc.next)
                {
                    paths.push(PathStep {
                        from: from as u32,
                        child,
                        role: arc.role,
                        state: arc.next,
                    });
                }
            }
        }
        latest = latest.end..paths.len();
    }
    let accepts = |&step: &usize| {
        let end = arcs_of(paths.items()[step].state).find(|arc| arc.symbol == NONE);
        end.is_some_and(|end| end.next == production.kind)
    };
    Roles { step: latest.find(accepts).unwrap_or(0), paths }
}

/// The way back along the path that has won.
pub struct Roles<'a> {
    paths: Pile<'a, PathStep>,
    step: usize,
}

impl Iterator for Roles<'_> {
    type Item = (u32, u16);

    #[inline]
    fn next(&mut self) -> Option<(u32, u16)> {
        let PathStep { from, child, role, .. } = self.paths.items()[self.step];
        (core::mem::replace(&mut self.step, from as usize) != 0).then_some((child, role))
    }
}

/// Added to a node's index, this tells it from a token's. A tree has fewer of either.
const IS_NODE: u32 = 1 << 31;

/// Relabels the children of the last node.
#[inline(never)]
pub(super) fn relabel(tables: &Tables, tokens: &mut [StoredToken], nodes: &mut [StoredNode]) {
    let node = nodes[nodes.len() - 1];
    let mut position = Position::first_in(nodes, nodes.len() as u32 - 1);
    let children = core::iter::from_fn(|| {
        let (child, role) = position.advance(tokens, nodes, node.end_token, ANY_ROLE)?;
        Some(match (child, tables.roles.get(role.into()).symbol) {
            (Record::Token(index), NONE) => {
                (index, tokens[index as usize].kind & !StoredToken::MISSING)
            }
            (Record::Token(index), symbol) => (index, symbol),
            (Record::Node(index), symbol) => (index | IS_NODE, symbol),
        })
    });
    let production = tables.productions.get(node.production.into());
    for (child, role) in roles(tables, production, children, &mut PathRoom::default()) {
        match child.checked_sub(IS_NODE) {
            None => tokens[child as usize].role = role,
            Some(index) => nodes[index as usize].role = role,
        }
    }
}
